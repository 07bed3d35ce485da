"""The recommended maps: the estimators combined, then each trace's neighbours, then the wells."""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Booleans, Floats, Integers
from thinres.estimators.connolly import DOUBTFUL_FLAGS, DOUBTFUL_WIDENING, Connolly
from thinres.estimators.detuning import UNCONFIRMED_SCALE_SD
from thinres.estimators.evidence import MapSpecification
from thinres.estimators.waveform import QUANTITIES, WaveformPosterior
from thinres.mapping.blocks import Outputs
from thinres.mapping.calibration import Calibration
from thinres.mapping.combining import TraceEstimate, combine, contributions
from thinres.mapping.distribution import interval, positive_mean
from thinres.mapping.kriging import Kriging, PriorField
from thinres.mapping.lateral import correlation_length, suppress_noise
from thinres.seismic.geometry import Geometry
from thinres.seismic.quality import Quality
from thinres.ties.tie import Tie

RECOMMENDED_MAPS = {
    "net_pay": MapSpecification("m", "Net pay, true vertical"),
    "net_pay_sd": MapSpecification("m", "Standard deviation of net pay"),
    "net_pay_low": MapSpecification("m", "Net pay, 10th percentile (P90)"),
    "net_pay_high": MapSpecification("m", "Net pay, 90th percentile (P10)"),
    "net_to_gross": MapSpecification("1", "Net over true gross, first sand to last"),
    "net_to_gross_sd": MapSpecification("1", "Standard deviation of net-to-gross"),
    "gross": MapSpecification("m", "First sand to last, where there is sand; true vertical"),
    "gross_sd": MapSpecification("m", "Standard deviation of gross thickness"),
}


WORST_USABLE_TIE = 0.35
GREATEST_UNLIKE_SHARE = 0.5
"""With no better tie, or more traces unlike the pseudo-wells, the published method stands alone."""

# These are hand-set. docs/validation.md measures the intervals that they give.
MODEL_SCALE_SD = 0.1
LENGTH_SHARE = 0.8
GREATEST_WIDENING = 2.0
NOISE_REMOVED = 0.8
WELL_SD = {"net_pay": 0.3, "gross": 2.0, "net_to_gross": 0.05}
WELL_RELATIVE_SD = 0.03

Estimates = dict[str, TraceEstimate]


@dataclass(frozen=True, eq=False)
class TiedMaps:
    """An interval's maps on the whole survey, and how the recommended ones came about.

    Attributes
    ----------
    values
        ``RECOMMENDED_MAPS``, every estimator's outputs, and ``"quality"``.
    mapped
        The map of the nodes with an answer; the krigings' nodes are these in row order.
    kriged_wells
        For each quantity, the numbers of the calibration's wells that are in its kriging.
    well_nodes
        The kriging node of each of those wells.
    fallback_reason
        Why the maps are the published method's alone, with no well kriged in; None if they are not.
    """

    values: Outputs
    mapped: Booleans
    krigings: dict[str, Kriging]
    kriged_wells: dict[str, Integers]
    well_nodes: Integers
    fallback_reason: str | None


def unsupported_reason(calibration: Calibration, tie: Tie) -> str | None:
    """Why the calibration cannot support more than the published method, if it cannot."""
    if max((well.correlation for well in tie.wells), default=0) < WORST_USABLE_TIE:
        return "no well ties well enough to say what a waveform means"
    outputs = calibration.estimator(WaveformPosterior).estimate(calibration.evidence.sample)
    if (unlike := np.mean(outputs["novelty"] > 1)) > GREATEST_UNLIKE_SHARE:
        return f"{unlike:.0%} of the traces resemble no pseudo-well"
    return None


def _published(outputs: Outputs, scale_sd: float) -> Estimates:
    """Connolly's maps, less the part of their deviations that the error model holds apart."""
    estimates = {}
    for name in QUANTITIES:
        mean, sd = outputs[f"connolly_{name}"], outputs[f"connolly_{name}_sd"]
        variance = np.maximum(sd**2 - (scale_sd * mean) ** 2, sd**2 / 4)
        estimates[name] = TraceEstimate(mean, np.sqrt(variance))
    return estimates


def _widened(estimates: Estimates, quality: Integers, novelty: Floats) -> Estimates:
    """Give a doubtful trace at least the map's usual error, and then more."""
    doubtful = (
        quality & (DOUBTFUL_FLAGS | Quality.NEAR_TRACE_END | Quality.UNLIKE_PSEUDO_WELLS).value > 0
    )
    widening = np.clip(novelty, DOUBTFUL_WIDENING, GREATEST_WIDENING)
    return {
        name: TraceEstimate(
            value, np.where(doubtful, widening * np.maximum(sd, np.nanmedian(sd)), sd)
        )
        for name, (value, sd, _) in estimates.items()
    }


