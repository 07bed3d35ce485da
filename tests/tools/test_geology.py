"""Beds, chains, rocks and layers, against closed forms, published values and other libraries."""

import numpy as np
import pytest
import tmm
import xarray
from scipy import stats
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from sklearn.model_selection import StratifiedKFold, cross_val_score

from thinres import InputError, tools

MEAN = np.array([2800.0, 1400.0, 2250.0])
COVARIANCE = np.array([[1, 0.8, 0.5], [0.8, 1, 0.3], [0.5, 0.3, 1]]) * np.outer(*[[90, 60, 40]] * 2)
ROCKS = np.random.default_rng(0).multivariate_normal(MEAN, COVARIANCE, 2000).T
ROCKS.flags.writeable = False
VP, VS, DENSITY = ROCKS
CYCLE = np.array([[0.6, 0.35, 0.05], [0.05, 0.7, 0.25], [0.15, 0.05, 0.8]])


def log(values, step_m=0.5):
    return xarray.DataArray(values, {"depth": 2000 + step_m * np.arange(len(values))})


@pytest.mark.parametrize(
    ("law", "truth", "parameters"),
    [
        ("power_law", stats.pareto(1.3, scale=0.5), {"exponent": 1.3}),
        ("log_normal", stats.lognorm(0.7, scale=2), {"median_m": 2, "log_sd": 0.7}),
        ("exponential", stats.expon(scale=3), {"mean_excess_m": 3}),
    ],
)
def test_each_bed_law_is_recognised(law, truth, parameters):
    beds = xarray.DataArray(np.append(truth.ppf(np.arange(0.5, 999) / 999), np.nan), dims="bed")
    fit = tools.fit_bed_law(beds, resolution_m=0.5)
    assert fit.law == law == min(fit.scores, key=fit.scores.get)
    assert fit.parameters == pytest.approx(parameters, rel=0.02)
    expected = (beds.copy(data=truth.sf(beds)) / truth.sf(0.5)).where(beds >= 0.5)
    xarray.testing.assert_allclose(fit.exceedance, expected, atol=0.005)
    assert tools.fit_bed_law(beds, resolution_m=0.5, law="power_law").law == "power_law"


def test_transitions_read_upward_and_stop_at_gaps_and_wells():
    wells = [[7, 7, 3, 0, 0, np.nan, 7], [0, 7, 7, 7, 3, 3, 0]]
    depth = np.round(2000 + 0.1524 * np.arange(7), 2)
    facies = xarray.DataArray(wells, {"well": ["A", "B"], "DEPT": depth}).T
    chain = tools.count_transitions(facies)
    assert chain.codes.to_numpy().tolist() == [0, 3, 7]
    assert chain.counts.to_numpy().tolist() == [[1, 2, 0], [0, 1, 2], [1, 0, 3]]
    assert chain.mean_thickness_m.sel(facies=7) == pytest.approx(4 * 0.1524, rel=0.01)
    embedded = tools.count_transitions([wells[0][:5], wells[1]], step_m=0.1524, embedded=True)
    assert embedded.matrix[0] == pytest.approx([0, 2.25 / 2.5, 0.25 / 2.5])


def test_simulated_logs_give_their_matrix_back_with_its_labels():
    matrix = xarray.DataArray(CYCLE, {"below": [1, 4, 9], "above": [1, 4, 9]})
    logs = tools.simulate_facies(matrix.T, step_m=0.5, gross_m=100, well_count=300, seed=0)
    assert logs.sizes == {"well": 300, "depth_m": 200}
    chain = tools.count_transitions(logs)
    xarray.testing.assert_allclose(chain.matrix, matrix, atol=0.015)
    assert chain.shares.to_numpy() == pytest.approx(np.linalg.matrix_power(CYCLE, 99)[0], abs=0.015)


def test_the_published_matrix_has_its_sand_share():
    matrix = np.full((4, 4), 0.55 / 3)
    matrix[:2, 3] = matrix[2:, 0] = 0.45
    logs = tools.simulate_facies(matrix, step_m=0.5, gross_m=150, well_count=100, seed=1)
    assert (logs == 0).mean() == pytest.approx(0.317, abs=0.008)


