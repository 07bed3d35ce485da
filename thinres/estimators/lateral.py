"""Using the neighbours: noise suppression that stops at channel edges and faults."""

import numba
import numpy as np
from scipy import ndimage

from thinres.arrays import Floats

PASSES = ((1.0, 12.0), (2.0, 9.0))
"""For each pass, its width in traces and the step, in deviations of noise, that it never crosses."""

DETAIL_WINDOW = 5
DETAIL_THRESHOLD = 1.0


@numba.njit(cache=True, nogil=True, error_model="numpy")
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


def suppress_noise(layers: list[Floats], noise_sd: Floats) -> list[Floats]:
    """Average each map over nearby traces whose first map differs by no more than noise could.

    A larger step is taken for geology and kept sharp. A light first pass only makes the map by
    which the second judges the steps. NaN stays NaN and lends nothing.
    """
    guide = layers[0].astype(np.float32)
    for (width, edge), wanted in zip(PASSES, (layers[:1], layers), strict=True):
        offsets = np.arange(-round(2 * width), round(2 * width) + 1)
        bell = np.exp(-0.5 * (offsets / width) ** 2, dtype=np.float32)
        values = np.stack(wanted, axis=-1, dtype=np.float32)
        reach = (edge * noise_sd + 1e-6).astype(np.float32)
        smooth = _bilateral(values, guide, reach, np.outer(bell, bell))
        guide = np.ascontiguousarray(smooth[..., 0])

    # Where more was taken out than noise explains, the excess is detail: a Wiener gain returns it.
    removed = np.nan_to_num((layers[0] - guide) / (noise_sd + 1e-6)) ** 2
    power = ndimage.uniform_filter(removed, DETAIL_WINDOW)
    detail = 1 - DETAIL_THRESHOLD / np.maximum(power, DETAIL_THRESHOLD)
    return [
        smooth[..., index] + detail * (layer - smooth[..., index])
        for index, layer in enumerate(layers)
    ]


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
