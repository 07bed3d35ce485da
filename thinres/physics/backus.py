"""The single medium that a stack of thin layers is to a long wave crossing it (Backus, 1962)."""

from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats


class EffectiveMedium(NamedTuple):
    """Velocity across the layers in m/s, and density in kg/m3."""

    velocity: Floats
    density: Floats

    @property
    def impedance(self) -> Floats:
        return self.velocity * self.density


def backus_average(velocity: Floats, density: Floats, thickness: Floats) -> EffectiveMedium:
    """Average layers along the last axis: the modulus harmonically, the density arithmetically.

    It serves P and S waves alike, where layers are under about a tenth of a wavelength. The
    three arrays broadcast. Only the ratios of ``thickness`` matter, so fractions will do.
    """
    velocity, density, thickness = np.broadcast_arrays(velocity, density, thickness)
    mean_density = np.average(density, weights=thickness, axis=-1)
    compliance = np.average(1 / (density * velocity**2), weights=thickness, axis=-1)
    return EffectiveMedium(1 / np.sqrt(compliance * mean_density), mean_density)
