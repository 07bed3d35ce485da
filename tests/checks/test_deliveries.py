"""A survey delivered in an awkward way loads as the clean one does, or its fault is named."""

import tomllib
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import segyio
from deliveries import (
    CURVES,
    FOOT,
    Delivery,
    all_samples,
    assert_same_wells,
    field,
    load,
    write_original,
)
from pyproj import CRS, Transformer
from reader_files import mentions, zmap_text
from scipy.ndimage import uniform_filter1d

import thinres
from thinres import InputError
from thinres.io.segy import open_segy
from thinres.io.sources import stack_from_segy
from thinres.io.zgy import write_zgy

ED50 = "EPSG:23031"


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return write_original(tmp_path_factory.mktemp("original"))


@pytest.fixture(scope="module")
def clean(original):
    survey, journal = load(original / "survey.toml")
    assert not journal.alarms
    return survey


@pytest.fixture
def delivery(original, tmp_path):
    return Delivery(original, tmp_path / "delivery")


def loads_clean(delivery, clean, metres=0.2):
    survey, journal = delivery.load()
    assert not journal.alarms
    assert_same_wells(survey, clean, metres)
    assert survey.cube.geometry.cell_area_m2 == pytest.approx(
        clean.cube.geometry.cell_area_m2, 2e-3
    )
    return survey, journal


def alarm_of(delivery):
    (alarm,) = delivery.load()[1].alarms
    return alarm


def drafted(delivery):
    (delivery.folder / "survey.toml").unlink()
    path = thinres.init(delivery.folder, quiet=True)
    assert "QUESTION" not in path.read_text("utf-8")
    return path


def in_feet(delivery, headings="X,Y", text=""):
    for byte in (73, 77, 181, 185):
        field(delivery.headers, byte)[:] = np.rint(field(delivery.headers, byte) / FOOT / 10)
    field(delivery.headers, 71, ">i2")[:], field(delivery.front, 3255, ">i2")[...] = -10, 0
    delivery.write_cube(text)
    for name in ("top.txt", "base.txt"):
        picks = delivery.picks(name) / [1, 1, FOOT, FOOT, 1]
        delivery.write_table(name, f"Inline,Crossline,{headings},TWT (ms)", picks)
    for name, well in delivery.wells.items():
        rows, datum = delivery.logs(name)
        curves = ["DEPT.F", *CURVES[1:]]
        delivery.write_las(well["las"], name, rows / [FOOT, 1, 1, 1, 1], curves, f"EKB.M {datum} :")
        well |= {key: well[key] / FOOT for key in ("x", "y", "top", "base")}


@pytest.mark.parametrize(
    "evidence",
    [{"headings": "X (ft),Y (ft)"}, {"text": "BIN SIZE 82' X 82'"}, {"text": "EPSG 32040"}],
    ids=str,
)
def test_feet_are_settled_by_another_statement(delivery, clean, evidence):
    in_feet(delivery, **evidence)
    survey, journal = loads_clean(delivery, clean)
    assert survey.cube.geometry.xy_unit == "ft" and mentions(journal.warnings, "It is in ft by")


def test_a_unit_in_doubt_is_asked_for(delivery, clean):
    in_feet(delivery)
    with pytest.raises(InputError, match=r"logged in feet\. Set xy_unit"):
        delivery.load()
    delivery.project["seismic"]["xy_unit"] = "ft"
    loads_clean(delivery, clean)


def test_a_stated_unit_that_the_horizons_contradict(delivery, clean):
    in_feet(delivery, "X (ft),Y (ft)")
    field(delivery.front, 3255, ">i2")[...] = 1
    delivery.write_cube()
    assert mentions(loads_clean(delivery, clean)[1].warnings, "m was overruled")


def test_horizons_in_feet_on_a_survey_in_metres(delivery, clean):
    delivery.write_table(
        "top.txt", "X (ft),Y (ft),TWT", delivery.picks("top.txt")[:, 2:] / [FOOT, FOOT, 1]
    )
    np.testing.assert_allclose(
        loads_clean(delivery, clean)[0].intervals[0].top, clean.intervals[0].top
    )


@pytest.mark.parametrize(("scalar", "text"), [(-10000, ""), (-10, "BIN SIZE 25 X 25 M")])
def test_bins_of_the_wrong_size_raise_an_alarm(delivery, scalar, text):
    field(delivery.headers, 71, ">i2")[:] = scalar
    delivery.write_cube(text)
    assert mentions(delivery.load()[1].alarms, "its bins are")


