"""The recommended maps: the posterior at each trace, then its neighbours, then the wells."""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Booleans, Floats, Integers
from thinres.estimators.connolly import DOUBTFUL, DOUBTFUL_WIDENING, Connolly
from thinres.estimators.detuning import UNCONFIRMED_SCALE_SD
from thinres.estimators.evidence import MapSpecification
from thinres.estimators.waveform import QUANTITIES, WaveformPosterior
from thinres.geology.statistics import WellStatistics
from thinres.mapping.distribution import interval, positive_mean
from thinres.mapping.kriging import Kriging, PriorField
from thinres.mapping.lateral import correlation_length, suppress_noise
from thinres.project.settings import Settings
from thinres.seismic.geometry import Geometry
from thinres.seismic.quality import Quality
from thinres.seismic.tie import Tie
from thinres.workflow.calibration import Calibration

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
MODEL_SCALE_SD = 0.1
LENGTH_SHARE = 0.8
PUBLISHED_SHARE = {"net_pay": 0.65, "gross": 0.65, "net_to_gross": 1.0}
ERROR_SCALE = 0.95
GROSS_RELATIVE_SD = 0.35
GREATEST_WIDENING = 2.0
NOISE_REMOVED = 0.8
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


def fallback_reason(
    project: Settings, statistics: WellStatistics, calibration: Calibration, tie: Tie
) -> str | None:
    """Why the calibration cannot support more than the published method, if it cannot."""
    evidence, rocks = calibration.evidence, project.rocks
    if project.net_pay.method == "published" or project.net_pay.calibration == "self":
        return "[net_pay] asks for it"
    only_wet = statistics.gross_m.any() and not statistics.net_m.any()
    if only_wet and rocks.source == "wells" and rocks.water_saturation is None:
        return "the wells' sand is not pay, and [rocks] does not say what pay would be like"
    if max((well.correlation for well in tie.wells), default=0) < WORST_USABLE_TIE:
        return "no well ties well enough to say what a waveform means"
    novelty = calibration.estimator(WaveformPosterior).estimate(evidence.survey)["novelty"]
    if (unlike := np.mean(novelty > 1)) > GREATEST_UNLIKE_SHARE:
        return f"{unlike:.0%} of the traces resemble no pseudo-well"
    return None


Estimates = dict[str, tuple[Floats, Floats]]


def _published(maps: dict[str, Floats], name: str) -> tuple[Floats, Floats]:
    value = maps[f"connolly_{name}"]
    return value, maps[f"connolly_{name}_sd"] if name != "gross" else GROSS_RELATIVE_SD * value


def _blended(maps: dict[str, Floats], connolly: Connolly, unlike: Floats) -> Estimates:
    """The waveform's posterior, mixed with the published method's answer.

    The published method assumes less, so it keeps a share that grows with its relative precision,
    and takes over as a trace becomes ``unlike`` the pseudo-wells. Disagreement widens the error.
    """
    estimates: Estimates = {}
    for name in QUANTITIES:
        own, own_sd = maps[f"waveform_{name}"], maps[f"waveform_{name}_sd"]
        other, other_sd = _published(maps, name)
        if name != "gross":
            # The wells are kriged in later, and must not count twice.
            other = other * (connolly.pseudo_factor / connolly.factor)
        share = PUBLISHED_SHARE[name] * own_sd**2 / (own_sd**2 + other_sd**2)
        share += unlike * (1 - share)
        variance = (1 - unlike) * (ERROR_SCALE * own_sd) ** 2 + unlike * other_sd**2
        variance += share * (1 - share) * (own - other) ** 2
        estimates[name] = own + share * (other - own), np.sqrt(variance)
    return estimates


