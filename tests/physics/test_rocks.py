import numpy as np
import pytest

from thinres.physics import rocks

MODEL = rocks.RockModel()


def test_soft_sand_and_gassmann_match_the_reference_values():
    dry = rocks.soft_sand(rocks.Moduli(36.6e9, 45e9), 0.25, MODEL)
    assert dry == pytest.approx((4.593092559e9, 5.435720965e9), rel=1e-9)
    assert rocks.gassmann(dry.bulk, 36.6e9, 2.25e9, 0.25) == pytest.approx(10.559665511e9, rel=1e-9)


def test_a_rock_without_pores_is_its_mineral():
    assert rocks.soft_sand(rocks.Moduli(36.6e9, 45e9), 0.0, MODEL) == pytest.approx((36.6e9, 45e9))
    assert rocks.gassmann(36.6e9, 36.6e9, 2.25e9, 0.0) == 36.6e9


def test_porosity_is_least_and_velocity_greatest_where_clay_just_fills_the_pores():
    clay = np.linspace(0, 1, 101)
    rock = rocks.modelled_rock(clay, 1.0, MODEL)
    assert rock.porosity[[0, -1]] == pytest.approx([MODEL.sand_porosity, MODEL.shale_porosity])
    assert clay[rock.porosity.argmin()] == clay[rock.vp.argmax()] == pytest.approx(0.36)


def test_substitution_agrees_with_modelling_the_other_fluid():
    wet, oily = (rocks.modelled_rock(0.0, saturation, MODEL) for saturation in (1.0, 0.1))
    assert rocks.substitute_fluid(*wet, 1.0, 0.1, MODEL) == pytest.approx(oily)
    assert oily.vp < wet.vp and oily.vs > wet.vs


def test_substitution_survives_impossible_logs():
    vp, vs = np.array([1500.0, 7000, 3000, np.nan]), np.array([900.0, 3000, 1500, 1500])
    porosity = np.array([0.05, 0.2, 0.0, 0.2])
    same = rocks.substitute_fluid(vp, vs, 2400.0, porosity, 1.0, 1.0, MODEL)
    assert same.vp == pytest.approx(vp, nan_ok=True)
    changed = rocks.substitute_fluid(vp, vs, 2400.0, porosity, 1.0, 0.0, MODEL)
    assert np.isfinite(changed.vp[:3]).all() and changed.vp[2] == pytest.approx(3000)
