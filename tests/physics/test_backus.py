import numpy as np
import pytest

from thinres.physics.backus import backus_average
from thinres.physics.kennett import kennett_response

VELOCITY, DENSITY = np.array([2600.0, 3000.0]), np.array([2100.0, 2400.0])


def test_matches_the_reference_value():
    medium = backus_average(VELOCITY, DENSITY, np.array([0.4, 0.6]))
    assert medium == pytest.approx((2799.717281, 2280))


def test_a_constant_log_is_unchanged():
    assert backus_average(np.full(7, 2500.0), 2200.0, 0.15) == pytest.approx((2500, 2200))


def test_fine_layers_reflect_like_their_average():
    thickness = np.array([0.004, 0.006])
    medium = backus_average(VELOCITY, DENSITY, thickness)
    frequency = np.array([30.0])
    layered = kennett_response(
        np.r_[5e6, np.tile(VELOCITY * DENSITY, 2000), 5e6][None],
        np.r_[0, np.tile(2000 * thickness / VELOCITY, 2000), 0],
        frequency,
    )
    averaged = kennett_response(
        np.array([[5e6, medium.impedance, 5e6]]), [0, 2000 * 20 / medium.velocity, 0], frequency
    )
    assert layered == pytest.approx(averaged, abs=2e-4)
