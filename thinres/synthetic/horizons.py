"""Horizons as an interpreter would pick them on band-limited impedance."""

import numpy as np
from scipy import ndimage

from thinres.arrays import Floats, Integers
from thinres.synthetic.earth import Earth
from thinres.synthetic.fields import smooth_map

_VISIBLE_SHARE = 0.35
_SLACK_MS = 2.0
_FARTHEST_MS = 16.0
_ERROR_MS = 1.0
_ERROR_LENGTH_TRACES = 6
_LEAST_SEPARATION_MS = 3.0


def pick_loops(impedance: Floats, times: Floats, sand_times: Floats) -> tuple[Floats, Floats]:
    """Times of the zero crossings above and below the visible loops of each sand package.

    Parameters
    ----------
    impedance
        Band-limited, ``(traces, times)``, with the sign that makes sand positive.
    sand_times
        The first and last sand of each trace, ``(traces, 2)`` in ms. Weak loops among them are
        left out. Where none is positive, the nearest loop is picked.
    """
    index = np.arange(len(times))
    trace = np.arange(len(impedance))
    positive = impedance > 0
    among_sand = (times >= sand_times[:, :1] - _SLACK_MS) & (times <= sand_times[:, 1:] + _SLACK_MS)
    strength = impedance * among_sand
    visible = strength > _VISIBLE_SHARE * strength.max(axis=1, keepdims=True)
    hidden = np.flatnonzero(~visible.any(axis=1))
    distance = np.abs(times - sand_times[hidden].mean(axis=1, keepdims=True))
    visible[hidden, np.argmin(np.where(positive[hidden], distance, np.inf), axis=1)] = True

    first = visible.argmax(axis=1)[:, None]
    last = index[-1] - visible[:, ::-1].argmax(axis=1)[:, None]
    above = index[-1] - (~positive & (index < first))[:, ::-1].argmax(axis=1)
    below = (~positive & (index > last)).argmax(axis=1)

    def crossing(before: Integers) -> Floats:
        before = np.clip(before, 0, len(times) - 2)
        here, after = impedance[trace, before], impedance[trace, before + 1]
        fraction = np.divide(here, here - after, out=np.zeros_like(here), where=here != after)
        return times[before] + (times[1] - times[0]) * np.clip(fraction, 0, 1)

    # Where the sand fades into a broad shale loop, the picks are carried on near the sand.
    top = np.maximum(crossing(above), sand_times[:, 0] - _FARTHEST_MS)
    return top, np.minimum(crossing(below - 1), sand_times[:, 1] + _FARTHEST_MS)


def tidy_picks(earth: Earth, top: Floats, base: Floats) -> tuple[Floats, Floats]:
    """Smooth raw picks along the structure, add a smooth error, and drop those without sand."""
    shape = earth.design.shape
    random = earth.design.random("picks")
    picked = earth.net_sand > 0
    nearest = ndimage.distance_transform_edt(~picked, return_distances=False, return_indices=True)

    def tidy(times: Floats) -> Floats:
        flattened = (times - earth.zone_time)[tuple(nearest)]
        smooth = ndimage.gaussian_filter(ndimage.median_filter(flattened, 3), 0.6)
        error = _ERROR_MS * smooth_map(random, shape, _ERROR_LENGTH_TRACES / max(shape))
        return np.where(picked, earth.zone_time + smooth + error, np.nan)

    top = tidy(top)
    return top, np.maximum(tidy(base), top + _LEAST_SEPARATION_MS)
