"""The estimators that every run fits and maps.

The first gives ``novelty`` and ``pay_profile``.
"""

from thinres.estimators.brown import Brown
from thinres.estimators.connolly import Connolly
from thinres.estimators.evidence import Estimator
from thinres.estimators.waveform import WaveformPosterior
from thinres.estimators.wavelet import WaveletPosterior

ESTIMATORS: tuple[type[Estimator], ...] = (WaveformPosterior, Connolly, Brown, WaveletPosterior)
