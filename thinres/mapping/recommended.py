"""The recommended maps: the estimators combined, then each trace's neighbours, then the wells."""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Booleans, Floats
from thinres.estimators.connolly import Connolly
from thinres.estimators.evidence import PAY_THRESHOLD_M, MapSpecification
from thinres.estimators.waveform import QUANTITIES
from thinres.geology.facies import Facies
from thinres.mapping.blocks import Outputs
from thinres.mapping.calibration import Calibration
from thinres.mapping.combining import combine
from thinres.mapping.distribution import Censored, interval
from thinres.mapping.kriging import Kriging, PriorField
from thinres.mapping.weighting import ErrorModel, Places
from thinres.mapping.well_tying import (
    TiedField,
    as_gross,
    as_thickness,
    error_models,
    familiarity,
    findings,
    tie_quantities,
)
from thinres.seismic.geometry import Geometry
from thinres.seismic.neighbours import Neighbourhood
from thinres.seismic.quality import Quality
from thinres.seismic.survey import Interval

RECOMMENDED_MAPS = {
    "net_pay": MapSpecification("m", "Net pay, true vertical"),
    "net_pay_sd": MapSpecification("m", "Standard deviation of net pay"),
    "net_pay_low": MapSpecification("m", "Net pay, 10th percentile (P90)"),
    "net_pay_high": MapSpecification("m", "Net pay, 90th percentile (P10)"),
    "probability_of_pay": MapSpecification("1", "Probability of more than 0.5 m of net pay"),
    "wells_only_net_pay": MapSpecification("m", "Net pay from the wells and horizons alone"),
    "net_to_gross": MapSpecification("1", "Net over true gross, first sand to last"),
    "net_to_gross_sd": MapSpecification("1", "Standard deviation of net-to-gross"),
    "gross": MapSpecification("m", "First sand to last; true vertical"),
    "gross_sd": MapSpecification("m", "Standard deviation of gross thickness"),
}
POSTERIOR, WELLS_ONLY, PUBLISHED = "posterior", "wells_only", "published"
WORST_USABLE_TIE = 0.45
"""With a free shift and phase, the wrong trace ties at about 0.35. Stacks under this say little."""
GREATEST_UNLIKE_SHARE = 0.5
LEAST_TELLING_SHARE = 0.15
"""Of the interval. Less of other rocks than this is a stray streak, and no guide to the sand."""
TRUNCATED_WIDENING = 1.25
"""The factor on the error of a trace that ends near the reservoir."""
NODES_AT_ONCE = 50_000


@dataclass(frozen=True)
class Basis:
    """What ``net_pay`` rests on, and why, if that is not the posterior."""

    method: str = POSTERIOR
    reason: str | None = None


@dataclass(frozen=True, eq=False)
class TiedMaps:
    """An interval's maps on the whole survey, and how the recommended ones came about.

    Attributes
    ----------
    values
        ``RECOMMENDED_MAPS``, every estimator's outputs, and ``"quality"``.
    mapped
        The map of the nodes with an answer; ``prior`` has these in row order.
    prior, kriging, errors
        Net pay before the wells, its conditioning on them, and the model behind both.
    """

    values: Outputs
    mapped: Booleans
    prior: PriorField
    kriging: Kriging
    errors: ErrorModel
    basis: Basis


def choose_basis(calibration: Calibration, no_contrast: bool) -> Basis:
    """The wells alone where amplitudes say little; the published method if no well is mapped.

    A sand with ``no_contrast`` can still be followed by the streaks and coals that go with it.
    """
    plain = [calibration.field.stratigraphy.rock(each) for each in (Facies.SHALE, Facies.PAY_SAND)]
    other_rocks = 1 - sum(rock.share for rock in plain if rock)
    sample = calibration.evidence.sample
    unlike = np.mean(calibration.estimators[0].estimate(sample)["novelty"] > 1)
    best = max(stack.correlation for stack in calibration.field.recording.stacks)
    if best < WORST_USABLE_TIE:
        reason = "the wells do not tie well enough to say what a waveform means"
    elif no_contrast and other_rocks < LEAST_TELLING_SHARE:
        reason = "the sand has the impedance of shale in every stack"
    elif unlike > GREATEST_UNLIKE_SHARE:
        reason = f"{unlike:.0%} of the traces resemble no pseudo-well"
    else:
        return Basis()
    return Basis(WELLS_ONLY if calibration.wells.names else PUBLISHED, reason)


def smooth_maps(maps: list[Floats], mapped: Booleans, top_ms: Floats, geometry: Geometry) -> Floats:
    """``(maps, mapped nodes)``: each averaged with its neighbours on the same side of a fault."""
    neighbourhood, nodes = Neighbourhood.of(geometry), np.flatnonzero(mapped)
    smooth = np.empty((len(maps), len(nodes)), np.float32)
    for start in range(0, len(nodes), NODES_AT_ONCE):
        rows = slice(start, start + NODES_AT_ONCE)
        found, near = neighbourhood.around(nodes[rows], mapped)
        values = np.column_stack([each.take(found) for each in maps])
        smooth[:, rows] = neighbourhood.average(values, near, top_ms.take(found)[:, None]).T
    return smooth


