"""The thin-bed model, solver and priors, each against an independent calculation."""

from dataclasses import replace

import _thin_beds as beds
import numpy as np
import pytest
from scipy import optimize

from thinres.errors import InputError
from thinres.thin_bed import extent, priors
from thinres.thin_bed.arrow import ArrowGaussian, Terms
from thinres.thin_bed.inversion import WaveletPrior, best_well_fit
from thinres.thin_bed.model import PARAMETER_COUNT, BedModel, Parameter
from thinres.thin_bed.noise import fit_noise
from thinres.thin_bed.stepping import most_probable, published_sd

PRIOR = priors.BedPrior(beds.SHALE, beds.SANDSTONE, beds.LIMESTONE, 10.0, beds.UPPER, beds.LOWER)
MODEL = BedModel(PRIOR, 30, 80, 2.0)


def test_the_model_matches_convolution_in_time():
    design = beds.BedDesign(np.array([[0, 2, 20.0]]), interval_ms=2, length_ms=160, noise_sd=0)
    survey = beds.simulate_bed(design, np.random.default_rng(0))
    parameters = MODEL.start(survey.top_ms[0], design.thickness_m[0], 30)
    parameters[:, Parameter.UPPER], parameters[:, Parameter.LOWER] = survey.upper_m, survey.lower_m
    assert MODEL.predict(parameters) == pytest.approx(survey.traces[0] @ MODEL.basis, abs=5e-5)


def test_derivatives_match_finite_differences():
    rng = np.random.default_rng(1)
    parameters = MODEL.start(np.array([70.0, 75]), np.array([1.5, 18]), 40)
    parameters += rng.normal(0, 0.1, parameters.shape)
    predicted, jacobian = MODEL.linearise(parameters)
    assert predicted == pytest.approx(MODEL.predict(parameters))
    for column, step in enumerate(1e-4 * np.eye(PARAMETER_COUNT)):
        difference = MODEL.predict(parameters + step) - MODEL.predict(parameters - step)
        assert jacobian[:, column] == pytest.approx(difference / 2e-4, rel=1e-5, abs=1e-9)


@pytest.mark.parametrize(("thickness", "sd"), [(2, 0.85), (1, 1.9)])
def test_one_trace_alone_is_as_uncertain_as_the_reference(thickness, sd):
    model = BedModel(PRIOR, 30, 160, 1.0)
    truth = model.start(np.array([70.0]), thickness, 30)
    noise, spread = np.full(len(model.colour), 0.005**2), published_sd(model)
    _, covariance = most_probable(model, model.predict(truth), noise, truth, spread)
    assert spread[Parameter.THICKNESS] * covariance[0, 1, 1] ** 0.5 == pytest.approx(sd, rel=0.15)


def test_the_most_probable_bed_matches_scipy():
    noise, sd = np.full(len(MODEL.colour), 0.005**2), published_sd(MODEL)
    data = MODEL.predict(MODEL.start(np.array([70.0]), 8, 30))
    data += np.random.default_rng(2).normal(0, 0.005, data.shape)
    mean = MODEL.start(np.array([71.0]), 11, 0)

    def residuals(steps):
        return np.r_[(data - MODEL.predict(mean + steps * sd))[0] / 0.005, steps]

    expected = optimize.least_squares(residuals, np.zeros(PARAMETER_COUNT)).x
    found, _ = most_probable(MODEL, data, noise, mean, sd)
    assert (found - mean)[0, sd > 0] / sd[sd > 0] == pytest.approx(expected[sd > 0], abs=0.01)


@pytest.mark.parametrize("banded", [5, 64, 110])
def test_the_arrow_solver_matches_a_dense_inverse(banded):
    rng = np.random.default_rng(3)
    near = np.minimum(
        rng.integers(banded, size=(300, 1)) + rng.integers(9, size=(300, 4)), banded - 1
    )
    index = np.hstack([near, banded + rng.integers(6, size=(300, 2))])
    terms = Terms(index, rng.normal(size=index.shape), np.array([0, 0, 1, 1, 1, 2]))
    root, pull = rng.normal(size=(300, 3, 3)), rng.normal(size=(300, 3))
    sd = rng.uniform(1, 3, banded + 6)
    gaussian = ArrowGaussian(sd, banded, 9)
    gaussian.add(terms, root @ root.mT, pull)
    gaussian.solve()

    design = np.zeros((300, 3, len(sd)))
    np.add.at(design, (np.arange(300)[:, None], terms.quantity, index), terms.weight)
    covariance = np.linalg.inv((design.mT @ root @ root.mT @ design).sum(axis=0) + np.diag(sd**-2))
    mean, local = gaussian.moments(terms)
    assert mean == pytest.approx(design @ covariance @ np.einsum("nqu,nq->u", design, pull))
    assert local == pytest.approx(design @ covariance @ design.mT)