@pytest.mark.parametrize("sign", [-1, 1])
def test_trace_weights_of_either_sign(delivery, clean, sign):
    delivery.samples *= 2000 / np.abs(delivery.samples).max()
    expected = delivery.samples.copy()
    power = np.floor(np.log2(32767 / np.maximum(np.abs(expected).max(axis=1), 1)))
    field(delivery.headers, 169, ">i2")[:] = -sign * power
    delivery.samples = np.rint(expected * 2 ** power[:, None])
    delivery.write_cube(kind=">i2")
    np.testing.assert_allclose(all_samples(loads_clean(delivery, clean)[0]), expected, atol=0.04)


GAINS = {
    "balanced": lambda traces: traces.std(axis=1, keepdims=True),
    "gated": lambda traces: np.abs(traces[:, 53:211]).mean(axis=1, keepdims=True),
    "normalised": lambda traces: np.abs(traces).max(axis=1, keepdims=True),
    "agc": lambda traces: np.sqrt(uniform_filter1d(traces**2, 75, axis=1)),
    "long agc": lambda traces: np.sqrt(uniform_filter1d(traces**2, 250, axis=1)),
}


@pytest.mark.parametrize("gain", GAINS)
def test_gain_control_is_found_in_the_samples(delivery, gain):
    delivery.samples /= np.maximum(GAINS[gain](delivery.samples), 1e-9)
    delivery.write_cube()
    assert "gain control" in alarm_of(delivery)


def test_gain_control_is_found_in_the_text_header(delivery, clean):
    delivery.write_cube("MIGRATION, 500 MS AGC, STACK")
    assert "lists 'AGC'" in alarm_of(delivery)
    delivery.samples *= np.linspace(0.7, 1.3, len(delivery.samples))[:, None]
    delivery.write_cube("MIGRATION, NO AGC, STACK")
    loads_clean(delivery, clean)


@pytest.mark.parametrize("value", [-999.25, 1e30])
def test_a_constant_that_blanks_part_of_a_cube(delivery, clean, value):
    expected = delivery.samples.copy()
    for part in (np.s_[:60], np.s_[60:120, :70], np.s_[120:150, :5]):
        delivery.samples[part], expected[part] = value, 0
    delivery.write_cube()
    survey, journal = loads_clean(delivery, clean)
    np.testing.assert_array_equal(all_samples(survey), expected)
    assert mentions(journal.warnings, "read as no data")


def test_a_blank_that_is_also_the_clip_leaves_the_clipped_samples(delivery, clean):
    limit = np.float32(np.percentile(np.abs(delivery.samples), 99))
    delivery.samples = np.clip(delivery.samples, -limit, limit)
    expected = delivery.samples.copy()
    delivery.samples[:60], expected[:60] = -limit, 0
    delivery.write_cube()
    np.testing.assert_array_equal(all_samples(delivery.load()[0]), expected)


def moved(x, y, system):
    """By way of latitude and longitude: PROJ knows several shifts of datum, 2 m apart."""
    for pair in (
        ("EPSG:23031", "EPSG:4230"),
        ("EPSG:4230", CRS(system).geodetic_crs),
        (CRS(system).geodetic_crs, system),
    ):
        x, y = Transformer.from_crs(*pair, always_xy=True).transform(x, y)
    return x, y


@pytest.mark.parametrize(
    ("system", "items"),
    [
        ("EPSG:32631", "X.M {x} :\nY.M {y} :\nGDAT. WGS84 :\nHZCS. EPSG:32631 :"),
        ("EPSG:32631", "X.M {x} :\nY.M {y} :\nGDAT. WGS 84 :"),
        ("EPSG:23032", "X.M {x} :\nY.M {y} :\nGDAT. ED50 :\nHZCS. UTM zone 32N :"),
        ("EPSG:4326", "LONG.DEG {x} :\nLATI.DEG {y} :\nGDAT. WGS84 :"),
        ("EPSG:4230", "LONG. {east} E :\nLATI. {north} N :"),
    ],
)
def test_wells_in_another_system_are_reprojected(delivery, clean, system, items):
    def sexagesimal(angle):
        return f"{int(angle)} {int(angle * 60 % 60)}' {angle * 3600 % 60:.4f}\""

    delivery.write_cube("DATUM ED50, UTM ZONE 31N")
    for name, well in delivery.wells.items():
        (rows, datum), (x, y) = delivery.logs(name), moved(well.pop("x"), well.pop("y"), system)
        place = items.format(x=x, y=y, east=sexagesimal(x), north=sexagesimal(y))
        delivery.write_las(well["las"], name, rows, items=f"{place}\nEKB.M {datum} :")
    loads_clean(delivery, clean)
    assert_same_wells(load(drafted(delivery))[0], clean)


