"""A reservoir's rocks as learnt and as used, and how well the seismic could tell them apart."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from thinres.errors import InputError
from thinres.geology.reflectivity import ReflectivityCurves, backus_reflectivity
from thinres.geology.separability import (
    FEWEST_SAMPLES,
    ProjectionAngles,
    RankedAngle,
    RankedPair,
    best_correlated_chi,
    elastic_attributes,
    projection_angles,
    rank_attribute_pairs,
    rank_chi_angles,
)
from thinres.geology.statistics import WellStatistics


class Separability(NamedTuple):
    """The attributes and the angles that tell pay from the rest, best first, in degrees of chi."""

    attribute_pairs: list[RankedPair]
    chi_angles: list[RankedAngle]
    vshale_chi_deg: float
    lithology_chi_deg: float | None
    fluid_chi_deg: float | None


@dataclass(frozen=True, eq=False)
class Reservoir:
    """The statistics as the wells gave them, and as the pseudo-wells will use them."""

    learnt: WellStatistics
    statistics: WellStatistics

    @property
    def angles(self) -> ProjectionAngles | None:
        """The best lithology and fluid angles; None without a wet sand to compare."""
        rocks = self.statistics.rocks
        if "wet_sand" not in rocks:
            return None
        return projection_angles(
            *(rocks[name].samples[:, :3] for name in ("shale", "wet_sand", "sand"))
        )

    @cached_property
    def reflectivity(self) -> ReflectivityCurves:
        """Monte Carlo Backus reflectivity against sand fraction."""
        sand, shale = (self.statistics.rocks[name].samples[:, :3] for name in ("sand", "shale"))
        return backus_reflectivity(sand, shale, np.random.default_rng(0))

    @cached_property
    def separability(self) -> Separability | None:
        """None where the wells have too few readings of pay, or of other rock."""
        rocks, angles = self.statistics.rocks, self.angles
        names = [name for name in ("sand", "shale", "wet_sand") if name in rocks]
        rows = np.concatenate([rocks[name].samples for name in names])
        is_pay = np.arange(len(rows)) < len(rocks["sand"].samples)
        if min(is_pay.sum(), (~is_pay).sum()) < FEWEST_SAMPLES:
            return None
        return Separability(
            rank_attribute_pairs(elastic_attributes(rows[:, :3]), is_pay),
            rank_chi_angles(rows[:, :3], is_pay),
            best_correlated_chi(rows[:, :3], rows[:, 4])[0],
            angles.lithology_deg if angles else None,
            angles.fluid_deg if angles else None,
        )


def check_contrast(statistics: WellStatistics, chi_deg: float) -> list[str]:
    """Refuse a sand that the seismic cannot tell from shale, and warn of one that it barely can."""
    contrast = statistics.contrast(chi_deg)
    shale = np.std(np.log(statistics.rocks["shale"].samples[:, :3]) @ statistics.exponents(chi_deg))
    fact = (
        f"sand differs from shale by {100 * np.expm1(contrast):+.1f}% in impedance, while shale "
        f"itself varies by {100 * shale:.1f}%"
    )
    remedy = "An AVO projection (chi_deg under [seismic]) may separate them."
    if abs(contrast) < max(0.015, 0.35 * shale):
        raise InputError(
            f"The wells show no impedance contrast to map: {fact}. Amplitude cannot measure net "
            f"pay here. {remedy}"
        )
    if abs(contrast) < max(0.05, 1.5 * shale):
        return [f"The impedance contrast is weak: {fact}. {remedy}"]
    return []
