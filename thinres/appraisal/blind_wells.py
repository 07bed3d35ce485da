"""Each well in turn left out of the scaling and the kriging, and predicted by every estimator."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from thinres.arrays import Booleans, Floats
from thinres.estimators.evidence import Estimator, Evidence
from thinres.mapping.calibration import Calibration
from thinres.mapping.distribution import interval, positive_mean
from thinres.mapping.recommended import TiedMaps

FEWEST_TO_JUDGE = 4


NOT_REFITTED = (
    "The left-out well still took part in the wavelet, the rock and bed statistics and the "
    "pseudo-wells' surroundings, so these errors are somewhat optimistic."
)


@dataclass(frozen=True, eq=False)
class BlindScores:
    """One map's predictions at the wells. An error is the prediction less what the well found.

    ``wells`` counts those with an error. Where the map has a deviation, ``low`` and ``high`` bound
    each 80% interval, and ``hit`` says whether it holds what the well found.
    """

    predicted: Floats
    error: Floats
    rms_error: float
    wells: int
    sd: Floats | None = None
    low: Floats | None = None
    high: Floats | None = None
    hit: Booleans | None = None
    hits: int | None = None

    @property
    def excess(self) -> float:
        """The RMS of the errors over the RMS of their deviations; ideally one."""
        promised = 0.0 if self.sd is None else np.nansum(self.sd**2)
        return float(np.sqrt(np.nansum(self.error**2) / promised)) if promised else 0.0


class BlindWells(NamedTuple):
    """What the mapped wells found, and the scores by map name. Every array follows ``wells``."""

    wells: tuple[str, ...]
    net_m: Floats
    net_to_gross: Floats
    estimators: dict[str, BlindScores]
    enough_wells: bool
    not_refitted: str
    verdict: str


def score(found: Floats, mean: Floats, sd: Floats | None) -> BlindScores:
    error = mean - found
    known = error[np.isfinite(error)]
    rms = float(np.sqrt(np.mean(known**2))) if len(known) else np.nan
    if sd is None:
        return BlindScores(mean, error, rms, len(known))
    low, high = interval(mean, sd)
    hit = (low <= found) & (found <= high)
    return BlindScores(mean, error, rms, len(known), sd, low, high, hit, int(hit.sum()))


def _left_out(estimator: Estimator, evidence: Evidence) -> dict[str, Floats]:
    """An estimator's outputs at each well, given only the other wells."""
    wells, rows = evidence.wells, []
    for number in range(len(wells.names)):
        blind = estimator.with_wells(replace(evidence, wells=wells.without(number)))
        rows.append(blind.estimate(wells.traces.take(slice(number, number + 1))))
    return {name: np.concatenate([row[name] for row in rows]) for name in rows[0]}


def _predictions(calibration: Calibration, maps: TiedMaps) -> dict[str, Floats]:
    blind: dict[str, Floats] = {}
    for estimator in calibration.estimators:
        blind |= _left_out(estimator, calibration.evidence)
    for name, kriging in maps.krigings.items():
        # Where the maps are the published method's, so are the blind predictions.
        mean, sd = blind[f"connolly_{name}"].copy(), blind[f"connolly_{name}_sd"].copy()
        if not maps.fallback_reason:
            for row, node in enumerate(maps.well_nodes):
                others = kriging.without(maps.kriged_wells[name] == row)
                (value,), (sd[row],) = others.at(np.array([node]))
                mean[row] = positive_mean(value, sd[row])
        blind[name], blind[f"{name}_sd"] = mean, sd
    blind["net_to_gross"] = blind["net_pay"] / np.maximum(blind["gross"], blind["net_pay"])
    return blind


def blind_wells(calibration: Calibration, maps: TiedMaps) -> BlindWells:
    """Score every output whose name ends in ``net_pay``, or in a true ``net_to_gross``."""
    wells, count = calibration.wells, len(calibration.wells.names)
    blind = _predictions(calibration, maps) if count else {}
    scores = {
        name: score(found, blind[name], blind.get(f"{name}_sd"))
        for quantity, found in (("net_pay", wells.net_m), ("net_to_gross", wells.net_to_gross))
        for name in sorted(blind, key=lambda name: name != quantity)
        if name.endswith(quantity) and name != "seismic_net_to_gross"
    }
    enough = count >= FEWEST_TO_JUDGE
    verdict = f"{count} wells give only a rough measure of the errors."
    if not enough:
        verdict = f"Too few wells ({count}) to tell how good the maps or their intervals are."
    return BlindWells(
        wells.names, wells.net_m, wells.net_to_gross, scores, enough, NOT_REFITTED, verdict
    )
