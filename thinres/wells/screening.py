"""Stretches of log that are not measurements: fill, density from the sonic, and washouts."""

from dataclasses import replace

import numpy as np
from scipy import ndimage

from thinres.arrays import Booleans, Floats
from thinres.wells.records import Logs, Suspect

FILL, COMPUTED, WASHOUT = "fill", "computed from the sonic", "washout"
SHORTEST_FILL_M, FEWEST_FILL_SAMPLES = 8.0, 12
"""No tool reads a straight line for this long."""
STRAIGHT = 0.15
"""Fill bends by less than this share of what the curve usually does, which allows for rounding."""
MOST_FLAT_SHARE = 0.2
"""A curve that is flat in more than this share of what is not fill was blocked or modelled."""
NOISE_M, NOISE_SAMPLES = 1.5, 8
"""A measured curve turns at least once in the longer of these."""
COMPARED_M, COMPARED_LAG_M = 20.0, 0.6
"""Density is compared with the sonic in windows of the first length, by changes over the second."""
EXPONENTS = 0.1, 0.6
"""The powers of velocity that published relations for density amount to."""
AGREEING_SHARE, AGREEMENT = 0.75, 0.15
"""Computed density follows one power in this share of a window, to this relative error."""
WASHED_OUT = 1.25
"""A hole this many times its gauge, three inches over in a 12.25 inch one, lifts the pad."""
LONGEST_WASHOUT_M = 100.0
"""A hole that is wide for longer is taken for a larger bit's."""
GREATEST_CORRECTION_KG_M3 = 150.0
"""Beyond this the density tool's own correction for stand-off no longer holds."""


def _runs(flags: Booleans) -> list[tuple[int, int]]:
    """The first index of each run, and one past its last."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))


def _off_chord(depth: Floats, values: Floats) -> float:
    return float(np.abs(values - np.interp(depth, depth[[0, -1]], values[[0, -1]])).max())


def _turns(values: Floats) -> int:
    """How often a curve changes between rising and falling."""
    steps = np.diff(values)
    return int(np.count_nonzero(np.diff(np.sign(steps[steps != 0]))))


def find_fill(depth: Floats, values: Floats) -> Booleans:
    """Where a curve that elsewhere has a tool's noise is constant, or a straight line."""
    fill = np.zeros(len(depth), bool)
    with np.errstate(divide="ignore", invalid="ignore"):
        along = (depth[1:-1] - depth[:-2]) / (depth[2:] - depth[:-2])
        bend = np.abs(values[1:-1] - values[:-2] - along * (values[2:] - values[:-2]))
    known = np.isfinite(bend)
    usual = np.percentile(bend[known], 75) if known.any() else 0.0
    if not usual > 1e-6 * np.abs(values[1:-1][known]).max(initial=0):
        return fill
    for start, stop in _runs(bend < STRAIGHT * usual):
        if stop - start < FEWEST_FILL_SAMPLES or depth[stop + 1] - depth[start] < SHORTEST_FILL_M:
            continue
        # An end may be a measurement that lies near the line by chance.
        at, run = depth[start + 2 : stop], values[start + 2 : stop]
        # A sonic is filled in slowness, and is held here as velocity.
        inverse = _off_chord(at, 1 / run) * run.mean() ** 2 if run.all() else np.inf
        is_straight = min(_off_chord(at, run), inverse) < 4 * STRAIGHT * usual
        # Quiet rock wanders, however little. A rounded line never turns back.
        fill[start + 1 : stop + 1] = is_straight and not _turns(run)
    rest = known & ~fill[1:-1]
    step_m = float(np.median(np.diff(depth)))
    is_noisy = _turns(values[1:-1][rest]) * max(NOISE_SAMPLES, NOISE_M / step_m) > rest.sum()
    return fill & (is_noisy and np.mean(bend[rest] < 1e-3 * usual) < MOST_FLAT_SHARE)


