from dataclasses import replace

import numpy as np
import pytest
import reader_files as files
from hypothesis import given
from hypothesis import strategies as st
from reader_files import TIME_RANGE, dipping, mentions, point_rows, save, survey

from thinres.errors import InputError
from thinres.io.inspection import inspect_file
from thinres.io.surfaces.depth_grids import read_depth_grid
from thinres.io.surfaces.horizons import read_horizon
from thinres.seismic.geometry import Geometry

GEOMETRY, LARGE = survey(), survey((41, 61))
ROWS, COLUMNS = np.indices(LARGE.shape)
CHARISMA = "INLINE : {il:6d} XLINE : {xl:6d} {x:15.3f} {y:15.3f} {t:12.3f}"
POINTS = "{x:.2f} {y:.2f} {t:.3f}"
FORMATS = {
    "charisma": ("", CHARISMA),
    "charisma, tight and named": ("", "Top Sand INLINE:{il} XLINE:{xl} {x:.2f} {y:.2f} {t:.3f}"),
    "charisma, unnumbered": ("", "INLINE : 0 XLINE : 0 {x:.2f} {y:.2f} {e:.3f}"),
    "iesx": (
        f"{'PROFILE Top Sand    TYPE 1  4':80}3d_ci7m.ifdf     m ms\nSNAPPING PARAMETERS 5 0 1\n",
        "{x:16.8E}{y:16.8E}  0 14{t:9.2f}{xl:10.2f}{xl:10.2f}{xl:5d}" + 15 * " " + "I{il:7d} XX",
    ),
    "decisionspace": (
        "@File_Version: 4\n#Horizon_data_domain_____-> TIME\n\n",
        " {il:.1f} {xl} {x:.3f} {y:.3f} {t:.3f}",
    ),
    "opendtect": (
        '# "X"\t"Y"\t"Inline"\t"Crossline"\t"Z"\t"Amplitude"\n# - - -\n',
        '"Top Sand"\t{x:.2f}\t{y:.2f}\t{il}\t{xl}\t{t:.3f}\t1e30',
    ),
    "earthvision": (
        "# Type: scattered data\n# Field: 1 x\n#Field: 2 y\n# Field: 3 z milliseconds\n"
        "# Field: 4 column\n# Field: 5 row\n# End:\n",
        "{x:.2f} {y:.2f} {e:.3f} {xl} {il}",
    ),
    "petrel": (
        "# Petrel Points with attributes\n# Unit in depth: m\nVERSION 1\nBEGIN HEADER\nX\nY\nZ\n"
        "FLOAT,Amplitude\nEND HEADER\n",
        "{x:.2f} {y:.2f} {e:.3f} -999",
    ),
    "kingdom": (
        "X,Y,Line,Trace,Time,Amplitude\n",
        "{x:.1f},{y:.1f},{il:.2f},{xl:.2f},{s:.6f},2100.5",
    ),
    "kingdom, bare": ("", "{x:.1f},{y:.1f},{il},{xl},{s:.6f},-35.5"),
    "lines": ("", "{il} {xl} {t:.3f}"),
    "lines, then points": ("", "{il} {xl} {x:.0f} {y:.0f} {t:.3f}"),
    "points, rounded": ("", "{x:.0f} {y:.0f} {e:.3f}"),
    "own heading": ("Inline;Crossline;Top Sand\n", "{il};{xl};{t:.3f}"),
}


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, geometry=GEOMETRY, **keywords):
        return read_horizon(save(tmp_path, content), geometry, TIME_RANGE, **keywords)

    return write_and_read


def assert_plane(horizon, geometry=GEOMETRY, defined=True, tolerance=0.006):
    expected = np.where(defined, dipping(geometry.x, geometry.y), np.nan)
    np.testing.assert_allclose(horizon.time, expected, rtol=0, atol=tolerance)


def north_up(geometry, step=20.0):
    """Origin, steps and node positions of an unrotated grid that covers a survey."""
    x, y = (np.arange(axis.min() - 43, axis.max() + 43, step) for axis in (geometry.x, geometry.y))
    return (x[0], y[0]), (step, step), np.meshgrid(x, y, indexing="ij")


