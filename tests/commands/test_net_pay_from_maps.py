import doctest
import importlib
import json

import numpy as np
import pytest
import xarray
from reader_files import irap_binary, irap_text, nodes, survey, zmap_text
from scipy import integrate, optimize
from typer.testing import CliRunner

import thinres
from thinres.cli import app
from thinres.io.surfaces.map_points import read_map_points
from thinres.synthetic.survey import SurveyDesign, write_survey

BAND = (6.0, 12.0, 45.0, 65.0)
SETTINGS = {"band_hz": BAND, "velocity_m_s": 3000, "sand": "negative", "quiet": True}
TRUE_MS = np.linspace(1, 50, 12)


def filtered_bed(thickness_ms):
    """Apparent thickness and mean of a soft bed, by quadrature of its Fourier integral."""
    frequency = np.linspace(1e-6, BAND[3], 2000)
    gain = np.interp(frequency, BAND, [0, 1, 1, 0])
    spectrum = gain * thickness_ms * np.sinc(frequency * thickness_ms / 1000)

    def impedance(time_ms):
        return integrate.simpson(spectrum * np.cos(2e-3 * np.pi * frequency * time_ms), x=frequency)

    half = optimize.brentq(impedance, max(thickness_ms / 2 - 8, 0), thickness_ms / 2 + 11)
    return 2 * half, -integrate.quad(impedance, 0, half)[0] / half


@pytest.fixture(scope="module")
def wedge():
    """Apparent thickness, mean impedance and net metres, for three net-to-gross ratios."""
    thickness, amplitude = np.transpose([filtered_bed(each) for each in TRUE_MS])
    ratios = np.array([[1.0], [0.6], [0.3]])
    return np.tile(thickness, (3, 1)), ratios * amplitude, ratios * TRUE_MS * 1.5


def rows(wedge, *places):
    return [[each[place] for each in wedge] for place in places]


def test_one_well_gives_back_a_wedge(wedge):
    thickness, amplitude, net = wedge
    maps = thinres.net_pay_from_maps(thickness, amplitude, wells=rows(wedge, (1, 5)), **SETTINGS)
    np.testing.assert_allclose(maps["net_pay"], np.minimum(net, 1.5 * thickness), rtol=0.02)
    assert maps.attrs["calibration"] == "wells" and abs(maps["well_mistie"].item()) < 1e-6
    assert np.isnan(maps["well_blind_mistie"]).all()


def test_sign_and_scale_do_not_matter_and_misties_are_map_less_well(wedge):
    wells = np.array(rows(wedge, (1, 3), (1, 6), (2, 8))) * [1, -1e4, 1]
    wells[2, 2] += 3
    settings = SETTINGS | {"sand": "positive", "wells": wells}
    maps = thinres.net_pay_from_maps(wedge[0], -1e4 * wedge[1], **settings)
    assert maps["well_blind_mistie"][2] == pytest.approx(-3, abs=0.2)
    assert -3 < maps["well_mistie"][2] < -1 and (maps["well_mistie"][:2] > 0).all()


@pytest.mark.parametrize("wells", [None, [], [(20.0, -1.0, 0.0)]])
def test_self_calibration_takes_the_brightest_for_clean_sand(wedge, wells):
    maps = thinres.net_pay_from_maps(*wedge[:2], wells=wells, **SETTINGS)
    assert maps.attrs["calibration"] == "self" and "overstate" in maps.attrs["warnings"]
    assert maps["seismic_net_to_gross"].max() == 1
    np.testing.assert_allclose(maps["net_pay"], wedge[2], rtol=0.15)


def test_the_linear_scalar_is_proportional_to_thickness():
    thickness = np.array([20.0, 40.0])
    settings = SETTINGS | {"scalar": "linear", "wells": [(20, -1, 6)]}
    maps = thinres.net_pay_from_maps(thickness, [-1, -1], **settings)
    np.testing.assert_allclose(maps["net_pay"], [6, 24])


