"""Map the example survey on the lowest versions that ``pyproject.toml`` allows.

Run it with the oldest Python that thinres supports: ``python3 scripts/check_lowest.py``. The
environment is temporary. Libraries that thinres does not name come at their newest.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Much is imported only when it is needed, and the example does not need it all.
IMPORT_EVERYTHING = """
import importlib, pkgutil, thinres
for module in pkgutil.walk_packages(thinres.__path__, "thinres."):
    if module.name != "thinres.__main__":
        importlib.import_module(module.name)
import lasio, pandas, pyproj, rasterio, segyio
from distributed.client import FutureCancelledError
"""


def lowest_pins(pyproject: str) -> list[str]:
    """``name==version`` for each ``name>=version`` that users install."""
    project = tomllib.loads(pyproject)["project"]
    requirements = list(project["dependencies"])
    for extra, listed in project["optional-dependencies"].items():
        if extra != "test":
            requirements += listed
    for requirement in requirements:
        if not re.fullmatch(r"[\w.-]+>=[\d.]+", requirement):
            sys.exit(f"Write {requirement!r} in pyproject.toml as name>=version.")
    return [requirement.replace(">=", "==") for requirement in requirements]


def run(folder: Path, *command: str | Path) -> None:
    """Run a command outside the checkout, so that the installed thinres is used, or exit."""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    if subprocess.call(command, cwd=folder, env=environment):
        sys.exit(f"Failed on the lowest versions: {' '.join(map(str, command))}")


def main() -> None:
    started = time.monotonic()
    pins = lowest_pins((ROOT / "pyproject.toml").read_text("utf-8"))
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(temporary)
        venv.create(folder / "venv", with_pip=True, symlinks=os.name != "nt")
        python = folder / "venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
        # uv installs in seconds what takes pip a minute.
        run(folder, python, "-m", "pip", "install", "--quiet", "uv")
        run(folder, python, "-m", "uv", "pip", "install", "--quiet", ROOT, *pins)
        print(f"Installed in {time.monotonic() - started:.0f} s: {' '.join(pins)}", flush=True)

        run(folder, python, "-c", IMPORT_EVERYTHING)
        run(folder, python, "-m", "thinres", "--help")
        run(folder, python, "-m", "thinres", "run", "--help")
        survey = folder / "survey"
        shutil.copytree(ROOT / "example_survey", survey, ignore=shutil.ignore_patterns("results"))
        with (survey / "survey.toml").open("a", encoding="utf-8") as project:
            project.write("\n[pseudo_wells]\ncount = 2000\n")
        run(folder, python, "-m", "thinres", "run", survey / "survey.toml")
        if not (survey / "results" / "report.html").is_file():
            sys.exit("The example wrote no report on the lowest versions.")
    print(f"The lowest versions passed in {time.monotonic() - started:.0f} s.")


if __name__ == "__main__":
    main()
