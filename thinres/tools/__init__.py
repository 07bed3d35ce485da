"""The published methods behind thinres, as functions of arrays that need no project.

Arrays may be lists, NumPy arrays or xarray DataArrays. DataArrays are matched by the names of
their dimensions, and give DataArrays back. A result with several parts holds them as attributes.

Times are two-way ms, positive down; lengths are metres, velocities m/s and densities kg/m3. NaN
marks a missing value. Input that cannot be used raises `thinres.InputError`. No input is changed.
A ``seed`` is an integer or a `numpy.random.Generator`; without one, every call differs.
"""

from thinres.tools._beds import count_transitions, fit_bed_law, simulate_facies
from thinres.tools._inversion import coloured_inversion
from thinres.tools._net_pay import connolly_net_pay, wedge_scalar
from thinres.tools._picks import pick_zero_crossings
from thinres.tools._rocks import extended_elastic_impedance, fit_rock_distribution
from thinres.tools._variability import backus_reflectivity, separability
from thinres.tools._waves import kennett_response, wavelet_attributes

__all__ = [
    "backus_reflectivity",
    "coloured_inversion",
    "connolly_net_pay",
    "count_transitions",
    "extended_elastic_impedance",
    "fit_bed_law",
    "fit_rock_distribution",
    "kennett_response",
    "pick_zero_crossings",
    "separability",
    "simulate_facies",
    "wavelet_attributes",
    "wedge_scalar",
]


def __dir__() -> list[str]:
    return list(__all__)
