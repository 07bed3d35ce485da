import numpy as np
import pytest
import wellpathpy
from hypothesis import given
from hypothesis import strategies as st
from reader_files import las_text, mentions, save

from thinres.errors import InputError
from thinres.io.inspection import inspect_file
from thinres.io.surfaces.polygons import read_polygons
from thinres.io.wells.checkshots import read_checkshots
from thinres.io.wells.deviation import read_deviation
from thinres.io.wells.tops import read_tops
from thinres.io.wells.well_rows import same_well
from thinres.wells.records import Logs
from thinres.wells.trajectory import minimum_curvature

DEPTH = np.arange(1000.0, 2001, 100)
TIME = 1100 + (DEPTH - 1000) / 1.5
LOGS = Logs(np.arange(1200.0, 1900), vp=np.full(700, 3000.0))
TILT, BEARING = np.linspace(0, 50, DEPTH.size), np.linspace(340, 400, DEPTH.size) % 360
PATH = minimum_curvature(DEPTH, TILT, BEARING)
SQUARE = [[452000, 6781000], [452500, 6781000], [452500, 6781700], [452000, 6781700]]


def rows(template):
    down, east, north = PATH.vertical_depth[1:], PATH.east[1:], PATH.north[1:]
    columns = {
        "md": DEPTH, "ft": DEPTH / 0.3048, "z": -DEPTH, "twt": TIME, "owt": TIME / 2,
        "s": TIME / 1000,
        "e": -TIME, "inc": TILT, "azi": BEARING, "tvd": down, "elevation": 25 - down, "dx": east,
        "dy": north, "x": 452_000 + east, "y": 6_781_000 + north, "xft": (452_000 + east) / 0.3048,
        "yft": (6_781_000 + north) / 0.3048,
    }  # fmt: skip
    return "".join(
        template.format(**{k: v[i] for k, v in columns.items()}) + "\n" for i in range(DEPTH.size)
    )


def petrel(*names):
    return "# Unit in depth: m\nVERSION 1\nBEGIN HEADER\n" + "\n".join(names) + "\nEND HEADER\n"


@pytest.fixture
def shots(tmp_path):
    return lambda content, **keywords: read_checkshots(
        save(tmp_path, content), "W-1", default_depth_unit="m", **keywords
    )


@pytest.mark.parametrize(
    ("content", "kind"),
    [
        ("MD (m),TWT (ms)\n" + rows("{md},{twt}"), "md"),
        ("OWT [ms]\tMD [ft]\n" + rows("{owt}\t{ft}"), "md"),
        ("TVDSS TWT\nm s\n" + rows("{z} {s}"), "tvdss"),
        ("TVD;Two-way time\n" + rows("{md};{twt}").replace(".", ","), "tvd"),
        ("# Depths in feet, TVDSS\n# Times are one-way\n" + rows("{ft} {owt}"), "tvdss"),
        (
            "# Column 1 depth MDRKB (m)\n# Column 2 Tcorr oneway time (ms)\n" + rows("{md} {owt}"),
            "md",
        ),
        (
            petrel("Z", "TWT picked", "MD", "Well", "FLOAT,TWT")
            + rows('{z} {e} {md} "W 01" -999')
            + rows('{z} -5 {ft} "W-11" -999'),
            "md",
        ),
        ("Well,Z,TWT\n" + rows("W-1,{z},{e}"), "tvdss"),
        (las_text("DEPT.FT :\nTIME.MS : One-way travel time", rows("{ft} {owt}")), "md"),
        (las_text("TWT.S :\nDEPTH.M :", rows("{s} {md}")), "md"),
    ],
)
def test_checkshots_that_say_what_they_are(shots, tmp_path, content, kind):
    result = shots(content)
    np.testing.assert_allclose([result.checkshots.depth, result.checkshots.time], [DEPTH, TIME])
    assert result.checkshots.depth_kind == kind and not result.warnings
    assert inspect_file(save(tmp_path, content))["kind"] in ("checkshots", "log")


