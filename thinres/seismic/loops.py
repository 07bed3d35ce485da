"""Keeping zero-crossing picks on one loop from trace to trace.

Maps are two-way ms, NaN where there is no pick. A step that the interpreter's horizon also takes
is a fault, and is left alone.
"""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from thinres.arrays import Booleans, Floats, Integers
from thinres.compiling import compiled

REACH_NODES = 3
"""A pick is compared with those this many traces away, in each direction."""
JUMP_PERIODS = 0.3
"""A step of more than this share of the dominant period is to another loop."""
FOLLOWED_PERIODS = 0.75
"""A loop is followed this far from the horizon. Farther off, the interpreter meant the next."""
MOST_JUMPS_LEFT = 0.6
"""A patch changes loop only if that leaves at most this share of the jumps at its edge."""
NODES_AT_ONCE = 65_536


def _jumps_down_rows(pick: Floats, horizon: Floats, period_ms: float) -> Booleans:
    """``(rows - 1, columns)``: where picks neither stay level nor follow the horizon."""
    step = np.diff(pick, axis=0)
    unexplained = np.minimum(np.abs(step), np.abs(step - np.diff(horizon, axis=0)))
    return unexplained > JUMP_PERIODS * period_ms


def _both_ways(*maps: np.ndarray) -> Iterator[tuple[np.ndarray, ...]]:
    """The maps, and then their transposes, which are views of them."""
    yield maps
    yield tuple(each.T for each in maps)


def find_jumps(pick: Floats, horizon: Floats, period_ms: float) -> Booleans:
    """The traces on each side of a step in the picks that the horizon does not take."""
    jumps = np.zeros(pick.shape, bool)
    for marks, time, guide in _both_ways(jumps, pick, horizon):
        between = _jumps_down_rows(time, guide, period_ms)
        marks[1:] |= between
        marks[:-1] |= between
    return jumps


@compiled()
def _spread(
    pick: Floats, other: Floats, horizon: Floats, seeds: Integers, jump_ms: float
) -> tuple[Floats, Integers]:
    """From each seed in turn, claim every trace that its loop reaches without a jump.

    A trace joins by its own pick if it can, and else by its ``other`` crossing. Returns the times,
    and the flat index of the seed that claimed each trace, or -1.
    """
    rows, columns = pick.shape
    time, owner = pick.copy(), np.full(pick.shape, -1, np.int32)
    # A ring, in which traces that keep their pick go to the front and the others to the back.
    waiting = np.empty(pick.size + 1, np.int32)
    for seed in seeds:
        row, column = divmod(seed, columns)
        if owner[row, column] >= 0 or np.isnan(pick[row, column]):
            continue
        owner[row, column], waiting[0], front, back = seed, seed, 0, 1
        while front != back:
            row, column = divmod(waiting[front], columns)
            front = (front + 1) % len(waiting)
            for down, across in ((0, 1), (1, 0), (0, -1), (-1, 0)):
                near = row + down, column + across
                if not (0 <= near[0] < rows and 0 <= near[1] < columns) or owner[near] >= 0:
                    continue
                level = time[row, column]
                parallel = level + horizon[near] - horizon[row, column]
                if min(abs(pick[near] - level), abs(pick[near] - parallel)) <= jump_ms:
                    front = (front - 1) % len(waiting)
                    owner[near], waiting[front] = seed, near[0] * columns + near[1]
                elif min(abs(other[near] - level), abs(other[near] - parallel)) <= jump_ms:
                    time[near] = other[near]
                    owner[near], waiting[back] = seed, near[0] * columns + near[1]
                    back = (back + 1) % len(waiting)
    return time, owner


def follow_loops(pick: Floats, other: Floats, horizon: Floats, period_ms: float) -> Floats:
    """The picks, with smaller patches moved to the loop of a larger one beside them.

    ``other`` is each trace's next nearest crossing of the same sense, or NaN. A loop that is
    followed through a fault or into noise only moves the jump elsewhere, so a move must remove
    jumps to stand.
    """
    jump_ms = JUMP_PERIODS * period_ms
    _, patch = _spread(pick, np.full_like(other, np.nan), horizon, np.arange(pick.size), jump_ms)
    seeds, sizes = np.unique(patch[patch >= 0].astype(np.int64), return_counts=True)
    followed, _ = _spread(pick, other, horizon, seeds[np.argsort(-sizes, kind="stable")], jump_ms)
    moved, count = ndimage.label(np.abs(followed - pick) > 0)

    def jumps_around_moves(times: Floats) -> Integers:
        touched = [
            np.maximum(label[1:], label[:-1])[_jumps_down_rows(time, guide, period_ms)]
            for label, time, guide in _both_ways(moved, times, horizon)
        ]
        return np.bincount(np.concatenate(touched), minlength=count + 1)

    stands = jumps_around_moves(followed) < MOST_JUMPS_LEFT * jumps_around_moves(pick)
    return np.where(stands[moved], followed, pick)


def _medians(values: Floats, rows: np.ndarray, columns: np.ndarray) -> Floats:
    """The middle pick about each node. It is always one of them, and never between two loops."""
    size = 2 * REACH_NODES + 1
    padded = np.pad(values.astype(np.float32), REACH_NODES, constant_values=np.nan)
    boxes = np.lib.stride_tricks.sliding_window_view(padded, (size, size))
    medians = np.empty(len(rows))
    for start in range(0, len(rows), NODES_AT_ONCE):
        part = slice(start, start + NODES_AT_ONCE)
        near = np.sort(boxes[rows[part], columns[part]].reshape(-1, size**2), axis=1)
        medians[part] = near[np.arange(len(near)), np.isfinite(near).sum(axis=1) // 2]
    return medians


def lead_strays_back(pick: Floats, horizon: Floats, period_ms: float) -> Floats:
    """The picks, with each that has left its neighbours' loop put where they expect it."""
    near_jump = ndimage.maximum_filter(find_jumps(pick, horizon, period_ms), 2 * REACH_NODES - 1)
    nodes = np.nonzero(near_jump & np.isfinite(pick))
    usual, offset = _medians(pick, *nodes), pick - horizon
    apart = np.minimum(
        np.abs(pick[nodes] - usual), np.abs(offset[nodes] - _medians(offset, *nodes))
    )
    guide = pick.copy()
    guide[nodes] = np.where(apart > JUMP_PERIODS * period_ms, usual, pick[nodes])
    return guide


def guide_to_one_loop(pick: Floats, other: Floats, horizon: Floats, period_ms: float) -> Floats:
    """The time near which each trace should be picked: its own pick, unless that left the loop."""
    return lead_strays_back(follow_loops(pick, other, horizon, period_ms), horizon, period_ms)