def test_systems_that_the_project_gives(delivery, clean):
    well, picks = delivery.wells["SYN-2"], delivery.picks("top.txt")
    well["x"], well["y"] = moved(well["x"], well["y"], "EPSG:4326")
    well["crs"] = "EPSG:4326"
    with pytest.raises(InputError, match=r"Set crs under \[seismic\]"):
        delivery.load()
    delivery.project["seismic"]["crs"] = ED50
    degrees = np.c_[*moved(*picks[:, 2:4].T, "EPSG:4326"), picks[:, 4]]
    delivery.write_table("top.txt", "# Datum: WGS84\nLongitude,Latitude,TWT", degrees)
    picks = delivery.picks("base.txt")
    points = np.c_[*moved(*picks[:, 2:4].T, "EPSG:32632"), picks[:, 4]]
    delivery.write_table("base.txt", "# EPSG:32632", points)
    found, expected = loads_clean(delivery, clean)[0].intervals[0], clean.intervals[0]
    np.testing.assert_allclose([found.top, found.base], [expected.top, expected.base])


def test_a_grid_in_another_system(delivery, clean):
    geometry = clean.cube.geometry
    x, y = moved(geometry.x, geometry.y, "EPSG:32631")
    origin = np.array([x.min(), y.min()]).round() - 100
    east, north = 100.0 * np.indices((20, 20))
    (delivery.folder / "top.txt").write_text(
        zmap_text(1900 + east / 50 + north / 90, origin, (100, 100))
    )
    delivery.project["seismic"]["crs"] = ED50
    delivery.project["horizons"] = {"top": "top.txt", "base": "low.txt", "crs": "EPSG:32631"}
    (delivery.folder / "low.txt").write_text(zmap_text(2300 + 0 * east, origin, (100, 100)))
    expected = 1900 + (x - origin[0]) / 50 + (y - origin[1]) / 90
    np.testing.assert_allclose(delivery.load()[0].intervals[0].top, expected, atol=1e-3)


def test_wells_that_tie_better_at_a_common_offset(tmp_path):
    delivery = Delivery(Path(__file__).parents[2] / "example_survey", tmp_path / "example")
    assert not delivery.load()[1].alarms
    for well in delivery.wells.values():
        well["x"], well["y"] = well["x"] - 91, well["y"] - 215
    words = alarm_of(delivery).split()
    assert "geodetic" in words
    assert [float(words[words.index(way) - 2]) for way in ("east", "north")] == pytest.approx(
        [91, 215], abs=50
    )


def stations_of(delivery, clean):
    """MD, inclination, azimuth, TVD, north and east of the slanted well, every 30 m in its logs."""
    entry = delivery.wells["SYN-1"]
    well, survey = clean.wells[0].well, delivery.table(entry["deviation"])
    rows = np.append(np.arange(0, len(well.x) - 100, 200), -1)
    angles = (np.interp(well.measured_depth[rows], survey[:, 0], survey[:, at]) for at in (1, 2))
    offsets = well.y[rows] - entry["y"], well.x[rows] - entry["x"]
    return np.column_stack(
        [well.measured_depth[rows], *angles, well.vertical_depth[rows], *offsets]
    )


def test_a_path_in_feet_that_does_not_say_so(delivery, clean):
    path = delivery.wells["SYN-1"]["deviation"]
    delivery.write_table(path, "MD,Incl,Azim", delivery.table(path)[:, :3] / [FOOT, 1, 1])
    assert mentions(loads_clean(delivery, clean)[1].warnings, "so ft was taken")


@pytest.mark.parametrize("on_map", [False, True])
def test_a_path_from_a_deep_tie_in_keeps_its_positions(delivery, clean, on_map):
    well, stations = delivery.wells["SYN-1"], stations_of(delivery, clean)
    stations[:, 4:] += on_map * np.array([well["y"], well["x"]])
    delivery.write_table(
        well["deviation"], "MD (m),INC,AZI,TVD (m),Northing (m),Easting (m)", stations
    )
    loads_clean(delivery, clean, 0.5)


