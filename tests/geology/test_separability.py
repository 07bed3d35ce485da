import numpy as np
import pytest
from scipy.stats import norm
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis, QuadraticDiscriminantAnalysis
from sklearn.model_selection import StratifiedKFold, cross_val_score

from thinres.errors import InputError
from thinres.geology import separability
from thinres.physics.avo import ElasticReference, extended_elastic_impedance

MEANS = np.array([[2900.0, 1300, 2400], [2850, 1550, 2200], [2600, 1580, 2100]])
IS_PAY = np.arange(3000) >= 2000


@pytest.fixture(scope="module")
def rocks():
    """A thousand samples each of shale, wet sand and pay."""
    return np.random.default_rng(0).normal(np.repeat(MEANS, 1000, axis=0), [90, 50, 40])


def test_shifted_gaussians_have_the_closed_form_error_however_rare_pay_is():
    is_pay = np.arange(12000) < 2000
    points = np.random.default_rng(1).normal(size=(12000, 2)) + np.outer(is_pay, [2, 0])
    assert separability.classification_errors(points, is_pay) == pytest.approx(
        [norm.cdf(-1)] * 3, abs=0.012
    )


def test_discriminants_match_scikit_learn(rocks):
    points, is_pay = rocks[1000:, [0, 2]] ** [1, 9], IS_PAY[1000:]
    points /= points.std(axis=0)
    expected = [
        1 - cross_val_score(model, points, is_pay, cv=StratifiedKFold(5)).mean()
        for model in (LinearDiscriminantAnalysis(), QuadraticDiscriminantAnalysis())
    ]
    assert separability.classification_errors(points, is_pay)[:2] == pytest.approx(expected)


def test_only_the_kernel_density_separates_a_chequerboard():
    points = np.random.default_rng(2).uniform(-1, 1, (4000, 2))
    errors = separability.classification_errors(points, np.sin(5 * points).prod(axis=1) > 0)
    assert errors.bayes < 0.15 and min(errors.linear, errors.quadratic) > 0.3


def test_a_constant_attribute_is_a_guess():
    errors = separability.classification_errors(np.full((3000, 1), 2400.1), IS_PAY)
    assert errors == pytest.approx([0.5] * 3)


def test_the_informative_pair_ranks_first(rocks):
    noise = np.random.default_rng(3).normal(size=3000)
    attributes = {"noise": noise, "vp": rocks[:, 0], "density": rocks[:, 2]}
    assert separability.rank_attribute_pairs(attributes, IS_PAY)[0].names == ("vp", "density")
    assert (
        len(separability.rank_attribute_pairs(separability.elastic_attributes(rocks), IS_PAY)) == 15
    )


def test_the_best_angle_beats_the_gradient(rocks):
    ranked = separability.rank_chi_angles(rocks, IS_PAY)
    assert abs(ranked[0].chi_deg) <= 20 and ranked[0].errors.bayes < ranked[-1].errors.bayes / 3


def test_the_fluid_angle_hides_wet_sand_and_the_lithology_angle_hides_the_fluid():
    angles = separability.projection_angles(*MEANS[:, None])
    reference = ElasticReference.from_logs(*MEANS.T)
    lithology, fluid = (extended_elastic_impedance(*MEANS.T, chi, reference) for chi in angles)
    assert lithology[1] == pytest.approx(lithology[2]) and fluid[0] == pytest.approx(fluid[1])


def test_correlation_finds_the_angle_of_a_curve(rocks):
    curve = -np.log(extended_elastic_impedance(*rocks.T, -38, ElasticReference.from_logs(*rocks.T)))
    assert separability.best_correlated_chi(rocks, curve) == pytest.approx((-38, -1))


def test_too_little_pay_is_refused(rocks):
    with pytest.raises(InputError, match="3 samples of pay"):
        separability.rank_chi_angles(rocks, np.arange(3000) < 3)
