import numpy as np
import pytest
from _paper_methods import intercept_gradient
from zoeppritz import zoeppritz_pp

from thinres.errors import InputError
from thinres.physics import avo

SHALE = (3000.0, 1400.0, 2400.0)
SAND = (2600.0, 1500.0, 2100.0)
NEARLY_SHALE = (2985.0, 1410.0, 2390.0)


def test_zoeppritz_matches_the_reference_value():
    assert zoeppritz_pp(SHALE, SAND, 20) == pytest.approx(-0.145839230688, abs=1e-12)


def test_zoeppritz_at_normal_incidence_is_the_impedance_contrast():
    assert zoeppritz_pp(SHALE, SAND, 0) == pytest.approx((5.46 - 7.2) / (5.46 + 7.2))


def test_zoeppritz_is_complex_and_bounded_beyond_the_critical_angle():
    value = zoeppritz_pp(SAND, SHALE, 70)
    assert value.imag != 0 and abs(value) <= 1


def test_two_terms_approach_zoeppritz_at_small_contrast():
    angles = np.arange(0.0, 16, 5)
    intercept, gradient = intercept_gradient(SHALE, NEARLY_SHALE)
    linear = intercept + gradient * np.sin(np.radians(angles)) ** 2
    assert linear == pytest.approx(zoeppritz_pp(SHALE, NEARLY_SHALE, angles).real, abs=2e-5)


@pytest.mark.parametrize("chi", [-60, 0, 14, 90])
def test_elastic_impedance_reflects_as_the_projection(chi):
    logs = np.array([SHALE, NEARLY_SHALE]).T
    above, below = avo.extended_elastic_impedance(*logs, chi, avo.ElasticReference.from_logs(*logs))
    intercept, gradient = intercept_gradient(SHALE, NEARLY_SHALE)
    projection = intercept * np.cos(np.radians(chi)) + gradient * np.sin(np.radians(chi))
    assert (below - above) / (below + above) == pytest.approx(projection, abs=1e-6)


def test_zero_chi_is_acoustic_impedance_even_without_shear():
    reference = avo.ElasticReference(2800, 1400, 2300, 0.25)
    value = avo.extended_elastic_impedance(3000.0, np.array(np.nan), 2400.0, 0, reference)
    assert value == pytest.approx(7.2e6)


def test_thirty_degrees_of_incidence_is_fourteen_of_chi():
    assert avo.chi_from_incidence(30) == pytest.approx(14.04, abs=0.01)


def test_weighted_stacks_give_the_projection():
    near, far = 0.1 - 0.3 * np.sin(np.radians([8, 32])) ** 2
    near_weight, far_weight = avo.projection_weights(25, 8, 32)
    expected = 0.1 * np.cos(np.radians(25)) - 0.3 * np.sin(np.radians(25))
    assert near_weight * near + far_weight * far == pytest.approx(expected)
    with pytest.raises(InputError, match="near one the smaller"):
        avo.projection_weights(25, 20, 20)
