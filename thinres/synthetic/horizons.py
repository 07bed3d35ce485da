"""Horizons as an interpreter would pick them, on band-limited impedance or on the stack."""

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
# An interpreter knows the interval's shape only broadly, and looks this far for its event.
_GUIDE_TRACES = 4.0
_GUIDE_ERROR_MS = 3.0
_SEARCH_MS = 9.0
_LAGS_MS = np.arange(-30.0, 30.5)
_TRACKING_ERROR_MS = 1.3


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


def track_events(
    earth: Earth, stack: Floats, top_marker: Floats, base_marker: Floats
) -> tuple[Floats, Floats]:
    """Regional horizons that follow the stack's events near the markers' times, all in ms.

    Each follows the one kind of event that is nearest to its marker on the mean trace over the
    sand. Where that event is missing, the horizon is carried on roughly parallel to the marker.
    """
    design = earth.design
    random = design.random("tracking")
    spline = ndimage.spline_filter1d(stack, axis=-1, mode="mirror").reshape(-1, stack.shape[-1])

    def track(marker: Floats) -> Floats:
        guide = earth.zone_time + ndimage.gaussian_filter(marker - earth.zone_time, _GUIDE_TRACES)
        guide += _GUIDE_ERROR_MS * smooth_map(random, design.shape, 0.15)
        samples = (guide.reshape(-1, 1) + _LAGS_MS - design.first_time_ms) / (
            design.sample_interval_ms
        )
        hung = np.array(
            [
                ndimage.map_coordinates(trace, [where], prefilter=False, mode="mirror")
                for trace, where in zip(spline, samples, strict=True)
            ]
        )
        if design.horizons == "extrema":
            hung = np.gradient(hung, axis=1)
        pilot = np.average(hung, axis=0, weights=earth.net_sand.ravel())[None]
        rising, falling = (nearest_rise(sign * pilot, _LAGS_MS, 0.0)[0] for sign in (1, -1))
        sign, usual = (1, rising) if abs(rising) < abs(falling) else (-1, falling)
        usual = usual if np.isfinite(usual) else 0.0
        lags = nearest_rise(sign * hung, _LAGS_MS, usual).reshape(design.shape)
        lags = np.where(np.abs(lags - usual) < _SEARCH_MS, lags, usual)
        smooth = ndimage.gaussian_filter(ndimage.median_filter(lags, 5), 1.0)
        error = smooth_map(random, design.shape, _ERROR_LENGTH_TRACES / max(design.shape))
        return guide + smooth + _TRACKING_ERROR_MS * error

    top = track(top_marker)
    return top, np.maximum(track(base_marker), top + _LEAST_SEPARATION_MS)


def nearest_rise(traces: Floats, times: Floats, target: float) -> Floats:
    """The time nearest the target at which each row rises through zero; infinite if none does."""
    before, after = traces[:, :-1], traces[:, 1:]
    rises = (before <= 0) & (after > 0)
    fraction = np.divide(before, before - after, out=np.full(before.shape, np.inf), where=rises)
    crossings = times[:-1] + np.diff(times) * fraction
    return crossings[np.arange(len(traces)), np.abs(crossings - target).argmin(axis=1)]