def _widened(estimates: Estimates, quality: Integers, novelty: Floats) -> Estimates:
    """Give a doubtful trace at least the map's usual error, and then more."""
    doubtful = quality & (DOUBTFUL | Quality.NEAR_TRACE_END | Quality.UNLIKE_PSEUDO_WELLS).value > 0
    widening = np.clip(novelty, DOUBTFUL_WIDENING, GREATEST_WIDENING)
    return {
        name: (value, np.where(doubtful, widening * np.maximum(sd, np.nanmedian(sd)), sd))
        for name, (value, sd) in estimates.items()
    }


def _with_neighbours(estimates: Estimates, noise_share: Floats) -> Estimates:
    values, spreads = zip(*estimates.values(), strict=True)
    means, sds = suppress_noise(values, spreads, spreads[0] * float(np.sqrt(noise_share[0])))
    left = np.sqrt(1 - NOISE_REMOVED * noise_share).tolist()
    return {name: (means[at], left[at] * sds[at]) for at, name in enumerate(estimates)}


def recommend(
    maps: dict[str, Floats],
    quality: Integers,
    geometry: Geometry,
    calibration: Calibration,
    tie: Tie,
    fallback: bool,
) -> Recommendation:
    """Combine the trace-by-trace maps. With ``fallback`` they are Connolly's, untouched."""
    mapped, connolly = np.isfinite(maps["connolly_net_pay"]), calibration.estimator(Connolly)
    if fallback:
        published, scale_sd = mapped, connolly.factor_sd
        # The doubt about the scale is in the published deviations; the error model holds it apart.
        estimates = {
            name: (value, np.sqrt(np.maximum(sd**2 - (scale_sd * value) ** 2, sd**2 / 4)))
            for name in QUANTITIES
            for value, sd in [_published(maps, name)]
        }
    else:
        doubt = UNCONFIRMED_SCALE_SD if connolly.self_calibrated else MODEL_SCALE_SD
        unlike = np.clip(2 * (maps["novelty"] - 1), 0, 1)
        published, scale_sd = unlike > 0.5, float(np.hypot(doubt, tie.scale_sd))
        noise_share = calibration.estimator(WaveformPosterior).noise_share
        estimates = _with_neighbours(_blended(maps, connolly, unlike), noise_share)
        estimates = _widened(estimates, quality, maps["novelty"])

    wells = calibration.evidence.wells
    rows, columns = calibration.well_nodes[: 0 if fallback else None].T
    well_nodes = (np.cumsum(mapped) - 1).reshape(mapped.shape)[rows, columns]
    found = {"net_pay": wells.net_m, "gross": wells.gross_m, "net_to_gross": wells.net_to_gross}
    x, y = (each[mapped] * geometry.metres_per_unit for each in (geometry.x, geometry.y))
    length = LENGTH_SHARE * correlation_length(estimates["net_pay"][0], geometry.spacing_m)
    result, krigings = {}, {}
    kriged: dict[str, Integers] = {}
    for name, (value, sd) in estimates.items():
        known = kriged[name] = np.flatnonzero(np.isfinite(found[name][: len(well_nodes)]))
        well_sd = np.hypot(WELL_SD[name], WELL_RELATIVE_SD * found[name][known])
        krigings[name] = Kriging(
            PriorField(x, y, value[mapped], sd[mapped], scale_sd, length),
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
        # Far from every pseudo-well an answer says little, whatever the wells nearby found.
        np.maximum(net_sd, np.clip(maps["novelty"] - 1, 0, 1) * net, out=net_sd)
    result["net_pay_low"], result["net_pay_high"] = interval(net, net_sd)
    result["gross"] = np.maximum(result["gross"], net)
    # A mean of ratios is pulled up by the lone thin beds that a trace might be. The ratio of the
    # means is more accurate and agrees with both maps, so the third kriging gives only its spread.
    result["net_to_gross"] = net / result["gross"]
    result["net_to_gross_sd"] = np.minimum(result["net_to_gross_sd"], 0.5)
    return Recommendation(result, mapped, published, krigings, well_nodes, kriged)