def test_a_deep_tie_in_without_positions_raises_an_alarm(delivery, clean):
    stations = stations_of(delivery, clean)[:, :4]
    delivery.write_table(delivery.wells["SYN-1"]["deviation"], "MD (m),INC,AZI,TVD (m)", stations)
    assert mentions(delivery.load()[1].alarms, "well SYN-1 starts at")


def test_a_path_among_the_logs_is_used(delivery, clean):
    entry, well = delivery.wells["SYN-1"], clean.wells[0].well
    rows, datum = delivery.logs("SYN-1")
    rows = np.column_stack([rows, well.x, well.y, well.vertical_depth - datum])
    del entry["deviation"]
    delivery.write_las(
        entry["las"], "SYN-1", rows, [*CURVES, "X.M", "Y.M", "TVDSS.M"], f"EKB.M {datum} :"
    )
    loads_clean(delivery, clean)


@pytest.mark.parametrize("fault", ["stops", "starts", "skips", "nulls"])
def test_logs_that_miss_half_the_interval(delivery, fault):
    well, (rows, _) = delivery.wells["SYN-3"], delivery.logs("SYN-3")
    share = (rows[:, 0] - well["top"]) / (well["base"] - well["top"])
    kept = {"stops": share < 0.5, "starts": share > 0.5, "skips": np.abs(share - 0.5) > 0.25}
    rows[share > 0.5, 1] = np.nan if fault == "nulls" else rows[share > 0.5, 1]
    delivery.write_las(well["las"], "SYN-3", rows[kept.get(fault, slice(None))])
    survey, journal = delivery.load()
    (alarm,) = journal.alarms
    assert "SYN-3" in alarm and "lower bound" in alarm
    assert int(alarm.split("only ")[1][:2]) == pytest.approx(50, abs=2)
    assert [each.well.name for each in survey.intervals[0].crossings] == ["SYN-1", "SYN-2"]


def vertical(entry, delivery):
    """Each of a loaded well's tops below sea level, and in time."""
    well, datum = entry.well, delivery.logs(entry.well.name)[1]
    return [
        (well.at(well.vertical_depth, each), datum, well.at(well.time, each))
        for each in entry.depths[""]
    ]


@pytest.mark.parametrize(
    ("headings", "value"),
    [
        ("Well,Formation,Top Depth (TVDSS)", lambda tvd, datum, time: tvd - datum),
        ("Well,Formation,TVD (ft)", lambda tvd, datum, time: tvd / FOOT),
        (
            "Depths are in metres below sea level\nWell,Formation,Depth",
            lambda tvd, datum, time: tvd - datum,
        ),
        ("Well,Formation,Z", lambda tvd, datum, time: datum - tvd),
        ("# SRD: 70 m\nWell,Formation,TVD SRD", lambda tvd, datum, time: tvd - datum + 70),
        ("Well,Formation,TWT (s)", lambda tvd, datum, time: time / 1000),
    ],
)
def test_tops_in_other_kinds_of_depth(delivery, clean, headings, value):
    lines = [headings]
    for entry in clean.wells:
        name = entry.well.name
        lines += [
            f"{name},{key} sand,{value(*each)}"
            for key, each in zip(("top", "base"), vertical(entry, delivery), strict=True)
        ]
        delivery.wells[name] |= {"top": "top sand", "base": "base sand", "tops": "wells/tops.csv"}
    (delivery.folder / "wells/tops.csv").write_text("\n".join(lines))
    loads_clean(delivery, clean)
    assert_same_wells(load(drafted(delivery))[0], clean)


def test_tops_in_feet_that_do_not_say_so(delivery, clean):
    lines = ["Well,Surface,MD"]
    for name, well in delivery.wells.items():
        lines += [f"{name},{key},{well[key] / FOOT}" for key in ("top", "base")]
        well |= {"top": "top", "base": "base", "tops": "wells/tops.csv"}
    (delivery.folder / "wells/tops.csv").write_text("\n".join(lines))
    assert mentions(loads_clean(delivery, clean)[1].warnings, "only in ft")


def test_a_top_far_from_its_horizon_raises_an_alarm(delivery):
    path = delivery.wells["SYN-2"]["checkshots"]
    delivery.write_table(path, "MD (m),TWT (ms)", delivery.table(path) - np.array([0, 300]))
    assert "SYN-2: its top" in alarm_of(delivery)