def _with_neighbours(estimates: Estimates, noise_share: Floats) -> Estimates:
    values, spreads, _ = zip(*estimates.values(), strict=True)
    means, sds = suppress_noise(values, spreads, spreads[0] * float(np.sqrt(noise_share[0])))
    left = np.sqrt(1 - NOISE_REMOVED * noise_share).tolist()
    return {name: TraceEstimate(means[at], left[at] * sds[at]) for at, name in enumerate(estimates)}


def _krige(
    field: PriorField, name: str, found: Floats, nodes: Integers, weights: Floats
) -> Kriging:
    well_sd = np.hypot(WELL_SD[name], WELL_RELATIVE_SD * found)
    return Kriging(field, nodes, found, well_sd / np.sqrt(weights))


def tie_to_wells(
    outputs: Outputs, geometry: Geometry, calibration: Calibration, tie: Tie, fallback: str | None
) -> TiedMaps:
    """Add the recommended maps to the estimators' own. What the wells found enters here, once.

    ``outputs`` are maps of the geometry's shape. Given a reason for ``fallback``, the recommended
    maps are Connolly's, which the wells have scaled already, and no well is kriged in.
    """
    mapped, novelty = np.isfinite(outputs["connolly_net_pay"]), outputs["novelty"]
    if fallback:
        published, scale_sd = mapped, calibration.estimator(Connolly).factor_sd
        estimates = _published(outputs, scale_sd)
    else:
        unfamiliar = np.clip(2 * (novelty - 1), 0, 1)
        unconfirmed = calibration.evidence.choices.self_calibrate
        model_sd = UNCONFIRMED_SCALE_SD if unconfirmed else MODEL_SCALE_SD
        published, scale_sd = unfamiliar > 0.5, float(np.hypot(model_sd, tie.scale_sd))
        estimates = {
            name: combine(contributions(calibration.estimators, outputs, name), unfamiliar)
            for name in QUANTITIES
        }
        estimates = _with_neighbours(
            estimates, calibration.estimator(WaveformPosterior).noise_share
        )
        estimates = _widened(estimates, outputs["quality"], novelty)

    wells = calibration.wells
    well_nodes = (np.cumsum(mapped) - 1).reshape(mapped.shape)[tuple(wells.nodes.T)]
    found = {"net_pay": wells.net_m, "gross": wells.gross_m, "net_to_gross": wells.net_to_gross}
    x, y = (each[mapped] * geometry.metres_per_unit for each in (geometry.x, geometry.y))
    length_m = LENGTH_SHARE * correlation_length(estimates["net_pay"].mean, geometry.spacing_m)
    result = outputs | {"quality": outputs["quality"].copy()}
    result["quality"][published] |= Quality.PUBLISHED_METHOD.value
    krigings: dict[str, Kriging] = {}
    kriged: dict[str, Integers] = {}
    for name, estimate in estimates.items():
        rows = np.empty(0, int) if fallback else np.flatnonzero(np.isfinite(found[name]))
        prior = PriorField(x, y, estimate.mean[mapped], estimate.sd[mapped], scale_sd, length_m)
        kriged[name] = rows
        krigings[name] = _krige(
            prior, name, found[name][rows], well_nodes[rows], wells.weights[rows]
        )
        for key, values in zip((name, f"{name}_sd"), krigings[name].everywhere(), strict=True):
            result[key] = np.full(mapped.shape, np.nan, np.float32)
            result[key][mapped] = values

    net, net_sd = result["net_pay"], result["net_pay_sd"]
    if not fallback:
        net = result["net_pay"] = positive_mean(net, net_sd)
        # Far from every pseudo-well an answer says little, whatever the wells nearby found.
        np.maximum(net_sd, np.clip(novelty - 1, 0, 1) * net, out=net_sd)
    result["net_pay_low"], result["net_pay_high"] = interval(net, net_sd)
    result["gross"] = np.maximum(result["gross"], net)
    # A mean of ratios is pulled up by the lone thin beds that a trace might be. The ratio of the
    # means is more accurate and agrees with both maps, so the third kriging gives only its spread.
    result["net_to_gross"] = net / result["gross"]
    result["net_to_gross_sd"] = np.minimum(result["net_to_gross_sd"], 0.5)
    return TiedMaps(result, mapped, krigings, kriged, well_nodes, fallback)
