"""``thinres thinbed`` from files to results."""

import json
from dataclasses import replace
from types import SimpleNamespace

import _thin_beds as beds
import numpy as np
import pytest
import xarray
from reader_files import cube_fields, las_text, survey, write_segy

import thinres
from thinres.errors import InputError
from thinres.io.wells.tie_files import write_wavelet
from thinres.physics.wavelets import Wavelet, ricker, trapezoid
from thinres.project.thin_bed.wavelet import wavelet_prior
from thinres.runtime.journal import Journal
from thinres.thin_bed.priors import Layer
from thinres.ties.stack_tie import TieChoices

SMALL = beds.BedDesign(np.maximum(np.linspace(20, -5, 80), 0)[None], interval_ms=4)
SOFT = replace(SMALL, layers=(beds.SHALE, Layer(2500, 2150), beds.SHALE), wavelet=ricker(30, 50))


def write_project(
    folder, design, *, log_m=60, checkshots=True, late_ms=0, picked=False, extra="", seed=0
):
    """The bed as SEG-Y, a top horizon, and a well of three constant layers at the first trace."""
    made = beds.simulate_bed(design, np.random.default_rng(seed))
    geometry, microseconds = survey(design.thickness_m.shape), round(1000 * design.interval_ms)
    write_segy(
        folder / "bed.sgy",
        5000 * made.traces.reshape(-1, made.traces.shape[-1]),
        cube_fields(geometry) | {117: ("u2", microseconds)},
        binary={3217: ("H", microseconds)},
    )
    horizon = made.picked_ms() if picked else made.top_ms
    rows = [
        f"{geometry.ilines[row]} {geometry.xlines[column]} {time:.4f}"
        for (row, column), time in np.ndenumerate(horizon)
    ]
    (folder / "top.txt").write_text("\n".join(["inline xline twt", *rows]))

    top, base = 100.0, 100 + design.thickness_m[0, 0]
    depth = np.arange(top - log_m + 0.05, base + log_m, 0.1)
    vp, density = np.array(design.layers)[np.searchsorted([top, base], depth)].T
    data = "\n".join(
        f"{z:.2f} {304800 / v:.4f} {d / 1000}" for z, v, d in zip(depth, vp, density, strict=True)
    )
    (folder / "well.las").write_text(las_text(data=data))
    (folder / "shots.csv").write_text(
        f"MD (m),TWT (ms)\n50,{34.483 + late_ms}\n100,{68.966 + late_ms}\n"
    )
    (folder / "survey.toml").write_text(
        '[seismic]\npath = "bed.sgy"\n[horizons]\ntop = "top.txt"\n[[wells]]\nlas = "well.las"\n'
        f"x = {geometry.x[0, 0]}\ny = {geometry.y[0, 0]}\ntop = {top}\nbase = {base}\n"
        + checkshots * 'checkshots = "shots.csv"\n'
        + extra
    )
    return folder


def errors(maps, design):
    error = np.abs(maps["thin_bed_thickness"].to_numpy() - design.thickness_m)
    covered = error < 2 * maps["thin_bed_thickness_sd"].to_numpy()
    return error[np.abs(design.thickness_m - 2) <= 1].mean(), covered.mean()


def summary(folder):
    return json.loads((folder / "results" / "summary.json").read_text())


@pytest.mark.parametrize(
    "options",
    [
        {"extra": "[wavelet]\nricker_hz = 30"},
        {"log_m": 3, "checkshots": False, "seed": 1},
        {"picked": True, "seed": 3},
    ],
    ids=["known_wavelet", "short_log_without_checkshots", "picked_on_the_peak"],
)
def test_the_published_wedge(tmp_path, options):
    design = beds.BedDesign()
    maps = thinres.thinbed(write_project(tmp_path, design, **options), quiet=True)
    error, covered = errors(maps, design)
    assert error < 0.3 and covered > 0.85
    written = summary(tmp_path)
    assert written["wavelet"]["phase_deg"] == pytest.approx(30, abs=2)
    assert written["wavelet"]["amplitude_scale"] == pytest.approx(5000, rel=0.05)
    assert written["wells"][0]["tie_correlation"] > 0.95
    (pinch_out,) = written["extent"]["pinch_outs"]
    assert abs(pinch_out["xline"] - maps.xline[-1]) / 2 < 2 * pinch_out["sd_traces"] < 15
    assert xarray.load_dataset(tmp_path / "results" / "maps.nc").equals(maps)


