"""A washout that a LAS file's caliper or density correction shows, from the file onwards."""

import numpy as np
import pytest
from building import blocky_logs
from reader_files import las_text, mentions, save

from thinres.project.loading import load_survey
from thinres.project.settings import load_settings
from thinres.runtime.journal import Journal

LOGS = blocky_logs([(2000, 2020), (2030, 2040)], scatter=0.02)
ROWS = slice(2000, 4000, 2)
DEPTH = LOGS.measured_depth[ROWS]
WASHED = (DEPTH > 2010) & (DEPTH < 2022)
GAUGE = np.where(DEPTH < 1970, 12.25, 8.5)
CALIPER = np.where(WASHED, 13, GAUGE + 0.2)
CORRECTION = np.where(WASHED, 0.25, 0.01)
UPPER = np.where(DEPTH < 1990, 1, np.nan)
LOWER = np.where(DEPTH < 1990, np.nan, 1)


def loaded(folder, curves, header=""):
    """The well whose reservoir is from 2000 to 2040 m, and the journal."""
    columns = {
        "DEPT.M": DEPTH,
        "VP.M/S": LOGS.vp[ROWS],
        "RHOB.KG/M3": np.where(WASHED, -500, 0) + LOGS.density[ROWS],
        "GR.GAPI": LOGS.gamma_ray[ROWS],
    }
    names = "\n".join(f"{name} :" for name in columns | curves)
    rows = np.nan_to_num(np.column_stack(list((columns | curves).values())), nan=-999.25)
    data = "\n".join(" ".join(f"{value:.3f}" for value in row) for row in rows)
    save(folder, las_text(names, data, header), "W-1.las")
    save(folder, '[[wells]]\nlas = "W-1.las"\ntop = 2000\nbase = 2040\n', "survey.toml")
    journal = Journal(quiet=True)
    return load_survey(load_settings(folder), {"net"}, None, journal).wells[0].well, journal


@pytest.mark.parametrize(
    ("curves", "header"),
    [
        pytest.param({"CALI.IN": CALIPER}, "", id="inches"),
        pytest.param({"HCAL.MM": 25.4 * CALIPER}, "", id="mm"),
        pytest.param({"CALI.IN": CALIPER, "BS.IN": GAUGE}, "", id="inches, bit size as a curve"),
        pytest.param({"CAL.MM": 25.4 * CALIPER}, "BS.MM 216 :", id="mm, bit size in the header"),
        pytest.param({"C1.IN": CALIPER}, "", id="an arm"),
        pytest.param(
            {"CALI.IN": UPPER * CALIPER, "CALI.MM": LOWER * 25.4 * CALIPER}, "", id="runs"
        ),
        pytest.param({"DRHO.G/C3": CORRECTION}, "", id="g/cm3"),
        pytest.param({"HDRA.K/M3": -1000 * CORRECTION}, "", id="kg/m3"),
        pytest.param(
            {"DRHO.": UPPER * CORRECTION, "ZCOR.": LOWER * CORRECTION}, "", id="two tools"
        ),
    ],
)
def test_a_washout_is_set_aside_and_its_share_reported(tmp_path, curves, header):
    well, journal = loaded(tmp_path, curves, header)
    (stretch,) = well.set_aside
    assert (stretch.curve, stretch.cause) == ("density", "washout")
    assert (stretch.top_m, stretch.base_m) == pytest.approx((2010, 2022), abs=0.2)
    np.testing.assert_array_equal(well.density_logged, ~WASHED)
    assert well.density[WASHED].mean() > 2000
    assert mentions(journal.notes, "12.0 m of density (washout)")
    assert mentions(journal.warnings, "In 30% of the reservoir")


@pytest.mark.parametrize(
    "curves",
    [
        pytest.param({"CALI.IN": GAUGE}, id="a change of bit"),
        pytest.param({"C1.PPM": np.where(WASHED, 9000, 300)}, id="a show of methane"),
        pytest.param({"DENC.G/C3": LOGS.density[ROWS] / 1000}, id="a corrected density"),
    ],
)
def test_other_curves_set_nothing_aside(tmp_path, curves):
    assert loaded(tmp_path, curves)[0].set_aside == ()