def test_a_bed_just_within_the_thickness_limit_is_detuned():
    (thin, thick), amplitude = np.transpose([filtered_bed(each) for each in (20, 80)])
    wells = [[thin, amplitude[0], 30]]
    maps = thinres.net_pay_from_maps([thin, thick], amplitude / [1, 2], wells=wells, **SETTINGS)
    assert maps["net_pay"][1] == pytest.approx(60, rel=0.02)


def test_nodes_where_the_wedge_has_faded_are_warned_of():
    settings = SETTINGS | {"band_hz": (2, 12, 45, 65)}
    maps = thinres.net_pay_from_maps([20, 30, 240], [-1, -1, -0.1], **settings)
    assert not maps["too_thick"].any()
    assert "1 of 3 nodes are within the limit but over" in maps.attrs["warnings"]


def test_labels_gaps_and_flags():
    coordinates = {"a": [7, 8], "b": [1, 2, 3]}
    thickness = xarray.DataArray([[20, np.nan, 84], [-4, 20, 83]], coordinates)
    impedance = xarray.DataArray([[-1, -1, -1], [-1, 0.2, -1]], coordinates)
    maps = thinres.net_pay_from_maps(thickness, impedance.T, **SETTINGS)
    assert maps["net_pay"].isnull().values.tolist() == [[False, True, False], [True, False, False]]
    assert maps["net_pay"].sel(a=8, b=2) == 0
    assert np.argwhere(maps["too_thick"].values).tolist() == [[0, 2]]
    with pytest.raises(thinres.InputError, match="not on the same nodes"):
        thinres.net_pay_from_maps(thickness, impedance.assign_coords(a=[8, 9]), **SETTINGS)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sand": "positive"}, "has the sign given"),
        ({"sand": "soft"}, "its sign on the map"),
        ({"velocity_m_s": 9800}, "in m/s"),
        ({"band_hz": (10, 5, 50, 60)}, "four rising"),
        ({"apparent_thickness": [0.02, 0.03]}, "two-way ms"),
        ({"apparent_thickness": [2020, 2030]}, "two-way ms"),
        ({"apparent_thickness": [np.nan, np.nan]}, "No node"),
        ({"mean_impedance": [-1]}, "not on the same nodes"),
        ({"wells": [(np.nan, -1, 5)]}, "Well 1 needs"),
        ({"wells": [(20, -1)]}, "a row of"),
        ({"wells": "wells.csv"}, "both maps as files"),
    ],
)
def test_bad_input_is_refused(change, words):
    maps = {"apparent_thickness": [20, 30], "mean_impedance": [-1, -2]}
    with pytest.raises(thinres.InputError, match=words):
        thinres.net_pay_from_maps(**maps | SETTINGS | change)


def test_the_docstring_example():
    module = importlib.import_module("thinres.commands.net_pay_from_maps")
    assert doctest.testmod(module) == (0, 2)


def map_file(form, geometry, values):
    grid = values.T, (geometry.x[0, 0], geometry.y[0, 0]), (12.5, 25.0)
    at = nodes(geometry)
    columns = zip(at["il"], at["xl"], at["x"], at["y"], values.ravel(), strict=True)
    if form in ("irap", "gri"):
        return irap_text(*grid, 31.0).encode() if form == "irap" else irap_binary(*grid, 31.0)
    if form == "zmap":
        return zmap_text(*grid).encode()
    return "\n".join(form.format(*row) for row in list(columns)[::-1]).encode()


def command(folder, *more):
    words = ["from-maps", folder / "t", folder / "a", "--band", *BAND, "--velocity", 3000]
    words += ["--sand", "negative", "--out", folder / "out", *more]
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


