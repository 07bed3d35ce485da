import json
import tomllib
from types import SimpleNamespace

import pytest

from thinres.commands.run import map_and_write
from thinres.synthetic.survey import SurveyDesign, write_survey

QUICK = {"pseudo_wells": {"count": 2000}, "output": {"segy": False}}
NAMES = ["<b>A&B</b>", "$x^$ </script><!--", "_井 \\frac", "W-4"]
BLOCK_CORNERS = (5, 6), (5, 30), (22, 30), (22, 6)


def finished(project, overrides):
    tied, (mapped,) = map_and_write(project, None, None, overrides, True)
    folder = project.parent / "results"
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    return SimpleNamespace(
        project=project,
        overrides=overrides,
        tied=tied,
        mapped=mapped,
        folder=folder,
        summary=summary,
    )


@pytest.fixture(scope="session")
def cube(tmp_path_factory):
    """A run on a rotated, mirrored cube with oblong bins, whose wells have awkward names."""
    design = SurveyDesign(shape=(30, 44), rotation_deg=35, mirrored=True, spacing_m=(50, 25))
    project = write_survey(tmp_path_factory.mktemp("cube"), design)
    wells = tomllib.loads(project.read_text(encoding="utf-8"))["wells"]
    geometry = design.geometry()
    block = project.with_name("block.csv")
    corners = [f"<b>Block,{geometry.x[node]},{geometry.y[node]}" for node in BLOCK_CORNERS]
    block.write_text("\n".join(["name,x,y", *corners]), encoding="utf-8")
    overrides = QUICK | {
        "wells": [well | {"name": name} for well, name in zip(wells, NAMES, strict=True)],
        "locations": [
            {"name": "<i>Next</i>", "x": geometry.x[15, 20], "y": geometry.y[15, 20]},
            {"name": "Far away", "x": 0, "y": 0},
        ],
        "volumes": {"polygons": [str(block)]},
        "output": {"segy": False, "length_unit": "ft"},
    }
    return finished(project, overrides)


@pytest.fixture(scope="session")
def line(tmp_path_factory, cube):
    """A self-calibrated run on a 2D line without wells, which borrows the cube's calibration."""
    project = write_survey(tmp_path_factory.mktemp("line"), SurveyDesign(shape=(1, 90)))
    borrowed = {"wells": [], "calibration": {"path": str(cube.folder)}, "wavelet": {"phase_deg": 0}}
    return finished(project, QUICK | borrowed)
