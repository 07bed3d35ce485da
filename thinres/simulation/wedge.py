"""The wedge of ready-made maps, of whose seismic only the pass band is known."""

from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats
from thinres.physics.wavelets import Corners, trapezoid
from thinres.seismic import picking
from thinres.seismic.inversion import Operator, shaping_taps

_SAMPLES_PER_SHORTEST_PERIOD = 30
_FILTER_PERIODS = 6
_SHORTEST_WEDGE, _LONGEST_WEDGE = 1.5, 4.0
"""In reaches of the filter. Between these, the wedge ends at the thickness limit."""

WEDGE_STEPS = 200


class BandWedge(NamedTuple):
    """True and apparent two-way ms and mean amplitude at each step, and the band's two lengths."""

    true_ms: Floats
    apparent_ms: Floats
    amplitude: Floats
    thickness_limit_ms: float
    reach_ms: float


def band_wedge(band_hz: Corners) -> BandWedge:
    """Pick a wedge of uniform sand as seen through a zero-phase trapezoid filter."""
    step = 1000 / band_hz[3] / _SAMPLES_PER_SHORTEST_PERIOD
    half = round(_FILTER_PERIODS * 1000 / (band_hz[0] + band_hz[1]) / step)
    time = step * np.arange(-half, half + 1)
    frequency = np.linspace(0, band_hz[3], 1000)
    taps = shaping_taps(frequency, trapezoid(frequency, band_hz), 0.0, time)
    band = Operator(taps, step, band_hz)
    thickening = _SHORTEST_WEDGE * band.reach_ms / WEDGE_STEPS
    thickest = min(band.thickness_limit_ms, _LONGEST_WEDGE * band.reach_ms)
    true = thickening * np.arange(1, max(WEDGE_STEPS, np.ceil(thickest / thickening)) + 1)
    sand = np.clip(
        (true[:, None] / 2 - np.abs(time)) / step + 0.5, 0, np.minimum(true / step, 1)[:, None]
    )
    traces = band.apply(sand)
    reach = 1000 / (band_hz[1] + band_hz[2]) / step
    top, base, _ = picking.pick(traces, half - true / step / 2, half + true / step / 2, reach)
    apparent = (base - top) * step
    amplitude = picking.mean_between(traces, top, base)
    return BandWedge(true, apparent, amplitude, band.thickness_limit_ms, band.reach_ms)
