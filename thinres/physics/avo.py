"""Reflection amplitude against angle, and extended elastic impedance.

A downward increase in impedance reflects positively. With the incidence angle ``theta``, the
two-term amplitude is ``intercept + gradient * sin(theta)**2``. The projection to an angle ``chi``
is ``intercept * cos(chi) + gradient * sin(chi)`` (Whitcombe, Connolly, Reagan and Redshaw, 2002).
"""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Floats
from thinres.errors import InputError


@dataclass(frozen=True)
class ElasticReference:
    """The constants that give extended elastic impedance the unit of acoustic impedance.

    Attributes
    ----------
    vp, vs, density
        Typical values in m/s and kg/m3.
    k
        The mean of ``(vs / vp)**2``.
    """

    vp: float
    vs: float
    density: float
    k: float

    @classmethod
    def from_logs(cls, vp: Floats, vs: Floats, density: Floats) -> "ElasticReference":
        """The means over the samples at which all three curves are present."""
        present = np.isfinite(vp + vs + density)
        if not present.any():
            raise InputError(
                "No depth has P velocity, S velocity and density together. "
                "Elastic impedance needs a well with all three logs."
            )
        curves = vp, vs, density, (vs / vp) ** 2
        return cls(*(float(curve[present].mean()) for curve in curves))


def extended_elastic_impedance(
    vp: Floats, vs: Floats, density: Floats, chi_deg: Floats | float, reference: ElasticReference
) -> Floats:
    """The impedance, in kg/m2/s, whose contrasts are the projection to ``chi_deg``.

    At zero degrees it is acoustic impedance, even where ``vs`` is missing.
    """
    cosine, sine = np.cos(np.radians(chi_deg)), np.sin(np.radians(chi_deg))
    return (
        (reference.vp * reference.density)
        * (vp / reference.vp) ** (cosine + sine)
        * (vs / reference.vs) ** (-8 * reference.k * sine)
        * (density / reference.density) ** (cosine - 4 * reference.k * sine)
    )


def chi_from_incidence(angle_deg: float) -> float:
    """The projection angle of a stack at one incidence angle: ``tan(chi) = sin(theta)**2``.

    The stack itself is that projection divided by ``cos(chi)``.
    """
    return float(np.degrees(np.arctan(np.sin(np.radians(angle_deg)) ** 2)))


def mean_incidence(first_deg: float, last_deg: float) -> float:
    """The one angle whose two-term amplitude is that of an even stack over a range of angles."""
    angles = np.radians(np.linspace(first_deg, last_deg, 201))
    return float(np.degrees(np.arcsin(np.sqrt(np.mean(np.sin(angles) ** 2)))))


def projection_weights(chi_deg: float, near_deg: float, far_deg: float) -> tuple[float, float]:
    """The weights of a near and a far stack whose sum is the projection to ``chi_deg``.

    The stacks must share one wavelet and one amplitude scale.
    """
    if not 0 <= near_deg < far_deg < 90:
        raise InputError(
            f"The near and far angles are {near_deg:g} and {far_deg:g} degrees. Give each stack's "
            "mean incidence angle, from 0 to 90, with the near one the smaller."
        )
    near, far = np.sin(np.radians([near_deg, far_deg])) ** 2
    cosine, sine = np.cos(np.radians(chi_deg)), np.sin(np.radians(chi_deg))
    return float((far * cosine - sine) / (far - near)), float((sine - near * cosine) / (far - near))
