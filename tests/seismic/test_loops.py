import numpy as np
import pytest

from thinres.seismic.loops import find_jumps, guide_to_one_loop

ROWS, COLUMNS = np.mgrid[:20, :30]
# Dip, a fault, and a graben two traces wide.
HORIZON = 2000.0 + 0.5 * ROWS + 25 * (COLUMNS > 20) + 30 * np.isin(COLUMNS, (3, 4))
NO_OTHER = np.full(HORIZON.shape, np.nan)


def test_strays_are_led_back_and_faults_are_not():
    pick = HORIZON - 6
    pick[0, 0] = np.nan
    assert not find_jumps(pick, HORIZON, 35).any()
    pick[8:10, 11:13] += 20
    guide = guide_to_one_loop(pick, NO_OTHER, HORIZON, 35)
    assert np.argwhere(np.abs(guide - pick) > 0).tolist() == [[8, 11], [8, 12], [9, 11], [9, 12]]
    assert np.nanmax(np.abs(guide - (HORIZON - 6))) <= 1
    assert np.isnan(guide[0, 0])


@pytest.mark.parametrize("lower_from_row", [7, 13])
def test_the_smaller_of_two_wide_patches_takes_the_loop_of_the_larger(lower_from_row):
    upper, lower, on_lower = HORIZON - 16, HORIZON + 16, lower_from_row <= ROWS
    pick, other = np.where(on_lower, lower, upper), np.where(on_lower, upper, lower)
    guide = guide_to_one_loop(pick, other, HORIZON, 35)
    np.testing.assert_allclose(guide, lower if on_lower.mean() > 0.5 else upper)


def test_a_loop_that_dies_leaves_its_jump_where_it_was_and_outlined():
    pick = HORIZON + 20 * (ROWS >= 12)
    other = np.where(np.isin(ROWS, (12, 13)), HORIZON, np.nan)
    np.testing.assert_allclose(guide_to_one_loop(pick, other, HORIZON, 35)[:, 8:17], pick[:, 8:17])
    assert np.array_equal(find_jumps(pick, HORIZON, 35), np.isin(ROWS, (11, 12)))