@pytest.mark.parametrize(
    "template", ["{md} {twt}", "{md} {owt}", "{md} {s}", "{s} {md}", "{twt} {md}", "W-1 {md} {owt}"]
)
def test_sonic_settles_silent_checkshots(shots, template):
    result = shots(rows(template), logs=LOGS)
    np.testing.assert_allclose([result.checkshots.depth, result.checkshots.time], [DEPTH, TIME])
    assert mentions(result.notes, "sonic")


def test_silent_checkshots_without_a_sonic_ask(shots):
    with pytest.raises(InputError, match="checkshot_time"):
        shots(rows("{ft} {owt}"))
    result = shots(rows("{ft} {owt}"), time="one-way", time_unit="ms", depth="tvd", depth_unit="ft")
    np.testing.assert_allclose([result.checkshots.depth, result.checkshots.time], [DEPTH, TIME])
    assert result.checkshots.depth_kind == "tvd"


def test_heading_that_contradicts_the_sonic_is_reported(shots):
    assert mentions(shots("MD (m),TWT\n" + rows("{md},{owt}"), logs=LOGS).warnings, "0.50 times")


@pytest.mark.parametrize("stray", ["1450,9000", "1450,100"])
def test_time_out_of_order_is_dropped(shots, stray):
    result = shots(f"MD,TWT\n{stray}\n" + rows("{md},{twt}"))
    np.testing.assert_allclose(result.checkshots.time, TIME)
    assert mentions(result.warnings, "1450.0 m")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Well,MD,TWT\n" + rows("A,{md},{twt}") + rows("B,{md},{twt}"), "wells A, B"),
        ("MD,TWT (s)\n" + rows("{md},{twt}"), "no rock"),
        ("MD,TWT\n1000,900\n", "fewer than two"),
        (rows("{md} {tvd} {twt}"), "Head them"),
        ("MD,TWT\n1000,900\n1100,800\n1200,700\n", "do not grow"),
    ],
)
def test_checkshot_refusals(shots, content, message):
    with pytest.raises(InputError, match=message):
        shots(content)


@given(seed=st.integers(0, 1000))
def test_minimum_curvature_matches_wellpathpy(seed):
    random = np.random.default_rng(seed)
    depth = np.append(0, np.cumsum(random.uniform(5, 90, 40)))
    tilt = np.append(0, np.abs(np.cumsum(random.normal(2, 3, 40))) % 170)
    bearing = np.cumsum(random.normal(0, 20, 41)) % 360
    expected = wellpathpy.deviation(depth, tilt, bearing).minimum_curvature()
    for step in (np.inf, 7.0):
        path = minimum_curvature(depth, tilt, bearing, step)
        at = np.isin(path.measured_depth, depth)
        found = path.vertical_depth[at], path.east[at], path.north[at]
        np.testing.assert_allclose(
            found, [expected.depth, expected.easting, expected.northing], atol=1e-4
        )