def _places(
    outputs: Outputs, horizons: Interval, geometry: Geometry, calibration: Calibration
) -> dict[str, Places]:
    """The seismic's estimate of each quantity at the mapped nodes."""
    assert horizons.top is not None and horizons.base is not None
    mapped = np.isfinite(outputs["novelty"])
    familiar = familiarity(outputs["novelty"])
    estimates = [
        each for name in QUANTITIES for each in combine(calibration.estimators, outputs, name)
    ]
    # A trace unlike the pseudo-wells lends its neighbours nothing but its isochron.
    lent = [each * (familiar + 1e-3) for each in estimates]
    isochron, share, *smooth = smooth_maps(
        [horizons.base - horizons.top, familiar + 1e-3, *lent], mapped, horizons.top, geometry
    )
    x, y = geometry.positions_m(mapped)
    cut = outputs["quality"][mapped] & Quality.NEAR_TRACE_END.value > 0
    widening = np.where(cut, np.float32(TRUNCATED_WIDENING), np.float32(1)) / share
    return {
        name: Places(x, y, mean / share, sd * widening, isochron, familiar[mapped])
        for name, mean, sd in zip(QUANTITIES, smooth[::2], smooth[1::2], strict=True)
    }


def _published(
    outputs: Outputs, places: Places, name: str, scale_sd: float, length_m: float
) -> TiedField:
    """Connolly's map, which the wells have scaled already, with a model of its errors."""
    mapped = np.isfinite(outputs["novelty"])
    mean, sd = (outputs[f"connolly_{name}{end}"][mapped] for end in ("", "_sd"))
    rest = np.sqrt(np.maximum(sd**2 - (scale_sd * mean) ** 2, sd**2 / 4))
    # As in the method's own deviations, about a third of the rest is common to the map.
    shared = np.column_stack([scale_sd * mean, 0.6 * rest])
    prior = PriorField(places.x, places.y, mean, shared, 0.7 * rest, 0.39 * rest, length_m)
    nothing = np.empty(0)
    return TiedField(mean, sd, prior, Kriging(prior.take(slice(0)), nothing, nothing))


def tie_to_wells(
    outputs: Outputs, horizons: Interval, geometry: Geometry, calibration: Calibration, basis: Basis
) -> TiedMaps:
    """Add the recommended maps to the estimators' own. What the wells found enters here, once.

    ``outputs`` are maps of the geometry's shape.
    """
    mapped, wells = np.isfinite(outputs["novelty"]), calibration.wells
    places = _places(outputs, horizons, geometry, calibration)
    rows = wells.rows_among(mapped)
    found = {name: findings(wells, places[name].take(rows), name) for name in QUANTITIES}
    errors, alone = error_models(
        found["net_pay"],
        calibration.estimators,
        calibration.field,
        calibration.evidence.sample,
        geometry,
    )
    errors = alone if basis.method == WELLS_ONLY else errors
    tied = tie_quantities(places, found, errors, alone)
    if basis.method == PUBLISHED:
        scale_sd = calibration.estimator(Connolly).factor_sd
        for name in QUANTITIES:
            tied[name] = _published(outputs, places[name], name, scale_sd, errors.length_m)

    room_m = calibration.field.room_m(places["net_pay"].isochron_ms)
    net, net_sd = tied["net_pay"].mean, tied["net_pay"].sd
    if basis.method != PUBLISHED:
        net, net_sd = as_thickness(net, net_sd, room_m)
    distribution, gross = Censored.of(net, net_sd), as_gross(net, tied)
    low, high = interval(distribution)
    only = tied.get("wells_only_net_pay")
    recommended = {
        "net_pay": net,
        "net_pay_sd": net_sd,
        "net_pay_low": low,
        # Where pay is less likely than one in ten, the percentile is zero and the mean is not.
        "net_pay_high": np.maximum(high, net),
        "probability_of_pay": distribution.exceedance(PAY_THRESHOLD_M),
        "wells_only_net_pay": as_thickness(only.mean, only.sd, room_m)[0] if only else np.nan,
        # The ratio of the means agrees with both maps, so the third kriging gives only a spread.
        "net_to_gross": net / gross,
        "net_to_gross_sd": np.minimum(tied["net_to_gross"].sd, 0.5),
        "gross": gross,
        "gross_sd": tied["gross"].sd,
    }
    values = outputs | {name: np.full(mapped.shape, np.nan, np.float32) for name in recommended}
    for name, each in recommended.items():
        values[name][mapped] = each
    flag = np.uint16(Quality.PUBLISHED_METHOD.value * (basis.method == PUBLISHED))
    values["quality"] = outputs["quality"] | flag * mapped
    return TiedMaps(values, mapped, tied["net_pay"].prior, tied["net_pay"].kriging, errors, basis)
