"""What every estimator learns from, and the form that each one takes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple, Protocol, Self

import numpy as np

from thinres.arrays import Floats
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
class Evidence:
    """One reservoir interval's examples, all measured by the same probe.

    Attributes
    ----------
    repeats
        Some pseudo-wells, each measured twice with different noise.
    wedge
        One clean sand in uniform shale, thickening row by row, without noise.
    wells, well_weights
        The real wells at picked traces, and the weight of each one's tie.
    survey
        A fixed sample of the survey's picked traces.
    metres_per_ms
        Half the sand's velocity: from two-way time to thickness.
    """

    pseudo: Examples
    repeats: tuple[Measurements, Measurements]
    wedge: Examples
    wells: Examples
    well_weights: Floats
    survey: Measurements
    metres_per_ms: float
    choices: Choices


class MapSpecification(NamedTuple):
    unit: str
    description: str


class Estimator(Protocol):
    """A way from measurements to maps: a frozen dataclass of numbers and arrays."""

    MAPS: ClassVar[dict[str, MapSpecification]]

    @classmethod
    def fit(cls, evidence: Evidence) -> Self: ...

    def estimate(self, measured: Measurements) -> dict[str, Floats]:
        """One value for each trace and each of ``MAPS``; ``"quality"`` may add flag bits."""

    def blind(self, evidence: Evidence) -> dict[str, Floats]:
        """Maps' values at each well, with that well left out of the calibration to wells."""


def leave_each_out(
    evidence: Evidence, calibrate: Callable[[Evidence], Estimator]
) -> dict[str, Floats]:
    """Each well's estimates from an estimator that was calibrated to the other wells."""
    numbers = np.arange(len(evidence.well_weights))
    rows = []
    for number in numbers:
        others = np.delete(numbers, number)
        without = replace(
            evidence, wells=evidence.wells.take(others), well_weights=evidence.well_weights[others]
        )
        rows.append(calibrate(without).estimate(evidence.wells.measured.take(numbers[[number]])))
    return {name: np.concatenate([row[name] for row in rows]) for name in (rows[0] if rows else ())}