def test_tops_as_intervals(delivery, clean):
    lines = ["Well,Stratigraphical Unit,Top,Bottom"]
    for name, well in delivery.wells.items():
        lines += [f"{name},Cap,1500,{well['top']}", f"{name},Target,{well['top']},{well['base']}"]
        well |= {"top": "Target", "base": "Target", "tops": "wells/tops.csv"}
    (delivery.folder / "wells/tops.csv").write_text("\n".join(lines))
    loads_clean(delivery, clean)
    assert_same_wells(load(drafted(delivery))[0], clean)


@pytest.mark.parametrize("place", ["file", "project", "cube", "nowhere"])
def test_checkshots_below_a_seismic_datum(delivery, clean, place):
    well = delivery.wells["SYN-2"]
    shots = delivery.table(well["checkshots"]) + np.array([50 - delivery.logs("SYN-2")[1], 0])
    title = "# Seismic reference datum (SRD): 50 m above MSL\n" * (place == "file")
    delivery.write_table(well["checkshots"], f"{title}TVD SRD (m),TWT (ms)", shots)
    delivery.project["seismic"]["datum_elevation_m"] = 50 if place == "project" else None
    delivery.write_cube("SEISMIC DATUM: 164 FT" * (place == "cube"))
    if place == "nowhere":
        assert "datum_elevation_m under [seismic]" in alarm_of(delivery)
    else:
        loads_clean(delivery, clean)


def test_seismic_datums_that_differ_raise_an_alarm(delivery):
    path = delivery.wells["SYN-2"]["checkshots"]
    delivery.write_table(path, "# SRD = 50 m\nMD (m),TWT (ms)", delivery.table(path))
    delivery.write_cube("SEISMIC DATUM: MSL")
    assert "0 m for the seismic, 50 m for SYN-2" in alarm_of(delivery)


@pytest.mark.parametrize("with_tvdss", [False, True])
def test_a_neighbours_checkshots_go_by_depth_below_sea_level(delivery, clean, with_tvdss):
    slanted, datum = clean.wells[0].well, delivery.logs("SYN-1")[1]
    depth, time = delivery.table(delivery.wells["SYN-1"]["checkshots"]).T
    below_sea = np.interp(depth, slanted.measured_depth, slanted.vertical_depth) - datum
    well = delivery.wells["SYN-2"]
    delivery.write_table(well["checkshots"], "TVDSS (m),TWT (ms)", np.c_[below_sea, time])
    expected = delivery.load()[0]
    well["checkshots"] = delivery.wells["SYN-1"]["checkshots"]
    if with_tvdss:
        headings = "# Well: Far-9\nMD (m),TVDSS (m),TWT (ms)"
        well["checkshots"] = delivery.write_table(
            "far.csv", headings, np.c_[depth, below_sea, time]
        )
    assert_same_wells(delivery.load()[0], expected)


def test_logs_in_pieces_are_spliced_and_merged(delivery, clean):
    for name, well in delivery.wells.items():
        rows, datum = delivery.logs(name)
        (delivery.folder / well["las"]).unlink()
        items = f"X.M {well['x']} :\nY.M {well['y']} :\nEKB.M {datum} :"
        lower = rows[rows[:, 0] >= well["top"] + 10]
        upper = rows[rows[:, 0] < well["top"] + 15]
        parts = {
            "SYN-1": [(rows[:, :4], CURVES[:4]), (rows[:, ::4] / [FOOT, 1], ["DEPT.F", CURVES[4]])],
            "SYN-2": [
                (upper, CURVES),
                (lower / [1, 1, FOOT, 1, 1], [*CURVES[:2], "DTCO.US/M", *CURVES[3:]]),
            ],
            "SYN-3": [(np.vstack([upper, lower]), CURVES)],
        }
        for number, (values, curves) in enumerate(parts[name], 1):
            delivery.write_las(f"wells/{name}_run{number}.las", name, values, curves, items)
    project = drafted(delivery)
    assert [np.size(well["las"]) for well in tomllib.loads(project.read_text())["wells"]] == [
        2,
        2,
        1,
    ]
    survey, journal = load(project)
    assert not journal.alarms
    assert_same_wells(survey, clean, 0.01)


