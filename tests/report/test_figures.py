import io
import shutil
from dataclasses import replace

import numpy as np
import pytest

import thinres
from thinres.geology.facies import Facies
from thinres.report import drawing, map_sheet
from thinres.report.catalogue import as_figures
from thinres.report.map_figures import map_plates
from thinres.report.map_sheet import MapSheet
from thinres.report.page import write_tie_figures, write_well_figures
from thinres.report.well_figures import section_plates


def names_in(folder):
    return {path.stem for path in (folder / "figures").iterdir()}


@pytest.mark.filterwarnings("ignore:Glyph")
def test_figures_from_python_match_the_files(cube, tmp_path):
    overrides = cube.overrides | {"output": {"segy": False, "report": False}}
    shutil.copytree(cube.folder / ".thinres", tmp_path / ".thinres")
    figures = thinres.figures(cube.project, tmp_path, overrides=overrides, quiet=True)
    assert set(figures) == names_in(cube.folder)
    # Outside the house style, dollar signs in a well's name must still be text.
    figures["ties"].savefig(io.BytesIO(), format="svg")


@pytest.mark.parametrize("most_nodes", [10_000, 200])
def test_each_value_is_drawn_at_its_true_position(cube, monkeypatch, most_nodes):
    monkeypatch.setattr(map_sheet, "MOST_NODES", most_nodes)
    axes = as_figures([next(map_plates(MapSheet.of(cube.mapped)))])["net_pay"].axes[0]
    image, maps = axes.images[0], cube.mapped.maps
    for row, column in ((2, 3), (8, 11), (5, 1)):
        x, y = (image.get_transform() - axes.transData).transform((column, row))
        *node, distance = cube.mapped.geometry.nearest(x, y)
        assert distance < 0.1
        assert image.get_array()[row, column] == maps["net_pay"][tuple(node)]
    across, up = np.diff(axes.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(up)


def test_the_log_in_a_section_matches_the_seismic_beside_it(cube):
    figure = as_figures(section_plates(cube.tied, cube.mapped))["sections"]
    for axes in figure.axes[:4]:
        samples = []
        time = np.linspace(*axes.get_ylim(), 100)
        place = np.mean(axes.images[1].get_extent()[:2])
        for image in axes.images:
            values, (left, right, end, start) = image.get_array(), image.get_extent()
            column = values[:, int((place - left) / (right - left) * values.shape[1])]
            times = start + (np.arange(len(column)) + 0.5) * (end - start) / len(column)
            samples.append(np.interp(time, times, column))
        assert np.corrcoef(samples)[0, 1] > 0.85
        assert np.std(samples[0]) == pytest.approx(np.std(samples[1]), rel=0.25)


def test_many_wells_are_thinned_to_both_extremes():
    kept, words = drawing.some_wells([(7 * n) % 30 for n in range(30)], float, "net pay")
    assert len(kept) == drawing.MOST_WELLS
    assert {0, 29} <= set(kept)
    assert "12 of the 30" in words


def test_tie_figures(cube, tmp_path):
    write_tie_figures(tmp_path, cube.tied.seismic)
    assert names_in(tmp_path) == {"ties", "wavelet", "operator"}


def test_well_figures_with_a_dry_well_and_no_separability(cube, tmp_path):
    mapped, first = cube.mapped, cube.mapped.interval.crossings[0]
    dry = replace(first, facies=np.full_like(first.facies, Facies.SHALE))
    rocks = mapped.reservoir.statistics.rocks
    few = rocks | {"sand": replace(rocks["sand"], samples=rocks["sand"].samples[:5])}
    reservoir = replace(
        mapped.reservoir, statistics=replace(mapped.reservoir.statistics, rocks=few)
    )
    interval = replace(mapped.interval, crossings=(dry,))
    write_well_figures(tmp_path, interval, reservoir, 0.0)
    assert names_in(tmp_path) == {"logs", "beds", "transitions", "rocks"}


def test_tie_figures_from_one_trace(shared, tmp_path):
    thinres.tie(shared / "field" / "torosa" / "survey.toml", tmp_path, quiet=True)
    assert "ties" in names_in(tmp_path)