def test_embedded_logs_are_stationary_from_their_top():
    given = {"step_m": 0.1, "gross_m": 8, "well_count": 3000, "mean_thickness_m": [1, 4]}
    logs = tools.simulate_facies([[0, 1], [1, 0]], seed=0, **given)
    assert logs.mean(axis=0)[[0, -1]] == pytest.approx(0.8, abs=0.025)
    assert np.abs(np.diff(logs)).mean() == pytest.approx(
        2 * 0.2 * 0.8 * -np.expm1(-0.125), rel=0.03
    )


def test_a_rock_has_the_logs_moments_without_bad_hole_and_draws_keep_them():
    density = np.append(DENSITY, [1300, np.nan])
    vp, vs = (log(np.append(curve, curve[:2])) for curve in (VP, VS))
    rock = tools.fit_rock_distribution(vp, vs, density, vshale=abs(vs - 1400) / 600)
    assert rock.properties == ("vp_m_s", "vs_m_s", "density_kg_m3", "vshale")
    assert rock.mean.sel(property="density_kg_m3") == pytest.approx(DENSITY.mean())
    assert rock.covariance[:3, :3].to_numpy() == pytest.approx(np.cov(ROCKS))
    draws = rock.draw(20_000, seed=0)
    assert np.cov(draws.T[:3]) == pytest.approx(np.cov(ROCKS), rel=0.08)
    assert draws.mean("draw").to_numpy()[:3] == pytest.approx(MEAN, rel=0.003)
    assert draws.sel(property="vshale").min() == 0


@pytest.mark.parametrize(
    "draw",
    [
        lambda seed: tools.simulate_facies(CYCLE, step_m=1, gross_m=50, seed=seed),
        lambda seed: tools.fit_rock_distribution(*ROCKS).draw(9, seed=seed),
        lambda seed: tools.backus_reflectivity(VP, DENSITY, 3000, 2400, seed=seed).draws,
    ],
)
def test_a_seed_or_its_generator_repeats_the_draws(draw):
    assert np.array_equal(draw(5), draw(np.random.default_rng(5)))
    assert not np.array_equal(draw(5), draw(6))
    with pytest.raises(InputError, match="seed"):
        draw(0.5)


def test_backus_reflectivity_has_the_reference_velocity():
    curves = tools.backus_reflectivity(2600, 2100, 3000, 2400, fraction_count=6)
    packet, shale = 2799.717281 * 2280, 3000 * 2400
    assert curves.sand_fraction[2] == pytest.approx(0.4)
    assert curves.mean[2] == pytest.approx((packet - shale) / (packet + shale))


def test_all_sand_reflects_as_the_logs_pairs_do():
    curves = tools.backus_reflectivity(log(VP), DENSITY, 3000, 2400, draw_count=20_000, seed=0)
    each = (VP * DENSITY - 7.2e6) / (VP * DENSITY + 7.2e6)
    found = [curve.sel(sand_fraction=1) for curve in (curves.low, curves.median, curves.high)]
    assert np.array(found) == pytest.approx(np.percentile(each, [10, 50, 90]), abs=0.001)
    assert curves.draws.sizes == {"draw": 20_000, "sand_fraction": 21}


def test_separability_matches_scikit_learn_and_the_closed_form():
    is_pay = np.arange(2000) < 1000
    points = np.column_stack([(VP - 2800) / 90 + 2 * is_pay, (VS / 1400 - 1) * (9 + 30 * is_pay)])
    expected = [
        1 - cross_val_score(model, points, is_pay, cv=StratifiedKFold(5)).mean()
        for model in (LinearDiscriminantAnalysis(), QuadraticDiscriminantAnalysis())
    ]
    first, second, flags = (log(np.append(each, 1.0)) for each in (*points.T, is_pay))
    errors = tools.separability(first, second, is_pay=flags.where(flags.depth < 3000))
    assert [errors.linear_error, errors.quadratic_error] == pytest.approx(expected, abs=1e-9)
    alone = tools.separability(points[:, 0], is_pay=is_pay)
    assert alone.bayes_error == pytest.approx(stats.norm.cdf(-1), abs=0.02)


