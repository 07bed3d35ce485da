"""Each well in turn left out of the scaling and the kriging, and predicted by every estimator."""

from typing import Any

import numpy as np

from thinres.arrays import Floats
from thinres.mapping.distribution import interval, positive_mean
from thinres.workflow.calibration import Calibration
from thinres.workflow.recommending import Recommendation

FEWEST_TO_JUDGE = 4
NOT_REFITTED = (
    "The left-out well still took part in the wavelet, the rock and bed statistics and the "
    "pseudo-wells' surroundings, so these errors are somewhat optimistic."
)


def _scores(actual: Floats, mean: Floats, sd: Floats | None) -> dict[str, Any]:
    """Predictions with their errors, and with 80% intervals where there is a deviation."""
    error = mean - actual
    known = np.isfinite(error)
    scores = {
        "predicted": mean,
        "error": error,
        "rms_error": np.sqrt(np.mean(error[known] ** 2)) if known.any() else None,
        "wells": known.sum(),
    }
    if sd is not None:
        low, high = interval(mean, sd)
        hit = (low <= actual) & (actual <= high)
        scores |= {"low": low, "high": high, "hit": hit, "hits": hit.sum()}
    return scores


def blind_wells(calibration: Calibration, recommendation: Recommendation) -> dict[str, Any]:
    """The summary's ``blind_wells``. Every list follows ``wells``."""
    evidence, names = calibration.evidence, calibration.well_names
    blind: dict[str, Floats] = {}
    for estimator in calibration.estimators if names else ():
        blind |= estimator.blind(evidence)
    for name, kriging in recommendation.krigings.items() if names else ():
        # Where the maps are the published method's, so are the blind predictions.
        mean = blind[f"connolly_{name}"].copy()
        sd = blind.get(f"connolly_{name}_sd", np.full(len(names), np.nan)).copy()
        for row, node in enumerate(recommendation.well_nodes):
            others = kriging.without(recommendation.kriged_wells[name] == row)
            (value,), (sd[row],) = others.at(np.array([node]))
            mean[row] = positive_mean(value, sd[row])
        if name == "net_to_gross":
            mean = blind["net_pay"] / np.maximum(blind["gross"], blind["net_pay"])
        blind[name], blind[f"{name}_sd"] = mean, sd

    actual = {"net_pay": evidence.wells.net_m, "net_to_gross": evidence.wells.net_to_gross}
    estimators = {
        name: _scores(truth, blind[name], blind.get(f"{name}_sd"))
        for quantity, truth in actual.items()
        for name in sorted(blind, key=lambda name: name != quantity)
        if name.endswith(quantity) and not name.startswith("seismic")
    }
    enough = len(names) >= FEWEST_TO_JUDGE
    return {
        "wells": names,
        "net_m": actual["net_pay"],
        "net_to_gross": actual["net_to_gross"],
        "estimators": estimators,
        "enough_wells": enough,
        "not_refitted": NOT_REFITTED,
        "verdict": f"{len(names)} wells give only a rough measure of the errors."
        if enough
        else f"Too few wells ({len(names)}) to tell how good the maps or their intervals are.",
    }
