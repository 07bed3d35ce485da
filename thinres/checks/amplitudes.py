"""Whether a stack's amplitudes are still relative, or have been evened out."""

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.errors import Alarm

FEWEST_TRACES = 30
SHORTEST_GATE_MS = 200.0
_GATE_EDGES = 30
_BALANCED_TRACES = 100
_SHARPNESS = 5
_SAME_PEAK = 1e-4
_SLIDING_GATES_MS = (100.0, 150.0, 200.0, 300.0, 500.0, 1000.0)
BALANCED_SPREAD = 0.004
"""Of log RMS between traces. Noise alone leaves several times this, and balancing next to none."""
LEVELLED_SHARE = 0.55
"""Of the spread that chance gives a sliding RMS. Rock adds to that; gain control removes most."""
# A trace that holds few gates can be level by chance, so theirs must be this much more so.
_FEW_GATES, _FEW_GATES_FACTOR = 3.5, 1.3
SUSPECT_SPREAD = 0.02
"""Of log RMS between traces one second long. Field data have more; a quiet model may not."""
UNEVEN_SPREAD = 0.25
"""Of log RMS between traces: more than any gain control leaves."""
_REMEDY = (
    "Net pay is read from how bright one trace is beside another, so export a stack that keeps "
    "relative amplitudes."
)


def _spread(levels: Floats) -> Floats:
    """The standard deviation of the logarithm down each column, which outliers do not move."""
    low, high = np.percentile(np.log(np.maximum(levels, 1e-30)), [16, 84], axis=0)
    return (high - low) / 2


def _live_part(traces: Floats) -> Floats:
    """The live traces, over the times at which most of them have data."""
    traces = traces[traces.any(axis=1)].astype(float)
    filled = np.flatnonzero((traces != 0).mean(axis=0) > 0.7) if len(traces) else np.empty(0, int)
    return traces[:, filled[0] : filled[-1] + 1] if filled.size else traces[:0]


def _gate_spreads(sums: Floats, starts: Integers, ends: Integers, shortest: float) -> Floats:
    """The spread between traces in each gate, ``(starts, ends)``; infinite if too short."""
    is_long = ends - starts[:, None] >= shortest
    first, last = np.nonzero(is_long)
    spreads = np.full(is_long.shape, np.inf)
    spreads[is_long] = _spread(sums[:, ends[last]] - sums[:, starts[first]])
    return spreads


def is_balanced(traces: Floats, interval_ms: float) -> bool:
    """Whether the traces have one RMS or mean magnitude in some gate, and not in those beside it.

    The traces of a noiseless model are equally strong too, but in every gate about that one.
    """
    count = traces.shape[1]
    stride, shortest = max(count // _GATE_EDGES, 2), min(SHORTEST_GATE_MS / interval_ms, count)
    edges = np.append(np.arange(0, count, stride), count)
    for power in (1, 2):
        sums = np.pad(np.cumsum(np.abs(traces) ** power, axis=1), ((0, 0), (1, 0)))
        coarse = _gate_spreads(sums, edges, edges, shortest)
        best = np.unravel_index(coarse.argmin(), coarse.shape)
        near = np.arange(-stride, stride + 1, stride // _GATE_EDGES + 1)
        starts, ends = (np.unique(np.clip(edges[each] + near, 0, count)) for each in best)
        fine = _gate_spreads(sums, starts, ends, shortest) / power
        least = min(fine.min(), coarse.min() / power)
        if least < min(BALANCED_SPREAD, np.median(fine[np.isfinite(fine)]) / _SHARPNESS):
            return True
    return False


def levelled_share(traces: Floats, interval_ms: float) -> float:
    """The least spread of a sliding RMS, over that of steady random traces with their spectrum."""
    count = traces.shape[1]
    power = np.mean(np.abs(np.fft.rfft(traces, 2 * count)) ** 2, axis=0)
    correlation = np.fft.irfft(power)[:count]
    correlation /= correlation[0]
    sums = np.pad(np.cumsum(traces**2, axis=1), ((0, 0), (1, 0)))
    shares = [np.inf]
    for gate in (round(each / interval_ms) for each in _SLIDING_GATES_MS):
        if 4 <= gate <= 0.7 * count:
            lags = np.arange(1, gate)
            # The variance of the mean square of Gaussian samples, halved for its root.
            chance = np.sqrt(
                (1 + 2 * np.sum((1 - lags / gate) * correlation[lags] ** 2)) / (2 * gate)
            )
            chance /= 1 if count >= _FEW_GATES * gate else _FEW_GATES_FACTOR
            shares.append(float(_spread((sums[:, gate:] - sums[:, :-gate]).ravel())) / 2 / chance)
    return min(shares)


def check_amplitudes(
    name: str, traces: Floats, interval_ms: float, stated: str | None
) -> list[str]:
    """Warnings on a stack, from a scattered sample of its whole ``traces``.

    ``stated`` is what its header says of gain control, if anything.
    """
    whole, live = traces[traces.any(axis=1)].astype(float), _live_part(traces)
    evidence = None
    if len(live) >= FEWEST_TRACES and live.shape[1] * interval_ms >= SHORTEST_GATE_MS:
        peaks = np.abs(whole).max(axis=1)
        at_peak = np.mean(np.sum(np.abs(whole) == peaks[:, None], axis=1))
        strength = float(_spread(live.std(axis=1)))
        # The traces of a flat model are alike in strength because they are alike in all.
        varies = np.median(_spread(np.abs(live))) > 10 * BALANCED_SPREAD
        if varies and is_balanced(whole[:: len(whole) // _BALANCED_TRACES + 1], interval_ms):
            evidence = "all its traces are equally strong, as after trace balancing"
        elif varies and _spread(peaks) < _SAME_PEAK and at_peak < 1.5:
            evidence = "all its traces have the same greatest amplitude, as after normalising"
        elif varies and levelled_share(live, interval_ms) < LEVELLED_SHARE:
            evidence = "it is equally strong at all times and places, as after AGC"
        seconds = live.shape[1] * interval_ms / 1000
        if varies and not (evidence or stated) and strength * np.sqrt(seconds) < SUSPECT_SPREAD:
            return [
                f"{name}: its traces differ in strength by only {strength:.1%}, as after gain "
                f"control over a long gate. {_REMEDY}"
            ]
        if stated and not evidence and strength > UNEVEN_SPREAD:
            return [f"{name}: {stated}, though its traces differ too much in strength for that."]
    if not (evidence or stated):
        return []
    causes = ", and ".join(filter(None, (evidence, stated)))
    return [Alarm(f"{name} seems to have had gain control: {causes}. {_REMEDY}")]
