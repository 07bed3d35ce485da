"""What is shipped: the wheel, the example survey, and the scripts that install them."""

import importlib.util
import re
import runpy
import sys
import tomllib
import zipfile
from pathlib import Path

import numpy as np
import pytest
import segyio

import thinres

ROOT = Path(__file__).parents[1]
NUMBER = re.compile(r"-?\d+\.\d+")


def files_in(folder, ignored):
    paths = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path.as_posix() for path in paths if ignored not in path.parts}


def test_the_wheel_holds_every_package_file(tmp_path):
    builder = pytest.importorskip("hatchling.builders.wheel").WheelBuilder(str(ROOT))
    with zipfile.ZipFile(next(builder.build(directory=str(tmp_path)))) as wheel:
        names = wheel.namelist()
        about = f"thinres-{thinres.__version__}.dist-info/"
        assert "thinres = thinres.cli:main" in wheel.read(f"{about}entry_points.txt").decode()
    wanted = {f"thinres/{name}" for name in files_in(ROOT / "thinres", "__pycache__")}
    assert {name for name in names if not name.startswith(about)} == wanted


def test_the_stored_example_is_what_the_command_writes(tmp_path):
    """Numbers may differ in their last digit from one processor or library to the next."""
    stored, fresh = ROOT / "example_survey", thinres.example(tmp_path).parent
    names = files_in(stored, "results")
    assert names == files_in(fresh, "results")
    assert sum((stored / name).stat().st_size for name in names) < 5_000_000
    assert "synthetic" in (stored / "README.md").read_text()
    for name in names - {"seismic.sgy", "truth.npz"}:
        old, new = ((folder / name).read_text() for folder in (stored, fresh))
        assert NUMBER.sub("", old).split() == NUMBER.sub("", new).split(), name
        last_digit = np.array([10.0 ** -len(each.split(".")[1]) for each in NUMBER.findall(old)])
        difference = np.array(NUMBER.findall(old), float) - np.array(NUMBER.findall(new), float)
        assert np.all(np.abs(difference) <= np.maximum(1.5 * last_digit, 0.02)), name
    with np.load(stored / "truth.npz") as old, np.load(fresh / "truth.npz") as new:
        assert old.files == new.files
        for key in set(old.files) - {"description"}:
            np.testing.assert_allclose(old[key], new[key], atol=1e-2)
    with segyio.open(stored / "seismic.sgy") as old, segyio.open(fresh / "seismic.sgy") as new:
        assert old.text[0] == new.text[0] and old.header[-1] == new.header[-1]
        np.testing.assert_allclose(old.trace.raw[:], new.trace.raw[:], atol=2)


@pytest.fixture
def bootstrap(tmp_path, monkeypatch):
    """The scripts' bootstrap in an empty checkout. ``installs`` gets what pip would install."""
    specification = importlib.util.spec_from_file_location("it", ROOT / "scripts/_bootstrap.py")
    module = importlib.util.module_from_spec(specification)
    specification.loader.exec_module(module)
    (tmp_path / "pyproject.toml").write_text("first")
    module.ROOT = module.ENVIRONMENT = tmp_path
    module.installs = []
    monkeypatch.setattr(module, "_has_working_pip", lambda: True)
    monkeypatch.setattr(module, "run_module", lambda *words: module.installs.append(words[-1]))
    return module


def test_installation_is_repeated_only_when_more_is_needed(bootstrap):
    for extra in ("", "", "test", "test", ""):
        bootstrap.prepare(extra)
    assert bootstrap.installs == [".", ".[test]"]
    (bootstrap.ROOT / "pyproject.toml").write_text("second")
    for extra in ("", "test"):
        bootstrap.prepare(extra)
    assert bootstrap.installs == [".", ".[test]"] * 2


def test_a_failed_installation_is_not_remembered(bootstrap):
    bootstrap.run_module = lambda *words: 1
    for _ in range(2):
        with pytest.raises(SystemExit, match="Could not install"):
            bootstrap.prepare()


def test_an_old_python_is_told_what_is_needed(bootstrap, monkeypatch):
    required = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["requires-python"]
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=required.lstrip(">=")):
        patch.setattr(sys, "version_info", (3, 8, 10))
        bootstrap.prepare()


def test_every_library_that_the_package_imports_has_a_lowest_version():
    lowest_pins = runpy.run_path(str(ROOT / "scripts/check_lowest.py"))["lowest_pins"]
    pinned = {pin.split("==")[0] for pin in lowest_pins((ROOT / "pyproject.toml").read_text())}
    source = "\n".join(path.read_text("utf-8") for path in (ROOT / "thinres").rglob("*.py"))
    found = re.findall(
        r"^ *(?:import (\w+)[\w.]*(?: as \w+)?$|from (\w+)\S* import )", source, re.M
    )
    imported = {"".join(names) for names in found} - {"thinres", *sys.stdlib_module_names}
    distributions = {"PIL": "pillow", "pywt": "PyWavelets", "openzgy": "pyzgy"}
    distributions["python_calamine"] = "python-calamine"
    assert "lasio" in imported
    assert {distributions.get(name, name) for name in imported} <= pinned
