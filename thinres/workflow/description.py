"""A reservoir's statistics in the terms that people read: for summaries and calibration files."""

from typing import Any

import numpy as np

from thinres.geology.reflectivity import ReflectivityCurves, backus_reflectivity
from thinres.geology.rock_statistics import PROPERTIES
from thinres.geology.separability import (
    FEWEST_SAMPLES,
    best_correlated_chi,
    elastic_attributes,
    rank_attribute_pairs,
    rank_chi_angles,
)
from thinres.geology.statistics import WellStatistics
from thinres.workflow.reservoir import Reservoir


def pay_and_rest(statistics: WellStatistics) -> tuple[np.ndarray, np.ndarray]:
    """Sampled rock properties, ``(samples, 5)``, and which of them are pay."""
    names = [name for name in ("sand", "shale", "wet_sand") if name in statistics.rocks]
    rows = np.concatenate([statistics.rocks[name].samples for name in names])
    return rows, np.arange(len(rows)) < len(statistics.rocks["sand"].samples)


def reflectivity_curves(statistics: WellStatistics) -> ReflectivityCurves:
    """Monte Carlo Backus reflectivity against sand fraction."""
    sand, shale = (statistics.rocks[name].samples[:, :3] for name in ("sand", "shale"))
    return backus_reflectivity(sand, shale, np.random.default_rng(0))


def _separability(reservoir: Reservoir) -> dict[str, Any] | None:
    rows, is_pay = pay_and_rest(reservoir.statistics)
    if min(is_pay.sum(), (~is_pay).sum()) < FEWEST_SAMPLES:
        return None
    angles = reservoir.angles
    return {
        "attribute_pairs": rank_attribute_pairs(elastic_attributes(rows[:, :3]), is_pay),
        "chi_angles": rank_chi_angles(rows[:, :3], is_pay),
        "vshale_chi_deg": best_correlated_chi(rows[:, :3], rows[:, 4])[0],
        "lithology_chi_deg": angles and angles.lithology_deg,
        "fluid_chi_deg": angles and angles.fluid_deg,
    }


def describe_reservoir(reservoir: Reservoir, chi_deg: float) -> dict[str, Any]:
    """The summary's ``reservoir``."""
    statistics = reservoir.statistics
    curves = reflectivity_curves(statistics)
    return {
        "chi_deg": chi_deg,
        "impedance_contrast": np.expm1(statistics.contrast(chi_deg)),
        "sand": "soft" if statistics.contrast(chi_deg) < 0 else "hard",
        "bed_laws": {
            name: {
                "law": law.name,
                "parameters": law.parameters,
                "beds": len(law.thickness_m),
                "median_m": np.median(law.thickness_m) if len(law.thickness_m) else None,
                "resolution_m": law.resolution_m,
                "scores": law.scores,
            }
            for name, law in (("sand", statistics.sand_beds), ("shale", statistics.shale_beds))
        },
        "transitions": {
            name: {"matrix": chain.matrix, "stationary": chain.stationary}
            for name, chain in statistics.chains.items()
        },
        "rocks": {
            name: {
                "mean": dict(zip(PROPERTIES, rock.mean, strict=True)),
                "sd": dict(zip(PROPERTIES, np.sqrt(np.diag(rock.covariance)), strict=True)),
            }
            for name, rock in statistics.rocks.items()
        },
        "separability": _separability(reservoir),
        "backus_reflectivity": {
            name: getattr(curves, name)
            for name in ("sand_fraction", "mean", "low", "median", "high", "from_averages")
        },
    }
