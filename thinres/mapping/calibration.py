"""Calibrating one interval: pseudo-wells, and every estimator fitted to them and to the wells."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from thinres.arrays import TWO_WAY_MS_PER_S
from thinres.estimators.evidence import Choices, Estimator, Evidence, MappedWells
from thinres.estimators.registry import ESTIMATORS
from thinres.seismic.blocks import TraceBlock
from thinres.seismic.probe import Measurements, Probe
from thinres.simulation.adaptation import adapted_rows
from thinres.simulation.examples import Examples
from thinres.simulation.simulator import Simulator

if TYPE_CHECKING:
    Fitted = tuple[Estimator, ...]
else:
    # The cache rebuilds each estimator from its class, which a protocol does not give.
    Fitted = tuple[ESTIMATORS]

Kind = TypeVar("Kind")
WELLS_AT_ONCE = 1000
"""Pseudo-wells drawn from one random stream, so that threads do not change the draws."""
REPEATED_WELLS = 2000
KEPT_PSEUDO_WELLS = 5000
WEDGE_OVER_LIMIT = 1.3
"""The wedge runs this far past the half-cycle limit, so that its curve covers all usable traces."""


@dataclass(frozen=True, eq=False)
class Calibration:
    """All that mapping an interval needs, and the evidence behind it.

    ``evidence`` keeps only a sample of the pseudo-wells.
    """

    probe: Probe
    estimators: Fitted
    evidence: Evidence
    gross_max_m: float

    @property
    def wells(self) -> MappedWells:
        return self.evidence.wells

    def estimator(self, kind: type[Kind]) -> Kind:
        return next(each for each in self.estimators if isinstance(each, kind))


def calibrate(
    simulator: Simulator,
    wells: MappedWells,
    sample: TraceBlock,
    count: int,
    choices: Choices,
    map_parts: Callable[..., Iterable[Any]] = map,
) -> Calibration:
    """Simulate ``count`` pseudo-wells, adapt them to a sample of traces, and fit the estimators.

    ``map_parts`` stands in for ``map`` to spread the work over threads, and changes no result.
    """

    def simulate(start: int) -> tuple[Examples, Measurements]:
        generator = np.random.default_rng([choices.seed, 0, start])
        size = min(WELLS_AT_ONCE, count - start)
        return simulator.pseudo_wells(size, generator, repeat=start < REPEATED_WELLS)

    batches = list(map_parts(simulate, range(0, count, WELLS_AT_ONCE)))
    pseudo = Examples.joined([examples for examples, _ in batches])
    again = Measurements.joined([repeats for _, repeats in batches])
    rows = adapted_rows(pseudo, sample.measured, np.random.default_rng([choices.seed, 3]))
    repeated = rows[rows < REPEATED_WELLS]
    probe, gross_max_m = simulator.probe, simulator.prior.gross_max_m
    metres_per_ms = simulator.statistics.rocks["sand"].vp / TWO_WAY_MS_PER_S
    wedge_m = min(gross_max_m, WEDGE_OVER_LIMIT * probe.thickness_limit_ms * metres_per_ms)
    evidence = Evidence(
        pseudo=pseudo.take(rows),
        repeats=(pseudo.measured.take(repeated), again.take(repeated)),
        wedge=simulator.wedge(wedge_m),
        wells=wells,
        sample=sample,
        metres_per_ms=metres_per_ms,
        choices=choices,
    )
    estimators = tuple(map_parts(lambda kind: kind.fit(evidence), ESTIMATORS))
    kept = replace(evidence, pseudo=evidence.pseudo.take(slice(KEPT_PSEUDO_WELLS)))
    return Calibration(probe, estimators, kept, gross_max_m)
