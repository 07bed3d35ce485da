"""Programs written against release 0.1.0 keep working, and what it stored opens whole."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray
from building import run
from promises import describe, keys, map_names, signatures
from scipy import ndimage

import thinres
from thinres.project.settings import Settings

STORED = Path(__file__).parent / "stored" / "release_0_1"
PROMISED = json.loads((STORED / "interface.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def offered(small_survey, tmp_path_factory):
    return describe(small_survey, Settings, tmp_path_factory.mktemp("offered"))


@pytest.mark.parametrize("subject", PROMISED["names"])
def test_every_name_is_still_offered(subject, offered):
    assert not set(PROMISED["names"][subject]) - set(offered[subject])


@pytest.mark.parametrize("function", PROMISED["signatures"])
def test_arguments_keep_their_order_and_new_ones_are_optional(function):
    promised, now = PROMISED["signatures"][function], signatures()[function]
    assert now[: len(promised)] == promised
    assert not [each for each in now[len(promised) :] if "_empty" in each]


def test_stored_maps_give_the_stored_answer():
    (location,) = json.loads((STORED / "summary.json").read_text("utf-8"))["locations"]
    answer = thinres.net_pay_at(STORED, location["x"], location["y"])
    assert (answer["iline"], answer["xline"]) == (location["iline"], location["xline"])
    assert answer["percentiles_m"] == pytest.approx(location["percentiles_m"], abs=0.011)


def test_stored_settings_are_still_a_project():
    stored = json.loads((STORED / "summary.json").read_text("utf-8"))["settings"]
    assert set(keys(stored)) <= set(keys(Settings.model_validate(stored).model_dump(mode="json")))


def test_a_run_replaces_stored_results_and_reuses_a_stored_calibration(small_survey, tmp_path):
    out = shutil.copytree(STORED, tmp_path / "results")
    calibration = {"path": STORED.parent / "calibration_version_1.json"}
    maps, summary = run(small_survey, out, count=2000, calibration=calibration)
    assert any("calibration_version_1.json" in note for note in summary["notes"])
    assert xarray.load_dataset(out / "maps.nc").net_pay.shape == maps.net_pay.shape
    assert (out / "interface.json").exists()


def nan_range(values):
    return np.fmax.reduce(values) - np.fmin.reduce(values)


@pytest.mark.parametrize("name", ["survey.toml", "every_table.toml"])
def test_the_released_projects_run_into_the_released_results(name, shared, tmp_path):
    released = shared / "released" / "c8d7ad8"
    before = xarray.load_dataset(released / "results" / "maps.nc")
    for path in (released / "results").iterdir():
        shutil.copyfile(path, tmp_path / path.name)
    place = float(before.x[25, 30]), float(before.y[25, 30])
    assert thinres.net_pay_at(tmp_path, *place)["mean_m"] == pytest.approx(
        float(before.net_pay[25, 30]), abs=0.006
    )
    maps, _ = run(released / "example" / name, tmp_path, count=2000)
    assert set(map_names(before)) <= set(map_names(maps))
    if name == "survey.toml":
        # The release let picks leave their loop. Only patches that it jumped to may differ.
        strayed = np.zeros(before.top_time.shape, bool)
        for key in ("top_time", "base_time"):
            time = before[key].to_numpy()
            patches, count = ndimage.label(np.abs(maps[key].to_numpy() - time) > 0.01)
            stepped = ndimage.generic_filter(time, nan_range, 7) > 6
            assert len(np.unique(patches[stepped & (patches > 0)])) == count
            strayed |= patches > 0
        assert strayed.mean() < 0.1
        for key in ("top_time", "base_time", "mean_impedance"):
            now, then = (each[key].to_numpy()[~strayed] for each in (maps, before))
            np.testing.assert_allclose(now, then, rtol=1e-4, atol=1e-5)
