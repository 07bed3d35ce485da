"""The recommended maps: the posterior at each trace, then its neighbours, then the wells."""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Booleans, Floats, Integers
from thinres.estimators.connolly import Connolly
from thinres.estimators.detuning import SCALE_DOUBT
from thinres.estimators.distribution import NINETIETH, positive_mean, quantile
from thinres.estimators.evidence import MapSpecification
from thinres.estimators.kriging import Field, Kriging
from thinres.estimators.lateral import correlation_length, suppress_noise
from thinres.estimators.waveform import QUANTITIES, WaveformPosterior
from thinres.seismic.geometry import Geometry
from thinres.wells.tie import Tie
from thinres.workflow.calibration import Calibration
from thinres.workflow.project import Project

RECOMMENDED_MAPS = {
    "net_pay": MapSpecification("m", "Net pay, true vertical"),
    "net_pay_sd": MapSpecification("m", "Standard deviation of net pay"),
    "net_pay_low": MapSpecification("m", "Net pay, 10th percentile (P90)"),
    "net_pay_high": MapSpecification("m", "Net pay, 90th percentile (P10)"),
    "net_to_gross": MapSpecification("1", "Net over true gross, first sand to last"),
    "net_to_gross_sd": MapSpecification("1", "Standard deviation of net-to-gross"),
    "gross": MapSpecification("m", "True vertical thickness from first sand to last"),
    "gross_sd": MapSpecification("m", "Standard deviation of gross thickness"),
}
WORST_USABLE_TIE = 0.35
GREATEST_UNLIKE_SHARE = 0.5
MODEL_SCALE_SD = 0.06
LENGTH_SHARE = 0.6
ERROR_SCALE = 1.0
WELL_SD = {"net_pay": 0.3, "gross": 2.0, "net_to_gross": 0.05}
WELL_RELATIVE_SD = 0.03


@dataclass(frozen=True, eq=False)
class Recommendation:
    """``RECOMMENDED_MAPS``, and how they came about.

    Attributes
    ----------
    mapped
        The map of the nodes with an answer; the krigings' nodes are these in row order.
    published
        The map of the traces whose answer is mostly the published method's.
    well_nodes
        The node of each of the calibration's wells; empty if the wells were not kriged.
    kriged_wells
        For each quantity, the numbers of the wells in its kriging.
    """

    maps: dict[str, Floats]
    mapped: Booleans
    published: Booleans
    krigings: dict[str, Kriging]
    well_nodes: Integers
    kriged_wells: dict[str, Integers]


def fallback_reason(project: Project, calibration: Calibration, tie: Tie) -> str | None:
    """Why the calibration cannot support more than the published method, if it cannot."""
    evidence = calibration.evidence
    if project.net_pay.method == "published":
        return "[net_pay] asks for it"
    if evidence.choices.self_calibrate:
        cause = "[net_pay] asks for it" if evidence.wells.net_m.any() else "no mapped well has pay"
        return (
            f"it is self-calibrated ({cause}), which takes the brightest traces for clean sand "
            "and tends to overstate net pay"
        )
    if max((well.correlation for well in tie.wells), default=0) < WORST_USABLE_TIE:
        return "no well ties well enough to say what a waveform means"
    novelty = calibration.estimator(WaveformPosterior).estimate(evidence.survey)["novelty"]
    if (unlike := np.mean(novelty > 1)) > GREATEST_UNLIKE_SHARE:
        return f"{unlike:.0%} of the traces resemble no pseudo-well"
    return None


