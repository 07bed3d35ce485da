import numpy as np
import pytest
from _paper_methods import posterior_distribution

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