def bed_at_a_well(late_ms=0.0):
    design = beds.BedDesign(np.full((1, 2), 18.0), disturbance_m=0, gain=40.0)
    survey = beds.simulate_bed(design, np.random.default_rng(0))
    return survey.inversion_input(survey.top_ms + late_ms)


@pytest.mark.parametrize("smaller", [1, 20], ids=["30 Hz", "600 Hz"])
def test_the_bed_alone_gives_the_wavelet_and_the_top(smaller):
    traces, (well,), prior = bed_at_a_well(late_ms=6)
    traces = replace(traces, interval_ms=1 / smaller, horizon_ms=traces.horizon_ms / smaller)
    well = well._replace(thickness_m=well.thickness_m / smaller)
    fit = best_well_fit(traces, [well], prior, WaveletPrior(25 * smaller))
    assert (fit.model.peak_hz / smaller, fit.scale) == pytest.approx((30, 40), rel=0.04)
    assert fit.phase_deg == pytest.approx(30, abs=4)
    assert fit.offset_ms * smaller == pytest.approx(-6, abs=0.4)


def test_a_held_top_turns_the_phase_and_a_well_that_is_not_tied_does_not():
    traces, (well,), prior = bed_at_a_well()
    known, held = WaveletPrior(30, known=True), well._replace(top_ms=3.0)
    fit = best_well_fit(traces, [held], prior, known)
    # Three milliseconds are a third of a quarter turn at 28 Hz.
    assert fit.offset_ms == pytest.approx(3) and fit.phase_deg == pytest.approx(60, abs=4)
    fit = best_well_fit(traces, [well, held._replace(for_tie=False)], prior, known)
    assert fit.phase_deg == pytest.approx(30, abs=4) and abs(fit.offset_ms) < 0.4


def test_noise_is_split_into_white_and_coloured():
    variance = 0.1 + 3 * MODEL.colour
    freedom = np.linspace(0.3, 1, len(variance))
    assert fit_noise(MODEL.colour, variance * freedom, freedom, 0) == pytest.approx(variance, 0.01)


def blocky_logs(tops, layers):
    depth = np.arange(80.025, 130, 0.05)
    return depth, *np.array(layers, dtype=float)[np.searchsorted(tops, depth)].T


def test_priors_come_from_the_logs():
    logs = blocky_logs([100, 110], [beds.SHALE, beds.SANDSTONE, beds.LIMESTONE])
    prior = priors.prior_from_logs(*logs, 100, 110)
    assert np.array([prior.above, prior.bed, prior.below]) == pytest.approx(
        np.array([beds.SHALE, beds.SANDSTONE, beds.LIMESTONE])
    )
    assert (prior.thickness_m, prior.contact_m) == pytest.approx((10, 0), abs=0.01)
    with pytest.raises(InputError, match="no sample below the bed"):
        priors.prior_from_logs(*logs, 100, 130)


def test_a_soft_layer_on_a_hard_bed_makes_it_look_thinner():
    layers = [beds.SHALE, beds.UPPER.layer, beds.SANDSTONE, beds.LIMESTONE]
    prior = priors.prior_from_logs(*blocky_logs([99.5, 100, 110], layers), 100, 110)
    assert prior.contact_m == pytest.approx(0.2, abs=0.04)


def test_wells_that_disagree_widen_the_prior():
    faster = replace(PRIOR, bed=priors.Layer(4600, 2320))
    assert priors.mean_prior([PRIOR]).velocity_sd == 0.05
    assert priors.mean_prior([PRIOR, faster]).velocity_sd > 0.1


def test_both_ends_of_a_lens_are_found():
    distance = np.arange(0, 1000, 5.0)
    thickness = np.maximum(6 - 0.02 * np.abs(distance - 480), 0)
    thickness[90:95] = np.nan
    found = extent.find_pinch_outs(distance, thickness, np.full(200, 0.3), 0.5)
    assert np.array(found) == pytest.approx(np.array([[180, 15, -1], [780, 15, 1]]), abs=0.1)
    assert extent.find_pinch_outs(distance, thickness, np.full(200, 3.0), 0.5) == []


def test_the_outline_follows_the_bed_and_not_the_holes():
    thickness = np.tile([3, np.nan, 2, 1, 0.2, 0], (3, 1))
    edge = extent.outline(extent.presence_probability(thickness, np.array(0.3), 0.5))
    assert np.flatnonzero(edge.any(axis=0)).tolist() == [3]
