"""A well's impedance log, as measured and as the inverted seismic would see it."""

from thinres.arrays import Floats
from thinres.physics.avo import ElasticReference, extended_elastic_impedance
from thinres.physics.wavelets import Wavelet
from thinres.wells.well import Well
from thinres.workflow.tying import SeismicCalibration


def well_impedance(well: Well, chi_deg: float, reference: ElasticReference) -> Floats:
    """Elastic impedance at each sample of the logs; acoustic impedance where chi is zero."""
    return extended_elastic_impedance(well.vp, well.vs, well.density, chi_deg, reference)


def band_limited(log_impedance: Floats, interval_ms: float, seismic: SeismicCalibration) -> Floats:
    """Relative impedance from the logarithm of impedance, sampled evenly in time without gaps."""
    wavelet = seismic.tie.wavelet
    response = seismic.operator.impedance_response(wavelet, wavelet.frequency)
    passband = Wavelet(wavelet.frequency, response * interval_ms / 1000)
    return passband.convolve(log_impedance - log_impedance.mean(), interval_ms)