def test_a_cube_with_a_hole_a_region_and_disturbances(tmp_path):
    rows, columns = np.indices((14, 18))
    design = beds.BedDesign(np.maximum(18 - rows - 0.6 * columns, 0), interval_ms=2)
    extra = "[thinbed.upper]\nvelocity_m_s = 2700\ndensity_kg_m3 = 2400\n"
    extra += "[region]\nilines = [1200, 1210]"
    write_project(tmp_path, design, extra=extra)
    horizon = (tmp_path / "top.txt").read_text().splitlines()
    (tmp_path / "top.txt").write_text("\n".join(horizon[:60] + horizon[64:]))
    maps = thinres.thinbed(tmp_path, quiet=True)
    error = maps["thin_bed_thickness"] - design.thickness_m[:11]
    assert int(error.isnull().sum()) == 4 and float(abs(error).mean()) < 0.4
    assert maps["thin_bed_outline"].any() and "thin_bed_upper_layer" in maps
    assert (tmp_path / "results" / "grids" / "thin_bed_thickness.gri").is_file()
    low, middle, high = summary(tmp_path)["extent"]["area_m2_by_probability"].values()
    assert 0 < low <= middle <= high


@pytest.mark.parametrize("region", [{}, {"xlines": [3400, 3440]}])
def test_an_earlier_run_is_kept(tmp_path, region):
    results = write_project(tmp_path, SMALL) / "results"
    earlier = thinres.thinbed(tmp_path, quiet=True).rename(thin_bed_thickness="net_pay")
    earlier.to_netcdf(results / "maps.nc")
    (results / "report.html").write_text("kept")
    heading = {"command": "run", "files": ["maps.nc", "report.html"], "volumes": 7}
    (results / "summary.json").write_text(json.dumps(heading))

    thinres.thinbed(
        tmp_path, overrides={"region": region, "thinbed": {"method": "stepping"}}, quiet=True
    )
    standing = xarray.load_dataset(results / "maps.nc")
    assert standing["net_pay"].equals(earlier["net_pay"]) and (results / "report.html").is_file()
    assert ("thin_bed_thickness" in standing) != (results / "thin_bed_maps.nc").is_file()
    assert ("thin_bed_thickness" in standing) == (not region)
    assert summary(tmp_path)["volumes"] == 7 and "extent" in summary(tmp_path)["thinbed"]


def warned(folder, words):
    return any(words in warning for warning in summary(folder)["warnings"])


def test_logs_are_tied_as_the_tie_command_ties_them(tmp_path):
    correlations = set()
    for extra in "", "window_ms = [30, 110]\n[wavelet]\nstretch_percent = 5":
        write_project(tmp_path, SOFT, log_m=95, extra=extra + "\n[output]\nreport = false")
        (tied,) = thinres.tie(tmp_path, tmp_path / "tie", quiet=True)["wells"]
        error, covered = errors(thinres.thinbed(tmp_path, quiet=True), SOFT)
        (well,) = summary(tmp_path)["wells"]
        assert well["log_tie_correlation"] == pytest.approx(tied["tie_correlation"])
        assert error < 0.3 and covered > 0.85
        correlations.add(well["log_tie_correlation"])
    assert len(correlations) == 2


