"""What every estimator learns from, and the form that each one takes."""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Protocol, Self

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.seismic.blocks import TraceBlock
from thinres.seismic.probe import Measurements
from thinres.simulation.examples import Examples


@dataclass(frozen=True)
class Choices:
    """The user's say in the estimators.

    ``attribute_prior`` is ``"wells"``, ``"thinning"``, ``"uniform"``, or a mean and deviation.
    """

    linear_scalar: bool = False
    self_calibrate: bool = False
    attribute_prior: str | tuple[float, float] = "wells"
    seed: int = 0


@dataclass(frozen=True, eq=False)
class MappedWells:
    """The real wells that stand on picked, live traces, with one row for each.

    Attributes
    ----------
    nodes
        ``(wells, 2)``: row and column on the maps.
    net_m, gross_m
        What the wells found, in true vertical metres.
    weights
        From one towards zero as a well's tie gets poor.
    """

    names: tuple[str, ...]
    nodes: Integers
    traces: TraceBlock
    net_m: Floats
    gross_m: Floats
    weights: Floats

    @property
    def measured(self) -> Measurements:
        return self.traces.measured

    @property
    def net_to_gross(self) -> Floats:
        """NaN where there is no sand."""
        return Examples(self.measured, self.net_m, self.gross_m).net_to_gross

    def without(self, number: int) -> "MappedWells":
        rows = np.delete(np.arange(len(self.names)), number)
        return MappedWells(
            tuple(self.names[row] for row in rows),
            self.nodes[rows],
            self.traces.take(rows),
            self.net_m[rows],
            self.gross_m[rows],
            self.weights[rows],
        )


@dataclass(frozen=True, eq=False)
class Evidence:
    """One reservoir interval's examples, all measured by the same probe.

    Attributes
    ----------
    repeats
        Some pseudo-wells, each measured twice with different noise.
    wedge
        One clean sand in uniform shale, thickening row by row, without noise.
    sample
        A fixed sample of the survey's picked traces.
    metres_per_ms
        Half the sand's velocity: from two-way time to thickness.
    """

    pseudo: Examples
    repeats: tuple[Measurements, Measurements]
    wedge: Examples
    wells: MappedWells
    sample: TraceBlock
    metres_per_ms: float
    choices: Choices


class MapSpecification(NamedTuple):
    unit: str
    description: str


class Contribution(NamedTuple):
    """An output that takes part in a recommended map. Its deviation is the output ``NAME_sd``.

    Neither may depend on what the wells found, since the wells are kriged in afterwards.
    ``trust``, up to one, scales the share that its precision earns.
    """

    name: str
    trust: float = 1.0


class Estimator(Protocol):
    """A way from traces to maps: a frozen dataclass of numbers and arrays.

    Attributes
    ----------
    MAPS
        The outputs that are written to ``maps.nc``.
    CONTRIBUTIONS
        By quantity: ``"net_pay"``, ``"gross"`` or ``"net_to_gross"``.
    """

    MAPS: ClassVar[dict[str, MapSpecification]]
    CONTRIBUTIONS: ClassVar[dict[str, Contribution]]

    @classmethod
    def fit(cls, evidence: Evidence) -> Self: ...

    def with_wells(self, evidence: Evidence) -> Self:
        """The same fit, with all that it takes from ``evidence.wells`` taken anew."""

    def estimate(self, traces: TraceBlock) -> dict[str, Floats]:
        """Outputs of shape ``(traces,)`` or ``(traces, samples)``; ``"quality"`` adds flags."""
