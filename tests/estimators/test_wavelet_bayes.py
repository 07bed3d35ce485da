import numpy as np
import pytest
from _paper_methods import posterior_distribution
from scipy import stats

from thinres.errors import InputError
from thinres.estimators import wavelet_bayes as bayes

GRID = bayes.NET_TO_GROSS


def attributes(net_to_gross, rng):
    shared, own = rng.normal(size=(2, len(net_to_gross)))
    return 0.5 * shared, 10 + 4 * net_to_gross + 0.8 * shared + 0.4 * own


def moments(prior):
    mean = prior @ GRID
    return mean, np.sqrt(prior @ (GRID - mean) ** 2)


@pytest.fixture(scope="module")
def likelihood():
    rng = np.random.default_rng(0)
    lopsided = rng.beta(1.6, 1, 4000)
    return bayes.fit_wavelet_likelihood(*attributes(lopsided, rng), lopsided)


def test_matches_the_gaussian_closed_form_however_the_pseudo_wells_were_drawn(likelihood):
    mean, sd = bayes.posterior(
        likelihood, bayes.uniform_prior(), np.array([0, 0.5]), np.array([11.6, 13.2])
    )
    assert mean == pytest.approx([0.4, 0.6], abs=0.015)
    assert sd == pytest.approx(0.1, abs=0.015)


def test_the_truth_lies_within_two_deviations(likelihood):
    rng = np.random.default_rng(1)
    truth = rng.random(5000)
    mean, sd = bayes.posterior(likelihood, bayes.uniform_prior(), *attributes(truth, rng))
    assert 0.94 < (np.abs(mean - truth) < 2 * sd).mean() < 0.99


def test_the_whole_posterior_has_the_same_moments(likelihood):
    arguments = likelihood, bayes.prior_from_moments(0.3, 0.15), np.array(0.2), np.array(12.0)
    whole = posterior_distribution(*arguments)
    assert moments(whole) == pytest.approx(bayes.posterior(*arguments), abs=1e-3)


def test_strange_traces_get_the_prior_and_dead_ones_nan(likelihood):
    prior = bayes.prior_from_moments(0.3, 0.15)
    mean, sd = bayes.posterior(likelihood, prior, np.array([0, np.nan]), np.array([90, np.nan]))
    assert (mean[0], sd[0]) == pytest.approx((0.3, 0.15), abs=2e-3)
    assert np.isnan([mean[1], sd[1]]).all()


def test_the_density_is_students_t():
    """Where attributes do not depend on net-to-gross, every cell has the one distribution."""
    rng = np.random.default_rng(2)
    covariance = np.array([[1, 0.6, 0], [0.6, 2, -1], [0, -1, 3]])
    slope, intercept, isochron = rng.multivariate_normal([1, 20, 30], covariance, 20_000).T
    fitted = bayes.fit_wavelet_likelihood(slope, intercept, rng.random(20_000), isochron)
    points = np.array([[1, 20, 30], [2, 19, 31], [0, 20, 27.5]])
    expected = stats.multivariate_t([1, 20, 30], covariance * 6 / 8, df=8).pdf(points)
    found = fitted.density(*points.T).mean(axis=1) * np.linalg.det(fitted.whitening)
    assert found == pytest.approx(expected, rel=0.05)


def test_a_condition_takes_its_own_effect_out_of_the_attributes():
    rng = np.random.default_rng(3)
    truth, isochron = rng.random(4000), rng.normal(30, 8, 4000)
    slope, intercept = attributes(truth, rng)
    fitted = bayes.fit_wavelet_likelihood(slope, intercept + isochron / 4, truth, isochron)
    one_brightness = np.zeros(2), np.full(2, 19.5), np.array([31.6, 28.4])
    mean, _ = bayes.posterior(fitted, bayes.uniform_prior(), *one_brightness)
    assert mean == pytest.approx([0.4, 0.6], abs=0.02)


@pytest.mark.parametrize("telling", [True, False])
def test_variance_explained_tells_the_attributes_from_the_conditions(telling):
    """Normal errors: the posterior's precision is the sum of the prior's and each witness's."""
    rng = np.random.default_rng(4)
    truth = rng.normal(0.5, 0.12, 4000).clip(0, 1)
    seen = attributes(truth if telling else rng.permutation(truth), rng)
    both, alone = bayes.variance_explained(*seen, truth, rng.normal(truth, 0.12))
    assert alone == pytest.approx(0.5, abs=0.04)
    assert both == pytest.approx(1 - 1 / (2 + 1.44 * telling), abs=0.04)


def test_few_wells_give_a_wide_prior():
    few, many = (bayes.prior_from_wells(np.full(count, 0.6)) for count in (2, 60))
    assert moments(few)[1] > 0.2 and moments(many)[1] < 0.08
    assert bayes.prior_from_wells(np.array([np.nan])) == pytest.approx(bayes.uniform_prior())


def test_thinning_sands_spread_the_prior_below_the_well():
    prior = bayes.prior_from_thinning(np.array([0.6]), remaining=0.5)
    assert moments(prior)[0] == pytest.approx(0.45, abs=0.005) and prior[GRID > 0.8].sum() < 1e-4


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="standard deviation"):
        bayes.prior_from_moments(0.9, 0.4)
    with pytest.raises(InputError, match="pseudo-wells"):
        bayes.fit_wavelet_likelihood(*np.ones((3, 10)))