@pytest.mark.parametrize(
    ("tied_deg", "noise_sd", "used_deg", "words"),
    [(60, 0.005, 60, ""), (-130, 0.005, None, "The bed's is"), (110, 0.1, 110, "The tie's is")],
    ids=["agreed", "wrong_loop", "bed_unclear"],
)
def test_only_a_clear_bed_overrules_the_logs(tied_deg, noise_sd, used_deg, words):
    design = replace(SOFT, thickness_m=np.full((1, 2), 20.0), noise_sd=noise_sd, interval_ms=1)
    made = beds.simulate_bed(design, np.random.default_rng(0))
    tie, journal = SimpleNamespace(wavelet=ricker(30, tied_deg), phase_sd_deg=8), Journal(True)
    inputs = made.inversion_input(made.top_ms)
    prior, kept = wavelet_prior(TieChoices(ricker_hz=30), tie, 30, *inputs, journal)
    assert prior.phase_deg == used_deg and (kept is None) == (used_deg is None)
    assert len(journal.warnings) == bool(words) and words in "".join(journal.warnings)


@pytest.mark.parametrize(("shift_ms", "wrong"), [(-9, False), (-4, True)])
def test_a_fixed_shift_is_checked_against_the_bed(tmp_path, shift_ms, wrong):
    design = replace(SMALL, disturbance_m=0)
    write_project(tmp_path, design, log_m=3, late_ms=9, extra=f"shift_ms = {shift_ms}")
    thinres.thinbed(tmp_path, quiet=True)
    assert summary(tmp_path)["wells"][0]["shift_ms"] == pytest.approx(-9, abs=0.5)
    assert warned(tmp_path, "from where its shift_ms does") == wrong


def test_a_wavelet_made_elsewhere_serves_a_well_that_is_not_tied(tmp_path):
    frequency = np.arange(126.0)
    flat = Wavelet(frequency, trapezoid(frequency, (5, 12, 45, 70)) / 98, -60)
    design = beds.BedDesign(np.linspace(20, 0, 150)[None], wavelet=flat, interval_ms=2)
    guessed = thinres.thinbed(write_project(tmp_path, design), quiet=True)
    write_wavelet(tmp_path / "wavelet.txt", flat, 4.0)
    write_project(tmp_path, design, extra='use = "net_pay"\n[wavelet]\npath = "wavelet.txt"')
    given = thinres.thinbed(tmp_path, quiet=True)
    error, covered = errors(given, design)
    assert error < 0.6 and covered > 0.85
    assert given["thin_bed_thickness_sd"].mean() < 0.7 * guessed["thin_bed_thickness_sd"].mean()
    assert summary(tmp_path)["wavelet"]["amplitude_scale"] == pytest.approx(5000, rel=0.05)


def test_a_wrong_phase_is_warned_of(tmp_path):
    thinres.thinbed(write_project(tmp_path, SMALL, extra="[wavelet]\nphase_deg = -60"), quiet=True)
    assert warned(tmp_path, "try without it") and warned(tmp_path, "turned the wavelet from -60")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("x = 452000", "x = 952000", "no well meets the bed"),
        ("base = 120.0", "base = 900", "not both within its logs"),
        ("top = 100.0\nbase = 120.0\n", "", "no well has the bed"),
        ('"bed.sgy"', '"bed.sgy"\nkind = "impedance"', "needs reflectivity"),
        ("[horizons]", "[thinbed]\nthickest_m = 5\n[horizons]", "Raise it"),
        ("[horizons]", "[wavelet]\nricker_hz = 300\n[horizons]", "does not suit"),
        ("top = 100.0", 'use = "net_pay"\ntop = 100.0', "Change use"),
        ("top = 100.0", "shift_ms = 30\ntop = 100.0", r"top \+30 ms from the horizon"),
    ],
)
def test_bad_projects_are_refused(tmp_path, old, new, message):
    project = write_project(tmp_path, SMALL) / "survey.toml"
    project.write_text(project.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        thinres.thinbed(project, quiet=True)
