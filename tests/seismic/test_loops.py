import numpy as np

from thinres.seismic.loops import find_jumps, find_strays

ROWS, COLUMNS = np.mgrid[:20, :30]
# Dip, a fault, and a graben two traces wide.
HORIZON = 2000.0 + 0.5 * ROWS + 25 * (COLUMNS > 20) + 30 * np.isin(COLUMNS, (3, 4))


def test_strays_are_led_back_and_faults_are_not():
    pick = HORIZON - 6
    pick[0, 0] = np.nan
    assert not find_jumps(pick, HORIZON, 35).any()
    pick[8:10, 11:13] += 20
    guide = find_strays(pick, HORIZON, 35)
    assert np.argwhere(np.isfinite(guide)).tolist() == [[8, 11], [8, 12], [9, 11], [9, 12]]
    assert np.nanmax(np.abs(guide - (HORIZON - 6))) <= 1


def test_a_wide_patch_on_another_loop_is_outlined():
    pick = HORIZON + 20 * (ROWS >= 10)
    assert np.isnan(find_strays(pick, HORIZON, 35)[:, 8:17]).all()
    assert np.array_equal(find_jumps(pick, HORIZON, 35), np.isin(ROWS, (9, 10)))
