"""Using the neighbours: noise suppression that stops at channel edges and faults."""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from thinres.arrays import Floats
from thinres.compiling import compiled

GUIDE_PASS = 1.0, 12.0
MAIN_PASS = 2.2, 12.0
"""A pass's width in traces, and the step, in deviations of noise, that it never crosses."""

DETAIL_WINDOW = 5


@compiled(error_model="numpy")
def _bilateral(layers: Floats, guide: Floats, reach: Floats, kernel: Floats) -> Floats:
    """Average ``(rows, columns, layers)`` over the neighbours whose guide is within ``reach``."""
    rows, columns, count = layers.shape
    radius = len(kernel) // 2
    result = np.full_like(layers, np.nan)
    totals = np.empty(count, np.float32)
    for row in range(rows):
        for column in range(columns):
            centre = guide[row, column]
            if np.isnan(centre):
                continue
            inverse = np.float32(1) / reach[row, column]
            totals[:] = 0
            weights = np.float32(0)
            for near in range(max(row - radius, 0), min(row + radius + 1, rows)):
                for beside in range(max(column - radius, 0), min(column + radius + 1, columns)):
                    likeness = np.float32(1) - ((guide[near, beside] - centre) * inverse) ** 2
                    if likeness > 0:
                        weight = likeness**2 * kernel[near - row + radius, beside - column + radius]
                        weights += weight
                        for layer in range(count):
                            totals[layer] += weight * layers[near, beside, layer]
            for layer in range(count):
                result[row, column, layer] = totals[layer] / weights
    return result


def _average(layers: Floats, guide: Floats, noise_sd: Floats, width: float, edge: float) -> Floats:
    offsets = np.arange(-round(2 * width), round(2 * width) + 1)
    bell = np.exp(-0.5 * (offsets / width) ** 2, dtype=np.float32)
    return _bilateral(layers, guide, (edge * noise_sd).astype(np.float32), np.outer(bell, bell))


def suppress_noise(
    values: Sequence[Floats], spreads: Sequence[Floats], noise_sd: Floats
) -> tuple[Floats, Floats]:
    """Average maps over nearby traces whose first map differs by no more than noise could.

    A larger step is taken for geology and kept sharp. NaN stays NaN and lends nothing. Returns
    the maps of ``values`` and of their ``spreads``, each ``(maps, rows, columns)``.
    """
    count, noise_sd = len(values), noise_sd + 1e-6
    raw = np.stack([*values, *spreads], axis=-1, dtype=np.float32)
    first = np.ascontiguousarray(raw[..., 0])
    guide = _average(first[..., None], first, noise_sd, *GUIDE_PASS)[..., 0]
    smooth = _average(raw, guide, noise_sd, *MAIN_PASS)
    # Averaging flattens peaks and lifts a map's thin edges; averaging the remainder undoes that.
    smooth[..., :count] += _average(
        raw[..., :count] - smooth[..., :count], guide, noise_sd, *MAIN_PASS
    )

    # Where more was taken out than noise explains, the excess is detail: a Wiener gain returns it.
    removed = np.nan_to_num((first - smooth[..., 0]) / noise_sd) ** 2
    power = ndimage.uniform_filter(removed, DETAIL_WINDOW)
    raw -= smooth
    raw *= (1 - 1 / np.maximum(power, 1))[..., None]
    smooth += raw
    layers = np.moveaxis(smooth, -1, 0)
    return np.maximum(layers[:count], 0), layers[count:]


def correlation_length(values: Floats, spacing: tuple[float, float]) -> float:
    """The distance, in the unit of ``spacing``, at which a map's correlation falls to a half."""
    lengths = []
    variance = np.nanvar(values)
    for axis, step in enumerate(spacing):
        lines = np.moveaxis(values, axis, 0)[:, :: values.shape[1 - axis] // 100 + 1]
        if len(lines) < 4 or not step:
            continue
        lags = np.unique(np.geomspace(1, len(lines) / 2, 24).astype(int))
        pairs = [(lines[lag:] - lines[:-lag]).ravel() for lag in lags]
        pairs = [each[np.isfinite(each)] for each in pairs]
        variogram = [np.mean(each**2) / 2 if len(each) else 0.0 for each in pairs]
        lengths.append(step * np.interp(variance / 2, np.maximum.accumulate(variogram), lags))
    return float(np.exp(np.mean(np.log(lengths)))) if lengths else max(*spacing, 1.0)