def test_the_curve_that_covers_the_interval_beats_a_longer_one(delivery, clean):
    well, (rows, _) = delivery.wells["SYN-2"], delivery.logs("SYN-2")
    cased = np.where(rows[:, 0] < well["top"] + 5, rows[:, 1] / 3, np.nan)
    rows[np.abs(rows[:, 0] - well["top"]) > 150, 1] = np.nan
    delivery.write_las(
        well["las"], "SYN-2", np.c_[rows, cased], ["DEPT.M", "SGR.GAPI", *CURVES[2:], "GR.GAPI"]
    )
    loads_clean(delivery, clean)


def test_logs_in_time_and_in_vertical_depth(delivery, clean):
    for entry, index in zip(clean.wells, ("TVD.M", "TWT.MS"), strict=False):
        well, (rows, datum) = entry.well, delivery.logs(entry.well.name)
        rows[:, 0] = well.vertical_depth if index == "TVD.M" else well.time
        delivery.write_las(
            f"wells/{well.name}.las", well.name, rows, [index, *CURVES[1:]], f"EKB.M {datum} :"
        )
    timed = clean.wells[1].well
    shots = np.c_[timed.measured_depth, timed.time][::10]
    delivery.write_table(delivery.wells["SYN-2"]["checkshots"], "MD (m),TWT (ms)", shots)
    loads_clean(delivery, clean, 0.4)
    del delivery.wells["SYN-2"]["checkshots"]
    with pytest.raises(InputError, match="logs are in time and its tops in depth"):
        delivery.load()


def test_a_whole_delivery_as_workbooks_and_zgy(delivery, clean):
    folder = delivery.folder
    write_zgy(folder / "cube.zgy", stack_from_segy(open_segy(folder / "seismic.sgy")))
    wells, horizons = openpyxl.Workbook(), openpyxl.Workbook()

    def sheet(book, name, headings, rows):
        for row in [headings, *rows]:
            (book[name] if name in book else book.create_sheet(name)).append(list(row))

    tops = []
    for name, well in delivery.wells.items():
        sheet(
            wells, f"{name} checkshots", ["MD (m)", "TWT (ms)"], delivery.table(well["checkshots"])
        )
        tops += [[name, key, well[key]] for key in ("top", "base")]
        (folder / well["checkshots"]).unlink()
    sheet(wells, "Tops", ["Well", "Surface", "MD (m)"], tops)
    for name in ("top", "base"):
        sheet(horizons, name, ["Inline", "Xline", "X", "Y", "TWT"], delivery.picks(f"{name}.txt"))
    wells.save(folder / "wells.xlsx")
    horizons.save(folder / "horizons.xlsx")
    for name in ("seismic.sgy", "top.txt", "base.txt", "wells/tops.csv"):
        (folder / name).unlink()
    survey = load(drafted(delivery))[0]
    assert_same_wells(survey, clean, 0.01)
    np.testing.assert_array_equal(all_samples(survey), all_samples(clean))
    np.testing.assert_array_equal(survey.intervals[0].base, clean.intervals[0].base)

    formats = {"output": {"formats": ["zgy"]}}
    from_zgy = thinres.invert(folder, folder / "one", overrides=formats, quiet=True)
    with segyio.open(from_zgy) as file:
        assert file.samples[0] == clean.cube.stacks.time_range_ms[0] and file.trace[400].any()
        assert thinres.inspect(from_zgy.with_suffix(".zgy"))["range"] == list(file.samples[[0, -1]])


def test_invert_states_the_geometry_that_was_used(delivery, clean):
    headers, geometry = delivery.headers, clean.cube.geometry
    field(headers, 9)[:] = field(headers, 189)
    headers[:, 180:196] = headers[:, 104:110] = delivery.front[3500:3502] = 0
    field(headers, 71, ">i2")[:] = 1
    delivery.write_cube()
    first_ms = clean.cube.stacks.time_range_ms[0]
    delivery.project["seismic"] |= {"first_time_ms": first_ms, "coordinate_scalar": -100}
    with segyio.open(thinres.invert(delivery.save(), quiet=True)) as file:
        assert (file.samples[0], file.header[0][105], file.header[0][71]) == (
            first_ms,
            -first_ms,
            -100,
        )
        np.testing.assert_array_equal(file.ilines, geometry.ilines)
        np.testing.assert_array_equal(file.xlines, geometry.xlines)
        np.testing.assert_allclose(
            file.attributes(181)[:] / 100, geometry.x.ravel(), atol=0.02, rtol=0
        )
