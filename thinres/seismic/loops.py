"""Finding zero-crossing picks that leave their neighbours' loop.

Maps are two-way ms, NaN where there is no pick. A step that the interpreter's horizon also takes
is a fault, and is left alone.
"""

import numpy as np
from scipy import ndimage

from thinres.arrays import Booleans, Floats

REACH_NODES = 3
"""A pick is compared with those this many traces away, in each direction."""
JUMP_PERIODS = 0.3
"""A step of more than this share of the dominant period is to another loop."""
NODES_AT_ONCE = 65_536


def widened(nodes: Booleans, reach: int) -> Booleans:
    return ndimage.maximum_filter(nodes, 2 * reach + 1)


def find_jumps(pick: Floats, horizon: Floats, period_ms: float) -> Booleans:
    """The traces on each side of a step in the picks that the horizon does not take."""
    jumps = np.zeros(pick.shape, bool)
    for marks, time, guide in ((jumps, pick, horizon), (jumps.T, pick.T, horizon.T)):
        step = np.diff(time, axis=0)
        unexplained = np.minimum(np.abs(step), np.abs(step - np.diff(guide, axis=0)))
        marks[1:] |= unexplained > JUMP_PERIODS * period_ms
        marks[:-1] |= unexplained > JUMP_PERIODS * period_ms
    return jumps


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


def find_strays(pick: Floats, horizon: Floats, period_ms: float) -> Floats:
    """Where its neighbours put each pick that has left their loop; NaN at every other trace."""
    near_jump = widened(find_jumps(pick, horizon, period_ms), REACH_NODES - 1)
    nodes = np.nonzero(near_jump & np.isfinite(pick))
    usual, offset = _medians(pick, *nodes), pick - horizon
    apart = np.minimum(
        np.abs(pick[nodes] - usual), np.abs(offset[nodes] - _medians(offset, *nodes))
    )
    guide = np.full(pick.shape, np.nan)
    guide[nodes] = np.where(apart > JUMP_PERIODS * period_ms, usual, np.nan)
    return guide