def find_computed_density(vp: Floats, density: Floats, step_m: float) -> Booleans:
    """Where every small change of density is one power of the velocity's."""
    lag = max(round(COMPARED_LAG_M / step_m), 1)
    size = max(round(COMPARED_M / step_m), 2 * FEWEST_FILL_SAMPLES) | 1
    if len(vp) < size + lag:
        return np.zeros(len(vp), bool)
    with np.errstate(divide="ignore", invalid="ignore"):
        power = np.log(density[lag:] / density[:-lag]) / np.log(vp[lag:] / vp[:-lag])
    power = np.pad(np.where(np.isfinite(power), power, 0), (0, lag), "edge")
    usual = ndimage.median_filter(power, size)
    agrees = (np.abs(power - usual) < AGREEMENT * usual) & (usual > EXPONENTS[0])
    share = ndimage.uniform_filter1d(1.0 * (agrees & (usual < EXPONENTS[1])), size)
    found = ndimage.maximum_filter1d(share > AGREEING_SHARE, size // 2)
    return found & np.isfinite(vp + density)


def find_washouts(caliper: Floats, step_m: float) -> Booleans:
    """Where a caliper, in any unit, is far over the gauge that it shows above and below."""
    known, wide = caliper > 0, np.zeros(len(caliper), bool)
    if known.any():
        steady = ndimage.median_filter(caliper[known], 5)
        gauge = ndimage.grey_opening(steady, round(LONGEST_WASHOUT_M / step_m) | 1)
        wide[known] = steady > WASHED_OUT * gauge
    return wide


def screen(
    logs: Logs, caliper: Floats | None = None, correction_kg_m3: Floats | None = None
) -> tuple[Logs, tuple[Suspect, ...]]:
    """The logs without their fill or washed-out density, and every stretch that was found.

    Computed density stays, since it is as good a prediction as any other.
    """
    depth = logs.measured_depth
    if len(depth) < FEWEST_FILL_SAMPLES or not (step := float(np.median(np.diff(depth)))) > 0:
        return logs, ()
    names = ("vp", "vs", "density", "gamma_ray")
    curves = {name: values for name in names if (values := getattr(logs, name)) is not None}
    found = {(name, FILL): find_fill(depth, values) for name, values in curves.items()}
    curves = {name: np.where(found[name, FILL], np.nan, each) for name, each in curves.items()}
    if "density" in curves:
        washed = np.zeros(len(depth), bool) if caliper is None else find_washouts(caliper, step)
        if correction_kg_m3 is not None:
            washed |= np.abs(correction_kg_m3) > GREATEST_CORRECTION_KG_M3
        found["density", WASHOUT] = washed & np.isfinite(curves["density"])
        curves["density"] = np.where(washed, np.nan, curves["density"])
        if "vp" in curves:
            computed = find_computed_density(curves["vp"], curves["density"], step)
            found["density", COMPUTED] = computed
    suspects = tuple(
        Suspect(name, cause, float(depth[start] - step / 2), float(depth[stop - 1] + step / 2))
        for (name, cause), flags in found.items()
        for start, stop in _runs(flags)
    )
    return replace(logs, **curves), suspects


def within(suspects: tuple[Suspect, ...], depth: Floats) -> Booleans:
    """Which measured depths lie in any of some stretches."""
    flags = np.zeros(len(depth), bool)
    for each in suspects:
        flags[slice(*np.searchsorted(depth, [each.top_m, each.base_m]))] = True
    return flags


def share_set_aside(suspects: tuple[Suspect, ...], top: float, base: float) -> float:
    """The share of the hole between two measured depths that lies in any of some stretches."""
    covered, reached = 0.0, top
    for each in sorted(suspects, key=lambda each: each.top_m):
        start, stop = max(each.top_m, reached), min(each.base_m, base)
        if stop > start:
            covered, reached = covered + stop - start, stop
    return covered / (base - top) if base > top else 0.0


def describe(suspects: tuple[Suspect, ...]) -> str:
    """The metres of each curve and cause, for a message."""
    metres: dict[str, float] = {}
    for each in suspects:
        label = f"{each.curve} ({each.cause})"
        metres[label] = metres.get(label, 0.0) + each.base_m - each.top_m
    return ", ".join(f"{length:.1f} m of {label}" for label, length in metres.items())
