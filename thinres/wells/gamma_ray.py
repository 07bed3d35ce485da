"""Gamma ray made comparable between wells, and whether the way that is done matters."""

from collections.abc import Iterable, Sequence
from itertools import permutations

import numpy as np

from thinres.arrays import Floats
from thinres.wells.net import SURROUNDINGS_M, gamma_baselines, sand_and_shale, shale_level
from thinres.wells.well import Penetration, Well

LONG_REACH_M = 500.0
"""Over this much on each side of an interval, wells are taken to drill the same range of rock."""
MATCHED_PERCENTILES = 5, 95
FEWEST_READINGS = 10
WIDE_CUTOFFS = 1.25
"""Tools and muds seldom make the same rock read more than this many times higher."""
CLEARLY_CLOSER = 1.1
"""Shale lines that differ this many times less agree better than by chance."""
CLEARLY_MORE_NET = 1.2


def _readings(well: Well, top: float, base: float, reach_m: float) -> Floats:
    values = well.gamma_ray[well.between(top - reach_m, base + reach_m)]
    return values[np.isfinite(values)]


def _spread(levels: Iterable[float]) -> float:
    """The greatest of some positive levels over the least."""
    ordered = sorted(levels)
    return ordered[-1] / ordered[0]


def normalised_baselines(
    intervals: Sequence[tuple[Well, float, float]], method: str
) -> list[tuple[float, float] | None]:
    """Each (well, top, base)'s sand and shale lines, in its own API; None without a gamma log.

    ``"shale"`` scales each well by the shale around its interval. If that differs between wells by
    more than tools do, and the shale of a long stretch differs less, some wells have no true shale
    nearby, and the long stretch gives the scale. ``"histogram"`` gives the wells the same low and
    high percentiles over the long stretch, and ``"none"`` takes them as logged.
    """
    near = [_readings(*each, SURROUNDINGS_M) for each in intervals]
    logged = [number for number, each in enumerate(near) if len(each) >= FEWEST_READINGS]
    far = {number: _readings(*intervals[number], LONG_REACH_M) for number in logged}
    scales = dict.fromkeys(logged, (0.0, 1.0))
    if method == "shale" or not logged:
        own = gamma_baselines(intervals)
        shales = {number: lines[1] for number, lines in enumerate(own) if lines}
        gains = {number: shale_level(far[number]) for number in shales}
        if not shales or min(gains.values()) <= 0:
            return own
        if _spread(shales.values()) < max(WIDE_CUTOFFS, CLEARLY_CLOSER * _spread(gains.values())):
            return own
        scales = {number: (0.0, gain) for number, gain in gains.items()}
    elif method == "histogram":
        ends = {number: np.percentile(each, MATCHED_PERCENTILES) for number, each in far.items()}
        low, high = np.median(list(ends.values()), axis=0)
        for number, (own_low, own_high) in ends.items():
            gain = (own_high - own_low) / (high - low) if own_high > own_low and high > low else 1.0
            scales[number] = float(own_low - gain * low), float(gain)
    pooled = np.concatenate([(near[n] - offset) / gain for n, (offset, gain) in scales.items()])
    sand, shale = sand_and_shale(pooled)
    lines = {n: (zero + gain * sand, zero + gain * shale) for n, (zero, gain) in scales.items()}
    return [lines.get(number) for number in range(len(intervals))]


def ranking_warnings(crossings: Sequence[Penetration]) -> list[str]:
    """Warn where the wells' cut-offs differ widely, and one for all would reverse their order."""
    cutoffs = {each: api for each in crossings if (api := each.gamma_cutoff_api) is not None}
    if not cutoffs or max(cutoffs.values()) < WIDE_CUTOFFS * min(cutoffs.values()):
        return []
    common = float(np.median(list(cutoffs.values())))

    def sand_m(crossing: Penetration, cutoff: float) -> float:
        well = crossing.well
        return float(well.sample_thickness[crossing.inside & (well.gamma_ray <= cutoff)].sum())

    for one, other in permutations(cutoffs, 2):
        leads = sand_m(one, cutoffs[one]) > CLEARLY_MORE_NET * sand_m(other, cutoffs[other])
        if leads and sand_m(other, common) > CLEARLY_MORE_NET * sand_m(one, common):
            return [
                f"The wells' gamma-ray cut-offs run from {min(cutoffs.values()):.0f} to "
                f"{max(cutoffs.values()):.0f} API. They give {one.well.name} more sand than "
                f"{other.well.name}, and {common:.0f} API for all would reverse that. Choose "
                "gamma_ray_normalisation under [net], or gamma_ray_baselines under [[wells]]."
            ]
    return []