@pytest.mark.parametrize(
    ("content", "head", "datum"),
    [
        ("MD,Inc,Azi\n" + rows("{md},{inc},{azi}"), None, None),
        (rows("{md} {inc} {azi}"), None, None),
        ("MD Inc Azi Comment\n0 0 0 Tie in\n" + rows("{md} {inc} {azi}"), None, None),
        (rows("{x}\t{y}\t{elevation}\t{md}"), 452_000, 25),
        ("Azimuth (deg);MD (ft);Inclination (deg)\n" + rows("{azi};{ft};{inc}"), None, None),
        ("MD TVD North East\n" + rows("{md} {tvd} {dy} {dx}"), None, None),
        (
            "MD (m),Northing,Easting,Z\n" + rows("{md},{yft},{xft},{elevation}"),
            452_000 / 0.3048,
            25,
        ),
        (
            "# WELL NAME: W-1\n# WELL HEAD X-COORDINATE: 452000.0 (m)\n"
            "# WELL HEAD Y-COORDINATE: 6781000.0 (m)\n# WELL KB: 25.0 (m)\n#===\n"
            " MD X Y Z TVD DX DY AZIM INCL\n#===\n"
            + rows("{md} {x} {y} {elevation} {tvd} {dx} {dy} {azi} {inc}"),
            452_000,
            25,
        ),
    ],
)
def test_deviation_surveys(tmp_path, content, head, datum):
    path = save(tmp_path, content)
    result = read_deviation(path, "W-1", default_depth_unit="m")
    found = result.trajectory
    for axis in ("vertical_depth", "east", "north"):
        values = np.interp(PATH.measured_depth, found.measured_depth, getattr(found, axis))
        np.testing.assert_allclose(values, getattr(PATH, axis), atol=1e-6)
    assert (result.x, result.datum_elevation_m) == pytest.approx((head, datum))
    assert inspect_file(path)["kind"] == "deviation"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("MD,INC,AZI\n0,0,0\n200,1,0\n100,2,0\n", "line 4: measured depth must grow"),
        ("MD,INC,AZI\n0,0,0\n200,270,3\n", "line 3: inclination 270"),
        ("MD,TVD\n0,0\n100,328\n", "more than measured depth"),
        ("MD,TWT\n0,0\n100,90\n", "needs MD with"),
    ],
)
def test_deviation_refusals(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_deviation(save(tmp_path, content), "W-1", default_depth_unit="m")


@pytest.mark.parametrize(
    ("content", "well"),
    [
        ("Well,Surface,MD\n007,Top Sand,1524\n,Base,1828.8\n", "007"),
        ("Depth Units : ft;;\nHorizon;Well Name;MD\nTop Sand;007;5000\nBase;007;6000\n", "007"),
        (
            petrel("MD", "Type", "Surface", "Well")
            + '1524 Horizon "Top Sand" "007"\n-999 Other "TD" "007"\n1828.8 Other "Base" "007"\n',
            "007",
        ),
        ("Top Sand 1524\nBase 1828.8\n", None),
        ("1524\tTop Sand\n1828.8\tBase\n", None),
        ("W-1 Top Sand 1524\nW-1 Base 1828.8\n", "W-1"),
        ("Formation,Top (ft),Base (ft)\nTop Sand,5000,6000\nBase,6000,7000\n", None),
        ("Well: W-1\nName MD\nTop Sand 1524\nBase 1828.8\n", "W-1"),
    ],
)
def test_tops(tmp_path, content, well):
    path = save(tmp_path, content)
    result = read_tops(path, default_depth_unit="m")
    assert [top[:2] for top in result.tops] == [(well, "Top Sand"), (well, "Base")]
    assert [top.depth for top in result.of_well(well or "any")] == pytest.approx([1524, 1828.8])
    assert inspect_file(path)["kind"] == "tops"


def test_names_with_numbers_and_spaces(tmp_path):
    path = save(tmp_path, "30 Seabed\n553.6 FS 11\n612.9 FS 10\n683.3 MFS10\n700 Truncation 1\n")
    names = [top.name for top in read_tops(path, default_depth_unit="m").tops]
    assert names == ["Seabed", "FS 11", "FS 10", "MFS10", "Truncation 1"]


@pytest.mark.parametrize(
    "content",
    [
        "Name,X,Y,KB\nW-1,452466.1,6782942.5,25\nW-2,452866.1,6782142.5,25\n",
        "Well,TopA,TopB\nW1,1500,1600\nW2,1550,1650\n",
        "-8 -0.2\n-4 0.5\n0 1\n4 0.5\n8 -0.2\n",
        "DEPTH,CALI,TENS\n1000,8.5,1000\n1000.5,8.6,1010\n",
        "name,eod,tops,th,ng\nKaroo,fan,21.04,0.39,0.77\nKaroo,fan,20.65,0.24,0.77\n",
        "The data are used under the terms of the CC-BY 4.0 license. See the link\nfor more.\n",
        "A line of some document.\n" * 12 + "\nnear_angle 10\nfar_angle 32\n",
    ],
)
def test_tables_of_other_kinds_are_not_taken_for_these(tmp_path, content):
    with pytest.raises(InputError, match="it is no horizon"):
        inspect_file(save(tmp_path, content))


def test_a_row_without_a_name_is_no_top(tmp_path):
    path = save(tmp_path, "Well,Surface,MD\nW-1,Top,1500\nW-1,Base,1510\nTotal,,3010\n")
    result = read_tops(path, default_depth_unit="m")
    assert [top.name for top in result.tops] == ["Top", "Base"]
    assert mentions(result.notes, "without a name")
    with pytest.raises(InputError, match="names is empty"):
        read_tops(save(tmp_path, "Well,Surface,MD\nW-1,,1500\nW-1,,1510\n"), default_depth_unit="m")


def test_a_vertex_with_one_coordinate_is_refused(tmp_path):
    lines = [f"{x},{y}\n" for x, y in SQUARE]
    with pytest.raises(InputError, match="line 3: this vertex has only one"):
        read_polygons(save(tmp_path, "".join(["X,Y\n", lines[0], "#N/A,6782000\n", *lines[1:]])))


def test_tops_without_a_depth_are_refused(tmp_path):
    with pytest.raises(InputError, match="depth or time"):
        read_tops(save(tmp_path, "Name,Dip,Age\nTop,15,60\n"), default_depth_unit="m")


@pytest.mark.parametrize(
    ("header", "row", "between", "names"),
    [
        ("", "{x} {y} 0.0\n", "999.000000 999.000000 999.000000\n", ["area 1", "area 2"]),
        ("", "{x} {y}\n", "\n", ["area 1", "area 2"]),
        ("Name,Y,X\n", "Block {n},{y},{x}\n", "", ["Block 1", "Block 2"]),
        ("X,Y,Poly\n", "{x},{y},{n}\n", "", ["area 1", "area 2"]),
        (
            "! lines\n@area HEADER, POLY, 80, 1\nX (EASTING), 1, 1, 1, 1, 15\n@\n",
            "{x} {y} {n}\n",
            "",
            ["area 1", "area 2"],
        ),
        (
            "FFASCI 0 1 LINES 0 1e30\nFFATTR 0 1\n->1\n",
            "{x} {y} 0\n",
            "->2\n",
            ["area 1", "area 2"],
        ),
    ],
)
def test_polygons(tmp_path, header, row, between, names):
    rings = ["".join(row.format(x=x + 1000 * n, y=y, n=n) for x, y in SQUARE) for n in (1, 2)]
    path = save(tmp_path, header + between.join(rings), "area.txt")
    polygons = read_polygons(path).polygons
    assert list(polygons) == names
    np.testing.assert_array_equal(polygons[names[1]], np.add(SQUARE, [2000, 0]))
    assert inspect_file(path)["kind"] == "polygons"


def test_closed_polygon_and_too_few_corners(tmp_path):
    lines = [f"{x} {y}\n" for x, y in SQUARE]
    polygons = read_polygons(save(tmp_path, "".join(lines + lines[:1]), "area.txt")).polygons
    np.testing.assert_array_equal(polygons["area"], SQUARE)
    with pytest.raises(InputError, match="three corners"):
        read_polygons(save(tmp_path, "".join(lines[:2])))


def test_same_well():
    assert same_well("NO 15/9-F-12", "15_9-f12") and same_well("W-01", "w1")
    assert not any(
        same_well(*pair)
        for pair in [("1/11-1", "11/1-1"), ("W-1", "W-1A"), ("W-1", "W-10"), ("", "")]
    )


@pytest.mark.parametrize("name", ['"Top Sand', '9 5/8" shoe'])
def test_a_stray_quote_loses_no_top(name, tmp_path):
    rows = [f"W-1,{name},2273.5", "W-1,Base,2296.5", f"W-2,{name},2280.5", "W-2,Base,2301.5"]
    (tmp_path / "tops.csv").write_text("\n".join(["Well,Surface,MD (m)", *rows]))
    tops = read_tops(tmp_path / "tops.csv", default_depth_unit="m").tops
    assert [each.depth for each in tops] == [2273.5, 2296.5, 2280.5, 2301.5]