def test_the_order_of_dimensions_changes_no_error_and_no_draw():
    vp, density = (
        xarray.DataArray(v.reshape(4, -1), dims=("well", "depth")) for v in (VP, DENSITY)
    )
    is_pay = density > 2250
    assert tools.separability(vp.T, is_pay=is_pay) == tools.separability(VP, is_pay=DENSITY > 2250)
    one, other = (tools.backus_reflectivity(v, density, 3000, 2400, seed=0) for v in (vp, vp.T))
    assert one.draws.equals(other.draws)


def test_kennett_has_the_reference_value_and_its_delay():
    rocks = [2900, 3850, 5200], [2400, 2320, 2540]
    expected = 0.231755534072589 - 0.153647626296464j
    assert tools.kennett_response(*rocks, [0, 10, np.inf], frequency_hz=30) == pytest.approx(
        expected
    )
    delayed = tools.kennett_response(*rocks, [[29, 10, 0], [0, 10, 0]], frequency_hz=30)
    assert delayed == pytest.approx([expected * np.exp(-2j * np.pi * 30 * 0.02), expected])


def test_labelled_stacks_match_tmm():
    vp = xarray.DataArray(VP[:60].reshape(20, 3).copy(), dims=("layer", "model"))
    vp[4, 2] = np.nan
    density = xarray.DataArray(DENSITY[:20], dims="layer")
    thickness = density.copy(data=np.arange(20) / 2)
    response = tools.kennett_response(vp, density, thickness, frequency_hz=[12, 47])
    index = (vp[:, 1] * density / (vp[0, 1] * density[0])).to_numpy()
    lengths = np.r_[np.inf, (thickness / vp[:, 1] / index)[1:-1], np.inf]
    expected = -np.conj(tmm.coh_tmm("s", index, lengths, 0, 1 / 47)["r"])
    assert response.sel(model=1, frequency_hz=47).item() == pytest.approx(expected)
    assert np.isnan(response).all("frequency_hz").to_numpy().tolist() == [0, 0, 1]


def test_elastic_impedance_steps_as_zoeppritz_reflects():
    """The reference is exact, and the projection is for small contrasts."""
    chi = np.arctan(np.sin(np.radians(20)) ** 2)
    rocks = log([3000, 2600]), log([1400, 1500]), log([2400, 2100])
    impedance = tools.extended_elastic_impedance(*rocks, chi_deg=[0, np.degrees(chi)])
    assert impedance.sel(chi_deg=0).to_numpy() == pytest.approx([7.2e6, 5.46e6])
    step = np.log(impedance[1, 1] / impedance[0, 1]).item()
    assert step / 2 / np.cos(chi) == pytest.approx(-0.145839230688, abs=0.003)


def test_a_stated_reference_makes_separate_calls_comparable():
    given = {"chi_deg": 90, "reference": (3000, 1500, 2400), "k": 0.25}
    impedance = tools.extended_elastic_impedance([2700, 2700], [1200, np.nan], 2000, **given)
    expected = 7.2e6 * 0.9 * 0.8**-2 * (2000 / 2400) ** -1
    assert impedance == pytest.approx([expected, np.nan], nan_ok=True)


def simulate(matrix, **changes):
    return tools.simulate_facies(matrix, **{"step_m": 0.5, "gross_m": 20} | changes)


