"""A constant that stands for no data in part of a cube."""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Booleans, Floats, Integers
from thinres.seismic.stacks import TraceSource

SHORTEST_BLANK_MS = 120.0
"""Clipping holds a value for under half a cycle, and no stack has one this long."""
_LONGEST_CLIP_MS = 40.0


def _in_runs(marked: Booleans, length: int) -> Booleans:
    """The marked samples of each row that are among at least ``length`` in a row."""
    from scipy.ndimage import maximum_filter1d, minimum_filter1d

    size = length | 1
    return maximum_filter1d(minimum_filter1d(marked, size, mode="constant"), size, mode="constant")


@dataclass(frozen=True, eq=False)
class BlankedSource:
    """A source whose runs of at least ``shortest`` samples of ``value`` are read as zeros."""

    source: TraceSource
    value: float
    shortest: int

    @property
    def name(self) -> str:
        return self.source.name

    def cleared(self, traces: Floats) -> Floats:
        """Whole traces of the source with their blanks zeroed."""
        marked = traces == np.float32(self.value)
        return np.where(_in_runs(marked, self.shortest) if self.shortest > 1 else marked, 0, traces)

    def windows(self, trace_numbers: Integers, first: Integers | int, length: int) -> Floats:
        margin = self.shortest if self.shortest > 1 else 0
        wide = self.source.windows(trace_numbers, first - margin, length + 2 * margin)
        return self.cleared(wide)[:, margin : margin + length]


def find_blank(source: TraceSource, traces: Floats, interval_ms: float) -> BlankedSource | None:
    """The source with its blank cleared, if ``traces``, a sample of its whole ones, show any."""
    length = max(min(round(SHORTEST_BLANK_MS / interval_ms), traces.shape[1] - 2), 8)
    repeats = traces[:, 1:] == traces[:, :-1]
    held = traces[:, 1:][_in_runs(repeats, length) & (traces[:, 1:] != 0)]
    # Seismic wiggles, where a cube of constants has nothing to tell a blank from.
    if not held.size or not np.any(repeats.mean(axis=1) < 0.5):
        return None
    values, counts = np.unique(held, return_counts=True)
    value = values[counts.argmax()]
    clip = round(_LONGEST_CLIP_MS / interval_ms)
    marked = traces == value
    # Where it is also an amplitude, as the least of eight bits is, only its runs are blank.
    is_amplitude = np.any((marked & ~_in_runs(marked, clip))[:, clip:-clip])
    return BlankedSource(source, float(value), max(clip, 2) if is_amplitude else 1)
