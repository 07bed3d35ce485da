"""Connolly's (2007) net pay from maps of apparent thickness and mean impedance alone."""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import TWO_WAY_MS_PER_S, Floats
from thinres.estimators.detuning import Scalar, scale_to_wells, self_calibrate
from thinres.physics.wavelets import Corners
from thinres.simulation.wedge import band_wedge


@dataclass(frozen=True, eq=False)
class MapModel:
    """Net = factor x scalar(apparent thickness) x amplitude x apparent thickness.

    Thicknesses are two-way ms, and amplitudes are signed so that sand is positive.

    Attributes
    ----------
    thinnest_ms
        The apparent thickness that the band gives a vanishingly thin bed.
    thickness_limit_ms
        Half a cycle of the band's first corner, beyond which the method fails.
    reach_ms
        Half a cycle from halfway up the low-cut ramp. Beyond it the scalar magnifies noise.
    """

    scalar: Scalar
    thinnest_ms: float
    thickness_limit_ms: float
    reach_ms: float
    metres_per_ms: float

    @classmethod
    def from_band(cls, band_hz: Corners, velocity_m_s: float, linear: bool) -> "MapModel":
        """Detune by a wedge seen through a trapezoid of four corners in Hz."""
        true, apparent, amplitude, limit_ms, reach_ms = band_wedge(band_hz)
        scalar = Scalar.from_wedge(true, apparent, amplitude, linear)
        metres_per_ms = velocity_m_s / TWO_WAY_MS_PER_S
        return cls(scalar, float(apparent.min()), limit_ms, reach_ms, metres_per_ms)

    def net_to_gross(self, apparent_ms: Floats, amplitude: Floats, factor: float) -> Floats:
        """Seismic net-to-gross, from zero to one."""
        return np.minimum(factor * self.scalar.net_ms(apparent_ms, amplitude) / apparent_ms, 1)

    def factor_from_maps(self, apparent_ms: Floats, amplitude: Floats) -> float:
        """Self-calibration, on nodes thin enough that the brightest are not magnified noise."""
        usable = apparent_ms <= max(self.reach_ms, float(np.median(apparent_ms)))
        apparent = apparent_ms[usable]
        return self_calibrate(self.scalar.net_ms(apparent, amplitude[usable]), apparent)

    def factor_from_wells(self, apparent_ms: Floats, amplitude: Floats, net_m: Floats) -> float:
        """The least-squares factor; NaN unless some well has both pay and sand's sign."""
        predicted = self.scalar.net_ms(apparent_ms, amplitude) * self.metres_per_ms
        if not predicted @ net_m > 0:
            return np.nan
        return scale_to_wells(predicted, net_m, np.ones(len(net_m)))[0]
