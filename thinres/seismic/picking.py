"""Zero-crossing picks on band-limited impedance, and what lies between them.

Traces here are ``(traces, samples)``, signed so that sand is positive, and sampled finely enough
for straight-line interpolation. Positions are fractional sample numbers.
"""

import numpy as np

from thinres.arrays import Booleans, Floats
from thinres.compiling import compiled


@compiled()
def _value(trace: Floats, position: float) -> float:
    position = min(max(position, 0.0), len(trace) - 1.0)
    index = min(int(position), len(trace) - 2)
    return trace[index] + (position - index) * (trace[index + 1] - trace[index])


@compiled()
def _crossing(
    trace: Floats, near: float, reach: float, sign: int, after: float, but: float
) -> float:
    """The nearest crossing beyond ``after`` into sand (sign 1) or out of it (-1), or NaN.

    One at ``but`` does not count.
    """
    best, distance = np.nan, reach
    for index in range(max(int(near - reach), 0), min(int(near + reach) + 1, len(trace) - 1)):
        if sign * trace[index] <= 0 < sign * trace[index + 1]:
            position = index + trace[index] / (trace[index] - trace[index + 1])
            if position > after and position != but and abs(position - near) <= distance:
                best, distance = position, abs(position - near)
    return best


@compiled()
def pick(
    traces: Floats, top: Floats, base: Floats, reach: float
) -> tuple[Floats, Floats, Booleans]:
    """Snap each top and base to the nearest crossing of the right sense within ``reach``.

    Loops between the two are spanned. Returns the tops, the bases, and where a crossing was
    missing, so that the given position was kept.
    """
    tops, bases, missing = top.copy(), base.copy(), np.zeros(len(top), np.bool_)
    for row in range(len(top)):
        upper = _crossing(traces[row], top[row], reach, 1, -1.0, np.nan)
        after = top[row] if np.isnan(upper) else upper
        lower = _crossing(traces[row], base[row], reach, -1, after, np.nan)
        missing[row] = np.isnan(upper) or np.isnan(lower)
        if not np.isnan(upper) and (upper < base[row] or not np.isnan(lower)):
            tops[row] = upper
        if not np.isnan(lower):
            bases[row] = lower
        bases[row] = max(bases[row], tops[row] + 0.5)
    return tops, bases, missing


@compiled()
def other_crossings(
    traces: Floats, near: Floats, picked: Floats, reach: float, sign: int
) -> Floats:
    """The crossing nearest ``near`` and within ``reach``, other than the one picked, or NaN.

    It leads into sand (``sign`` 1) or out of it (-1).
    """
    others = np.empty(len(near))
    for row in range(len(near)):
        others[row] = _crossing(traces[row], near[row], reach, sign, -1.0, picked[row])
    return others


@compiled()
def mean_between(traces: Floats, top: Floats, base: Floats) -> Floats:
    """The mean of each trace between two positions."""
    means = np.empty(len(top))
    for row in range(len(top)):
        position, total = top[row], 0.0
        previous = _value(traces[row], position)
        while position < base[row]:
            following = min(np.floor(position) + 1, base[row])
            value = _value(traces[row], following)
            total += (previous + value) / 2 * (following - position)
            position, previous = following, value
        means[row] = total / (base[row] - top[row])
    return means


@compiled()
def waveform(
    traces: Floats, top: Floats, base: Floats, inner: int, flank: int, step: float
) -> Floats:
    """``flank`` values ``step`` apart above the top, ``inner`` between, and ``flank`` below."""
    values = np.empty((len(top), inner + 2 * flank), np.float32)
    for row in range(len(top)):
        trace = traces[row]
        for index in range(flank):
            values[row, index] = _value(trace, top[row] - (flank - index) * step)
            values[row, flank + inner + index] = _value(trace, base[row] + (index + 1) * step)
        for index in range(inner):
            position = top[row] + (index + 0.5) / inner * (base[row] - top[row])
            values[row, flank + index] = _value(trace, position)
    return values


@compiled()
def extremum(traces: Floats, near: Floats, reach: float, sign: int) -> tuple[Floats, Floats]:
    """Position and size of the greatest peak (sign 1) or trough (-1) within ``reach``."""
    positions, sizes = np.empty(len(near)), np.empty(len(near))
    for row in range(len(near)):
        trace = traces[row]
        best = min(max(round(near[row]), 1), len(trace) - 2)
        for index in range(
            max(int(near[row] - reach), 1), min(int(near[row] + reach) + 2, len(trace) - 1)
        ):
            if sign * trace[index] > sign * trace[best]:
                best = index
        slope = sign * (trace[best + 1] - trace[best - 1]) / 2
        bend = sign * (2 * trace[best] - trace[best + 1] - trace[best - 1])
        offset = min(max(slope / bend, -0.5), 0.5) if bend > 0 else 0.0
        positions[row], sizes[row] = best + offset, sign * trace[best] + slope * offset / 2
    return positions, sizes


@compiled()
def outer_loops(
    traces: Floats, top: Floats, base: Floats, threshold: Floats
) -> tuple[Floats, Floats]:
    """Where an interpreter would draw horizons round a package whose true extent is known.

    They enclose each loop that reaches, within the package, ``threshold`` times the strongest.
    """
    tops, bases = top.copy(), base.copy()
    for row in range(len(top)):
        trace = traces[row]
        first, last = max(int(top[row]), 0), min(int(base[row]) + 1, len(trace) - 1)
        level = threshold[row] * trace[first : last + 1].max()
        if level <= 0:
            continue
        while trace[first] < level:
            first += 1
        while trace[last] < level:
            last -= 1
        while first > 0 and trace[first] > 0:
            first -= 1
        while last < len(trace) - 1 and trace[last] > 0:
            last += 1
        tops[row], bases[row] = first + 0.5, last - 0.5
    return tops, bases