@pytest.mark.parametrize("name", FORMATS)
def test_point_formats(read, tmp_path, name):
    header, template = FORMATS[name]
    kept = np.ones(GEOMETRY.shape, bool)
    kept[4:6, 3:9] = kept[8, 8] = kept[0, 0] = False
    content = header + point_rows(template, GEOMETRY, kept)
    horizon = read(content)
    assert_plane(horizon, defined=kept)
    assert not horizon.warnings
    report = inspect_file(save(tmp_path, content))
    assert (report["kind"], report["count"]) == ("horizon", kept.sum())


@given(
    name=st.sampled_from(list(FORMATS)),
    shape=st.tuples(st.integers(2, 9), st.integers(2, 9)),
    rotation=st.floats(0, 360),
    mirrored=st.booleans(),
)
def test_points_round_trip_on_any_survey(tmp_path_factory, name, shape, rotation, mirrored):
    geometry, (header, template) = survey(shape, rotation, mirrored), FORMATS[name]
    path = save(tmp_path_factory.mktemp("points"), header + point_rows(template, geometry))
    assert_plane(read_horizon(path, geometry, TIME_RANGE), geometry)


@given(
    rotation=st.floats(-180, 180),
    mirrored=st.booleans(),
    write=st.sampled_from([files.irap_text, files.irap_binary]),
)
def test_irap_on_the_surveys_own_grid_is_exact(tmp_path_factory, rotation, mirrored, write):
    geometry = survey((5, 8), rotation, mirrored)
    values = -dipping(geometry.x, geometry.y)
    values[1, 2] = np.nan
    content = write(values.T, (452_000.2, 6_781_000.2), (12.5, -25 if mirrored else 25), rotation)
    horizon = read_horizon(save(tmp_path_factory.mktemp("irap"), content), geometry, TIME_RANGE)
    assert_plane(horizon, geometry, np.isfinite(values), 1e-3)


@pytest.mark.parametrize("form", ["zmap", "touching zmap", "cps3", "irap", "points"])
def test_another_grid_is_interpolated_but_not_across_its_hole(read, form):
    origin, steps, (x, y) = north_up(LARGE)
    values = -dipping(x, y)
    values[np.hypot(x - LARGE.x[20, 30], y - LARGE.y[20, 30]) < 100] = np.nan
    known = np.isfinite(values)
    content = {
        "zmap": files.zmap_text(values, origin, steps),
        "touching zmap": files.zmap_text(values, origin, steps, width=10),
        "cps3": files.cps3_text(values, origin, steps),
        "irap": files.irap_text(values, origin, steps, 0),
        "points": "".join(
            f"{a:.2f} {b:.2f} {c:.3f}\n"
            for a, b, c in zip(x[known], y[known], values[known], strict=True)
        ),
    }[form]
    horizon = read(content, LARGE)
    distance = np.hypot(LARGE.x - LARGE.x[20, 30], LARGE.y - LARGE.y[20, 30])
    assert (
        np.isnan(horizon.time[distance < 95]).all()
        and np.isfinite(horizon.time[distance > 130]).all()
    )
    assert_plane(horizon, LARGE, np.isfinite(horizon.time), 0.1)


@pytest.mark.parametrize("template", [CHARISMA, POINTS])
@pytest.mark.parametrize(
    "picked",
    [
        ROWS % 5 == 0,
        COLUMNS % 2 == 0,
        (ROWS % 10 == 0) | (COLUMNS % 10 == 0),
        (ROWS % 2 == 0) | (COLUMNS % 2 == 0),
        (ROWS % 4 == 0) & (COLUMNS % 3 == 0),
        np.isin(ROWS, [0, 5, 10, 20, 25, 30, 40]),
    ],
)
def test_sparse_picks_are_filled(read, template, picked):
    assert_plane(read(point_rows(template, LARGE, picked), LARGE), LARGE)


def test_sparse_picks_keep_their_hole_and_outline(read):
    hole = (ROWS > 10) & (ROWS < 20) & (COLUMNS > 20) & (COLUMNS < 40)
    picked = (ROWS % 5 == 0) & ~hole & (ROWS <= 30)
    assert_plane(read(point_rows(CHARISMA, LARGE, picked), LARGE), LARGE, ~hole & (ROWS <= 30))


