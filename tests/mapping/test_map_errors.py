import numpy as np
import pytest
from scipy import ndimage, stats
from sklearn.gaussian_process.kernels import Matern

from thinres.estimators.detuning import scale_to_wells
from thinres.mapping import kriging, lateral
from thinres.mapping.distribution import exceedance, interval, quantile
from thinres.mapping.error_field import ErrorField

STEPS = np.array([[15.0, 20.0], [-16.0, 12.0]])


def error_field(length_m=120.0, mistie=0.5):
    rows, columns = np.indices((24, 30))
    mapped = rows + columns > 6
    x, y = (rows[mapped] * STEPS[0, axis] + columns[mapped] * STEPS[1, axis] for axis in (0, 1))
    value = 5 + columns[mapped] / 2
    field = kriging.PriorField(x, y, value, 0.5 + value / 10, 0.08, length_m)
    nodes = np.array([100, 350, 600])
    wells = kriging.Kriging(field, nodes, value[nodes] + mistie, np.full(3, 0.2))
    return ErrorField(wells, mapped, STEPS)


def dense_posterior(wells):
    """The textbook conditional covariance, with scikit-learn's Matern kernel."""
    field, nodes = wells.field, wells.well_nodes
    shared = field.shared(slice(None))
    nearby = Matern(field.length_m, nu=1.5)(np.column_stack([field.x, field.y]))
    smooth = shared @ shared.T + kriging.CORRELATED_SHARE * nearby * np.outer(field.sd, field.sd)
    whole = smooth + kriging.LOCAL_SHARE * np.diag(field.sd**2)
    gain = np.linalg.solve(whole[np.ix_(nodes, nodes)] + np.diag(wells.well_sd**2), smooth[nodes]).T
    return field.value + gain @ wells.misties, wells.inflation * (whole - gain @ smooth[nodes])


@pytest.mark.parametrize("length_m", [120.0, 400.0])
def test_maps_and_sums_match_dense_algebra(length_m):
    errors = error_field(length_m)
    mean, covariance = dense_posterior(errors.kriging)
    fast_mean, fast_sd = errors.kriging.everywhere()
    assert fast_mean == pytest.approx(mean, rel=1e-5)
    assert fast_sd**2 == pytest.approx(np.diag(covariance), rel=1e-4)
    weights = (np.arange(len(mean)) < 400).astype(float)
    assert errors.sum_sd(weights) == pytest.approx(
        np.sqrt(weights @ covariance @ weights), rel=0.06
    )
    assert errors.sum_sd(weights) > 5 * np.linalg.norm(weights * fast_sd)


def test_realisations_have_the_stated_spread():
    errors, generator = error_field(), np.random.default_rng(0)
    draws = np.array([errors.draw(generator) for _ in range(400)])
    assert draws.std(axis=0) == pytest.approx(errors.kriging.everywhere()[1], rel=0.16)
    assert draws.sum(axis=1).std() == pytest.approx(errors.sum_sd(np.ones(draws.shape[1])), rel=0.1)


def test_wells_are_honoured_and_large_misties_widen_everything():
    near, far = error_field().kriging, error_field(mistie=np.array([6, -6, 6])).kriging
    mean, sd = near.at(near.well_nodes)
    assert np.abs(mean - near.well_values).max() < 0.12
    assert (sd < 0.6 * near.field.sd[near.well_nodes]).all()
    assert (far.everywhere()[1] > 1.5 * near.everywhere()[1]).all()


@pytest.mark.parametrize("sd", [0.5, 4.0])
def test_the_distribution_is_nearly_gamma(sd):
    gamma, levels = stats.gamma((8 / sd) ** 2, scale=sd**2 / 8), np.array([0.1, 0.5, 0.9])
    assert quantile(8.0, sd, stats.norm.ppf(levels)) == pytest.approx(gamma.ppf(levels), rel=0.01)
    assert exceedance(8.0, sd, gamma.ppf(levels)) == pytest.approx(1 - levels, abs=0.005)


def test_a_dry_well_can_lie_within_its_interval():
    low, high = interval(np.array([0.0, 5.0]), np.ones(2))
    assert low[0] == 0 < high[0] < low[1]


def test_noise_goes_while_an_edge_and_a_hole_stay():
    truth = np.where(np.arange(60) < 30, 2.0, 14.0) * np.ones((50, 1))
    noisy = truth + 0.7 * np.random.default_rng(0).standard_normal(truth.shape)
    noisy[20:24, 10:14] = np.nan
    (smooth,), _ = lateral.suppress_noise([noisy], [], np.full(truth.shape, 0.7))
    assert np.array_equal(np.isnan(smooth), np.isnan(noisy))
    assert np.nanstd(smooth - truth) < 0.2
    assert np.abs((smooth - truth)[:, 29:31].mean(axis=0)).max() < 0.2


def test_the_compiled_filter_is_a_gaussian_where_there_are_no_edges():
    values = np.random.default_rng(0).standard_normal((20, 25)).astype("f4")
    kernel = np.outer(*[np.hanning(7).astype("f4")] * 2)
    fast = lateral._bilateral(values[..., None], values, np.full_like(values, 1e6), kernel)
    total, weight = (
        ndimage.correlate(each, kernel, mode="constant") for each in (values, values**0)
    )
    assert fast[..., 0] == pytest.approx(total / weight, abs=1e-5)


def test_correlation_length_of_a_gaussian_field():
    field = ndimage.gaussian_filter(np.random.default_rng(0).standard_normal((300, 300)), 5)
    expected = 25 * 2 * 5 * np.sqrt(np.log(2))
    assert lateral.correlation_length(field, (25, 25)) == pytest.approx(expected, rel=0.12)


def test_good_wells_set_the_scale_and_a_thin_one_does_not():
    predicted = np.array([10.0, 20.0])
    assert scale_to_wells(predicted, 1.3 * predicted, np.ones(2), 1)[0] == pytest.approx(1.3, 0.01)
    assert scale_to_wells(np.array([0.2]), np.array([1.5]), np.ones(1), 1)[0] < 1.3