def _trace_by_trace(maps: dict[str, Floats], published: Floats) -> dict[str, tuple[Floats, Floats]]:
    """Each quantity's mean and deviation, with a ``published`` share of Connolly's in it."""
    widening = np.maximum(maps["novelty"], 1)
    estimates = {}
    for name in QUANTITIES:
        own, own_sd = maps[f"waveform_{name}"], ERROR_SCALE * maps[f"waveform_{name}_sd"]
        other = maps[f"connolly_{name}"]
        other_sd = maps.get(f"connolly_{name}_sd", 0.35 * other)
        variance = (1 - published) * own_sd**2 + published * other_sd**2
        variance += published * (1 - published) * (own - other) ** 2
        estimates[name] = (
            own + published * (other - own),
            np.minimum(widening, 2) * np.sqrt(variance),
        )
    return estimates


def recommend(
    maps: dict[str, Floats], geometry: Geometry, calibration: Calibration, tie: Tie, fallback: bool
) -> Recommendation:
    """Combine the trace-by-trace maps. With ``fallback`` they are Connolly's, untouched."""
    mapped = np.isfinite(maps["connolly_net_pay"])
    published = (
        np.ones(mapped.shape, "f4") if fallback else np.clip(2 * (maps["novelty"] - 1), 0, 1)
    )
    estimates = _trace_by_trace(maps, published)
    if fallback:
        factor_sd = calibration.estimator(Connolly).factor_sd
        scale_sd = min(factor_sd, SCALE_DOUBT)
        value, sd = maps["connolly_net_pay"], maps["connolly_net_pay_sd"]
        estimates["net_pay"] = (
            value,
            np.sqrt(np.maximum(sd**2 - (scale_sd * value) ** 2, sd**2 / 4)),
        )
    else:
        scale_sd = float(np.hypot(MODEL_SCALE_SD, tie.scale_sd))
        noise_share = calibration.estimator(WaveformPosterior).noise_share
        values, spreads = zip(*estimates.values(), strict=True)
        smooth = suppress_noise([*values, *spreads], spreads[0] * np.sqrt(noise_share[0]))
        estimates = {
            name: (
                smooth[index],
                smooth[index + len(values)] * np.sqrt(1 - 0.5 * noise_share[index]),
            )
            for index, name in enumerate(estimates)
        }

    wells = calibration.evidence.wells
    rows, columns = calibration.well_nodes[: 0 if fallback else None].T
    well_nodes = (np.cumsum(mapped) - 1).reshape(mapped.shape)[rows, columns]
    found = {"net_pay": wells.net_m, "gross": wells.gross_m, "net_to_gross": wells.net_to_gross}
    x, y = (each[mapped] * geometry.metres_per_unit for each in (geometry.x, geometry.y))
    length = LENGTH_SHARE * correlation_length(estimates["net_pay"][0], geometry.spacing_m)
    result, krigings, kriged = {}, {}, {}
    for name, (value, sd) in estimates.items():
        known = kriged[name] = np.flatnonzero(np.isfinite(found[name][: len(well_nodes)]))
        well_sd = np.hypot(WELL_SD[name], WELL_RELATIVE_SD * found[name][known])
        krigings[name] = Kriging(
            Field(x, y, value[mapped], sd[mapped], scale_sd, length),
            well_nodes[known],
            found[name][known],
            well_sd / np.sqrt(calibration.evidence.well_weights[known]),
        )
        for key, values in zip((name, f"{name}_sd"), krigings[name].everywhere(), strict=True):
            result[key] = np.full(mapped.shape, np.nan, np.float32)
            result[key][mapped] = values

    net, net_sd = result["net_pay"], result["net_pay_sd"]
    if not fallback:
        net = result["net_pay"] = positive_mean(net, net_sd)
    result["net_pay_low"] = quantile(net, net_sd, -NINETIETH)
    result["net_pay_high"] = quantile(net, net_sd, NINETIETH)
    result["gross"] = np.maximum(result["gross"], net)
    result["net_to_gross"] = np.clip(result["net_to_gross"], 0, 1)
    result["net_to_gross_sd"] = np.minimum(result["net_to_gross_sd"], 0.5)
    return Recommendation(result, mapped, mapped & (published > 0.5), krigings, well_nodes, kriged)