@pytest.mark.parametrize(
    "part", [np.s_[3:28, 7:40], np.s_[::2, ::3], np.s_[7:8, :], np.s_[:, 9:10], np.s_[4:5, 4:5]]
)
@pytest.mark.parametrize("template", [CHARISMA, POINTS, "{il} {xl} {t:.3f}"])
def test_survey_that_is_part_of_the_picked_one(read, part, template):
    geometry = Geometry(LARGE.ilines[part[0]], LARGE.xlines[part[1]], LARGE.x[part], LARGE.y[part])
    assert_plane(read(point_rows(template, LARGE), geometry), geometry)


def test_picked_lines_beyond_the_survey_bound_its_edges(read):
    geometry = Geometry(LARGE.ilines[3:28], LARGE.xlines, LARGE.x[3:28], LARGE.y[3:28])
    assert_plane(read(point_rows(CHARISMA, LARGE, ROWS % 10 == 0), geometry), geometry)


def test_picks_on_lines_between_the_surveys(read):
    part = np.s_[1:-1:2]
    geometry = Geometry(LARGE.ilines[part], LARGE.xlines, LARGE.x[part], LARGE.y[part])
    assert_plane(read(point_rows("{il} {xl} {t:.3f}", LARGE, ROWS % 2 == 0), geometry), geometry)


def test_scattered_points_keep_a_hole(read):
    random = np.random.default_rng(0)
    x, y = (random.uniform(axis.min() - 50, axis.max() + 50, 3000) for axis in (LARGE.x, LARGE.y))
    kept = np.hypot(x - LARGE.x[20, 30], y - LARGE.y[20, 30]) > 150
    horizon = read(
        "".join(f"{a} {b} {dipping(a, b)}\n" for a, b in zip(x[kept], y[kept], strict=True)), LARGE
    )
    distance = np.hypot(LARGE.x - LARGE.x[20, 30], LARGE.y - LARGE.y[20, 30])
    assert (
        np.isnan(horizon.time[distance < 100]).all()
        and np.isfinite(horizon.time[distance > 200]).mean() > 0.99
    )
    assert_plane(horizon, LARGE, np.isfinite(horizon.time))


def test_line_takes_traces_and_times_alone(read):
    line = survey((1, 30))
    assert_plane(read(point_rows("{xl} {t:.3f}", line), line), line)
    assert_plane(read("CDP,TWT\n" + point_rows("{xl},{t:.3f}", line), line), line)


@pytest.mark.parametrize(
    "template",
    [
        "{xl} {il} {t:.3f}",
        "{y:.2f} {x:.2f} {t:.3f}",
        "{t:.3f} {il} {xl}",
        "7 {x:.2f} {y:.2f} {t:.3f}",
    ],
)
def test_unusual_column_order_is_found_and_reported(read, template):
    horizon = read(point_rows(template, GEOMETRY))
    assert_plane(horizon)
    assert mentions(horizon.warnings, "columns")


def test_given_columns(read):
    content = point_rows("1999 {xl} 2001 {il} {s:.6f}", GEOMETRY)
    assert_plane(read(content, columns=["skip", "crossline", "skip", "inline", "time"]))
    with pytest.raises(InputError, match="columns is"):
        read(content, columns=["inline", "crossline"])


@pytest.mark.parametrize("shift", [2, 5000])
def test_coordinates_overrule_another_surveys_numbers(read, shift):
    renumbered = replace(GEOMETRY, xlines=GEOMETRY.xlines + shift)
    assert_plane(read(point_rows(CHARISMA, renumbered)))
    assert_plane(read(point_rows("{il} {xl} {x:.2f} {y:.2f} {t:.3f}", renumbered)))


def test_numbers_serve_when_coordinates_are_in_another_system(read):
    geometry = replace(GEOMETRY, x=GEOMETRY.x / 0.3048, y=GEOMETRY.y / 0.3048, xy_unit="ft")
    horizon = read(point_rows(CHARISMA, GEOMETRY), geometry)
    assert_plane(horizon)
    assert mentions(horizon.warnings, "line numbers were used")