def elastic(vp=VP, vs=VS, density=DENSITY, **changes):
    return tools.extended_elastic_impedance(vp, vs, density, **{"chi_deg": 20} | changes)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: tools.fit_bed_law([1, 2, 3, 4, 0.1], resolution_m=0.3), "4 beds"),
        (lambda: tools.fit_bed_law([1, 2, 3, 4, 5, -999.25], resolution_m=0.3), "negative"),
        (lambda: tools.fit_bed_law([1, 2, 3, 4, 5], resolution_m=0), "above zero"),
        (lambda: tools.fit_bed_law([1, 2, 3, 4, 5], resolution_m=1, law="normal"), "log_normal"),
        (lambda: tools.fit_bed_law([], resolution_m=1), "empty"),
        (lambda: tools.fit_bed_law(log(VP).assign_attrs(units="FT"), resolution_m=1), "to m"),
        (lambda: tools.count_transitions([0, 1, 1]), "Give step_m"),
        (lambda: tools.count_transitions([0, 1, 0.4], step_m=1), "whole codes"),
        (lambda: tools.count_transitions([0, 1, -999], step_m=1), "NaN in gaps"),
        (lambda: tools.count_transitions([1, 1, 1], step_m=1), "2 to 50"),
        (lambda: tools.count_transitions([[0], [1], [0]], step_m=1), "no contact"),
        (lambda: tools.count_transitions(log([0, 1, 1], -0.5), step_m=0.5), "rise"),
        (lambda: tools.count_transitions(log([0, 1, 1, 0])[[0, 1, 3]]), "even steps"),
        (lambda: simulate(CYCLE.T), "sum to one"),
        (lambda: simulate(CYCLE[:2]), "square"),
        (lambda: simulate([[np.nan, 1], [0.5, 0.5]]), "sum to one"),
        (lambda: simulate(np.eye(2)), "never end"),
        (lambda: simulate(CYCLE, mean_thickness_m=[1, 1, 1]), "only then"),
        (lambda: simulate([[0, 1], [1, 0]]), "Give mean_thickness_m"),
        (lambda: simulate([[0, 1], [1, 0]], mean_thickness_m=[1]), "2 numbers"),
        (lambda: simulate(CYCLE, well_count=2.5), "whole number"),
        (lambda: simulate(xarray.DataArray(CYCLE, {"a": [0, 1, 2], "b": [2, 1, 0]})), "labels"),
        (lambda: tools.fit_rock_distribution(*ROCKS[:, :4]), "at least 5"),
        (lambda: tools.fit_rock_distribution(*ROCKS, porosity=VP / 100), "fractions"),
        (lambda: tools.fit_rock_distribution(VS + 500, VP, DENSITY), "order"),
        (lambda: tools.backus_reflectivity(VP, DENSITY, VP, DENSITY / 1000), "shale_density"),
        (lambda: tools.backus_reflectivity(VP / 1000, DENSITY, VP, DENSITY), "sand_vp"),
        (lambda: tools.backus_reflectivity(VP, np.nan, VP, DENSITY), "0 samples of sand"),
        (lambda: tools.separability(VP, is_pay=VS / 2000), "True or False"),
        (lambda: tools.separability(VP, is_pay=VS > 1600), "at least 10"),
        (lambda: tools.separability(ROCKS, is_pay=VS > 1400), "do not match"),
        (lambda: tools.kennett_response(VP, DENSITY, -1, frequency_hz=30), "not negative"),
        (lambda: tools.kennett_response(VP[:, None], 2400, 1, frequency_hz=30), "two or more"),
        (lambda: tools.kennett_response(log(VP, -1), 2400, 1, frequency_hz=30), "top down"),
        (lambda: tools.kennett_response(VP, 2400, 1, frequency_hz=np.nan), "frequency_hz"),
        (lambda: elastic(vp=VP / 0.3048), "m/s"),
        (lambda: elastic(vs=log(VS).assign_attrs(units="ft/s")), "to m/s"),
        (lambda: elastic(density=np.append(DENSITY[1:], -999.25)), "NaN for a missing"),
        (lambda: elastic(vp=log(VP), vs=log(VS, 1)), "same dimensions and coordinates"),
        (lambda: elastic(vp=log(VP), vs=log(VS).rename(depth="md")), "same dimensions"),
        (lambda: elastic(chi_deg=120), "-90 to 90"),
        (lambda: elastic(reference=(3.0, 1.5, 2.4)), "reference's vp"),
        (lambda: elastic(*MEAN), "its own reference"),
        (lambda: elastic(k=2), "about 0.25"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()
