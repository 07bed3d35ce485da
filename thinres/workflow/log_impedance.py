"""A well's impedance log, as the inverted seismic would see it."""

from thinres.arrays import Floats
from thinres.physics.wavelets import Wavelet
from thinres.workflow.tying import SeismicCalibration


def band_limited(log_impedance: Floats, interval_ms: float, seismic: SeismicCalibration) -> Floats:
    """Relative impedance from the logarithm of impedance, sampled evenly in time without gaps."""
    wavelet = seismic.tie.wavelet
    response = seismic.operator.impedance_response(wavelet, wavelet.frequency)
    passband = Wavelet(wavelet.frequency, response * interval_ms / 1000)
    return passband.convolve(log_impedance - log_impedance.mean(), interval_ms)