@pytest.mark.parametrize(
    ("first", "second", "suffix"),
    [
        ("gri", "INLINE : {} XLINE : {} {:.2f} {:.2f} {:.5f}", "gri"),
        ("irap", "gri", "irap"),
        ("zmap", "zmap", "zmap"),
        ("{2:.2f},{3:.2f},{4:.4f}", "irap", "txt"),
        ("{} {} {:.2f} {:.2f} {:.4f}", "{0} {1} {4:.5f}", "txt"),
    ],
)
def test_the_command_writes_on_the_thickness_maps_nodes(wedge, tmp_path, first, second, suffix):
    geometry = survey(wedge[0].shape, 0 if first == "zmap" else 31)
    (tmp_path / "t").write_bytes(map_file(first, geometry, wedge[0]))
    (tmp_path / "a").write_bytes(map_file(second, geometry, wedge[1]))
    well = f"A-1,{geometry.x[1, 5] + 2},{geometry.y[1, 5]},{wedge[2][1, 5] / 0.3048}"
    (tmp_path / "wells").write_text(f"Well,X,Y,Net (ft)\n{well}\n")
    assert "Well A-1" in command(tmp_path, "--wells", tmp_path / "wells").output
    written = read_map_points(tmp_path / f"out/net_pay.{suffix}")
    node = tuple(np.rint(geometry.fractional_index(*written.positions.T)).astype(int))
    np.testing.assert_allclose(written.positions.T, [geometry.x[node], geometry.y[node]], atol=0.3)
    (net,) = written.values.values()
    assert net.size == wedge[2].size
    np.testing.assert_allclose(net, np.minimum(wedge[2], 1.5 * wedge[0])[node], rtol=0.02)
    assert xarray.load_dataset(tmp_path / "out/maps.nc")["well"].item() == "A-1"


def test_doubtful_files_are_refused(tmp_path):
    (tmp_path / "t").write_text("x y Z dt amp\n500000 6e6 -2000 20 -1\n500025 6e6 -2001 25 -2\n")
    (tmp_path / "a").write_text("x y amp\n500012 6e6 -1\n500037 6e6 -2\n")
    (tmp_path / "wells").write_text("x y net\n500000 6e6 5\n400000 6e6 5\n")
    with pytest.raises(thinres.InputError, match="could be the map"):
        command(tmp_path)
    with pytest.raises(thinres.InputError, match="share 0"):
        command(tmp_path, "--columns", "dt", "amp")
    (tmp_path / "a").write_bytes((tmp_path / "t").read_bytes())
    with pytest.raises(thinres.InputError, match="line 3: the maps have no value"):
        command(tmp_path, "--columns", "dt", "amp", "--wells", tmp_path / "wells")
    (tmp_path / "wells").write_text("X,Y,Net (ms)\n500000,6e6,5\n")
    with pytest.raises(thinres.InputError, match=r"headed 'Net \(ms\)'. Give true vertical"):
        command(tmp_path, "--columns", "dt", "amp", "--wells", tmp_path / "wells")
    assert not (tmp_path / "out").exists()


def test_it_agrees_with_a_run_on_that_runs_own_maps(tmp_path):
    project = write_survey(tmp_path, SurveyDesign(shape=(24, 30), geology="sheets", well_count=2))
    quick = {"pseudo_wells": {"count": 2000}, "output": {"report": False, "segy": False}}
    run = thinres.run(project, overrides=quick, quiet=True)
    summary = json.loads((tmp_path / "results/summary.json").read_text())
    keys = "apparent_thickness", "mean_impedance"
    maps = thinres.net_pay_from_maps(
        *(run[key] for key in keys),
        band_hz=summary["inversion"]["band_hz"],
        velocity_m_s=summary["method"]["sand_velocity_m_s"],
        sand="negative",
        wells=[[well[key] for key in (*keys, "net_m")] for well in summary["wells"]],
        quiet=True,
    )
    assert maps["net_pay"].count() == run["connolly_net_pay"].count()
    assert np.sqrt(((maps["net_pay"] - run["connolly_net_pay"]) ** 2).mean()) < 1
    assert maps["too_thick"].equals(run["quality"] & 16 > 0)
