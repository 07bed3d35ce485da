import numpy as np
import pytest
from _paper_methods import intercept_gradient, simulate_intercept_gradient

from thinres.errors import InputError
from thinres.geology.reflectivity import backus_reflectivity

SAND, SHALE = np.array([[2600.0, 1500, 2100]]), np.array([[3000.0, 1400, 2400]])


def test_constant_rocks_give_the_backus_curve_without_a_shear_log():
    curves = backus_reflectivity(SAND * [1, np.nan, 1], SHALE, np.random.default_rng(0))
    packet = 2799.717281 * 2280
    assert curves.mean[[0, 8]] == pytest.approx([0, (packet - 7.2e6) / (packet + 7.2e6)])
    assert curves.low == pytest.approx(curves.from_averages)


def test_variable_rocks_show_the_flaw_of_averages():
    rng = np.random.default_rng(1)
    sand = rng.normal([3200, 1700, 2350], [450, 100, 60], (3000, 3))
    curves = backus_reflectivity(sand, SHALE, rng, draw_count=20000)
    assert curves.mean[10] < curves.from_averages[10] - 0.003
    assert curves.low[-1] < 0 < curves.median[-1] < curves.high[-1]


def test_velocity_and_density_are_drawn_together():
    equal_impedance = np.array([[2000.0, 1000, 2500], [2500, 1000, 2000]])
    curves = backus_reflectivity(equal_impedance, SHALE, np.random.default_rng(2))
    assert curves.low[-1] == pytest.approx(curves.high[-1])


def test_an_independent_cap_reflects_without_any_sand():
    shale = SHALE * np.linspace(0.95, 1.05, 50)[:, None]
    curves = backus_reflectivity(SAND, shale, np.random.default_rng(3), cap=shale)
    assert curves.low[0] < -0.02 and curves.high[0] > 0.02


def test_intercept_and_gradient_need_shear():
    rng = np.random.default_rng(4)
    drawn = simulate_intercept_gradient(SHALE, SAND, rng, draw_count=3)
    assert np.array(drawn)[:, 0] == pytest.approx(intercept_gradient(SHALE[0], SAND[0]))
    with pytest.raises(InputError, match="0 samples of lower rock"):
        simulate_intercept_gradient(SHALE, SAND * [1, np.nan, 1], rng)