def test_nulls_repeats_and_stray_rows(read):
    kept = np.ones(GEOMETRY.shape, bool)
    kept[0, :5] = False
    extra = "1200 3400 0\n1200 3402 -999.25\n1200 3404 3000\n1200 3406 2000\n"
    extra += "1200 3406 2100\n2147483647 3400 2000\n"
    rows = point_rows("{il} {xl} {t:.3f}", GEOMETRY, kept)
    horizon = read(rows + extra + rows[: rows.index("\n")])
    assert_plane(horizon, defined=kept)
    assert mentions(horizon.warnings, "outside") and mentions(
        horizon.warnings, "two different times"
    )


def test_one_of_several_horizons(read):
    content = point_rows('"Top"\t{il}\t{xl}\t{t:.3f}', GEOMETRY) + point_rows(
        '"Base"\t{il}\t{xl}\t2400', GEOMETRY
    )
    assert_plane(read(content, name="top"))
    with pytest.raises(InputError, match="2 horizons, Top, Base"):
        read(content)
    with pytest.raises(InputError, match="several horizons"):
        read(content.replace('"Base"', '"Top"'))


@pytest.mark.parametrize(
    ("header", "template", "message"),
    [
        ("@File_Version: 4\n#Horizon_data_domain__-> DEPTH\n", "{il} {xl} {x} {y} {t}", "in depth"),
        ("X,Y,Z (m)\n", "{x},{y},{t}", "in depth"),
        ("X,Y,TVDSS\n", "{x},{y},{t}", "in depth"),
        ("", "{x} {y} 3100.5", "may be in depth"),
        ("", "INLINE- {il} {xl} {x} {y} {t} Fault 1", "fault sticks"),
        ("X Y Z\n", "{y} {x} {t}", "no pick falls on the survey"),
        ("", "{il} {xl} 1e30", "a horizon needs|no defined"),
        ("X Y Z\n", "{x} {y} 1e30", "no defined"),
        ("-996 2000000 25 25 0 1 0 1 2000000 0 0 0 0 0 0 0 0 0 0\n", "{t}", "limit is"),
        ("-996 20 25 25 0 1 0 1 20 0 0 0 0 0 0 0 0 0 0\n", "{t}", "cut short"),
        ("FSASCI 0 1 COMPUTED 0 1e30\n! 12 by 17\n", "{t}", "no complete FSLIMI"),
    ],
)
def test_refusals(read, header, template, message):
    with pytest.raises(InputError, match=message):
        read(header + point_rows(template, GEOMETRY))


def test_one_of_several_columns_of_times(tmp_path):
    rows = point_rows("{x:.2f},{y:.2f},{t:.3f},2400", GEOMETRY)
    path = save(tmp_path, f"X,Y,Top TWT,Base TWT\n{rows}")
    base = read_horizon(path, GEOMETRY, TIME_RANGE, name="base")
    assert np.all(base.time == 2400) and not base.warnings
    assert mentions(read_horizon(path, GEOMETRY, TIME_RANGE).warnings, "the first was taken")


def test_a_grid_whose_comments_say_depth_is_refused(tmp_path):
    origin = GEOMETRY.x.min() - 50, GEOMETRY.y.min() - 50
    grid = files.zmap_text(np.full((30, 30), 2000.5), origin, (50, 50))
    path = save(tmp_path, f"! Z units: meters\n{grid}")
    with pytest.raises(InputError, match="it is in depth"):
        read_horizon(path, GEOMETRY, TIME_RANGE)
    assert inspect_file(path)["in_depth"]
    np.testing.assert_allclose(
        read_horizon(path, GEOMETRY, TIME_RANGE, time_unit="ms").time, 2000.5
    )


def test_a_depth_grid_in_kilometres(tmp_path):
    path = save(tmp_path, "X,Y,Depth (km)\n" + point_rows("{x:.2f},{y:.2f},2.4", GEOMETRY))
    depth = read_depth_grid(path, GEOMETRY, np.full(GEOMETRY.shape, 2000.0)).depth_m
    np.testing.assert_allclose(depth, 2400)
