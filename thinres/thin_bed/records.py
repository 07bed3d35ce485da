"""The data that a thin-bed inversion takes."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.thin_bed.priors import Layer


@dataclass(frozen=True, eq=False)
class BedTraces:
    """Windows of the live, picked traces of a line or cube. Holes are simply left out.

    Attributes
    ----------
    windows
        ``(traces, samples)`` of reflectivity in any unit, all finite.
    horizon_ms
        The top horizon's time after each window's first sample. It should be about the same in
        every window.
    nodes
        ``(traces, 2)``: row and column on the survey's lattice.
    spacing_m
        Between rows and between columns. Only their ratio matters.
    """

    windows: Floats
    interval_ms: float
    horizon_ms: Floats
    nodes: Integers
    spacing_m: tuple[float, float] = (1.0, 1.0)

    def __len__(self) -> int:
        return len(self.windows)

    def take(self, index: Integers) -> "BedTraces":
        """Some of the traces."""
        return replace(
            self,
            windows=self.windows[index],
            horizon_ms=self.horizon_ms[index],
            nodes=self.nodes[index],
        )

    def neighbour_pairs(self) -> Integers:
        """``(2, pairs)``: the traces that are next to each other along either axis."""
        lattice = np.full(self.nodes.max(axis=0) + 1, -1)
        lattice[tuple(self.nodes.T)] = np.arange(len(self))
        pairs = np.hstack([[grid[:-1].ravel(), grid[1:].ravel()] for grid in (lattice, lattice.T)])
        return pairs[:, (pairs >= 0).all(axis=0)]


class WellControl(NamedTuple):
    """The bed that a well found, and the index of the trace at that well.

    Attributes
    ----------
    top_ms
        The time of the bed's top after the horizon, if the tie is to hold it there.
    for_tie
        Whether the well helps to choose the wavelet and cycle that the inversion starts from.
    """

    trace: int
    thickness_m: float
    bed: Layer
    top_ms: float | None = None
    for_tie: bool = True
