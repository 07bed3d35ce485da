"""Map exports, read back by readers that share no code with thinres."""

import sys
from dataclasses import replace

import numpy as np
import pytest
import rasterio
import surfio
from export_surveys import lattice, plane, time_layer
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial import KDTree
from zmapio import ZMAPGrid

from thinres.errors import InputError
from thinres.io.export.formats import FORMATS, PLATFORMS, check_formats, write_maps
from thinres.io.export.layer import MapLayer
from thinres.io.export.text import Column, table_rows


def irap_nodes(surface):
    header = surface.header
    i, j = np.indices((header.ncol, header.nrow))
    assert header.yinc > 0
    assert (header.xrot, header.yrot) == (header.xori, header.yori)
    cos, sin = np.cos(np.radians(header.rot)), np.sin(np.radians(header.rot))
    x = header.xori + i * header.xinc * cos - j * header.yinc * sin
    y = header.yori + i * header.xinc * sin + j * header.yinc * cos
    return x, y, surface.values


def by_zmapio(path):
    with path.open() as file:
        grid = ZMAPGrid(file)
    return grid.x_values, grid.y_values, grid.z_values.T


def by_gdal(path):
    with rasterio.Env(ZMAP_PIXEL_IS_POINT="TRUE"), rasterio.open(path) as raster:
        values = raster.read(1, masked=True).filled(np.nan)
        return *raster.xy(*np.indices(values.shape).reshape(2, -1)), values


def by_cps3_layout(path):
    lines = path.read_text().splitlines()
    west, east, south, north, least, greatest = map(float, lines[2].split()[1:])
    rows, columns = map(int, lines[3].split()[1:])
    steps = [(east - west) / (columns - 1), (north - south) / (rows - 1)]
    assert list(map(float, lines[4].split()[1:])) == pytest.approx(steps)
    values = np.array(" ".join(lines[6:]).split(), dtype=float).reshape(columns, rows)
    values[values == float(lines[0].split()[5])] = np.nan
    assert (np.nanmin(values), np.nanmax(values)) == pytest.approx((least, greatest))
    axes = np.linspace(west, east, columns), np.linspace(north, south, rows)
    return *np.meshgrid(*axes, indexing="ij"), values


def by_petrel_layout(path):
    x, y, elevation = np.loadtxt(path.read_text().split("END HEADER\n")[1].splitlines()).T[:3]
    return x, y, -elevation


READERS = {
    "irap_binary": lambda path: irap_nodes(surfio.IrapSurface.from_binary_file(str(path))),
    "irap_ascii": lambda path: irap_nodes(surfio.IrapSurface.from_ascii_file(str(path))),
    "zmap": by_zmapio,
    "cps3": by_cps3_layout,
    "charisma": lambda path: np.loadtxt(path, usecols=(6, 7, 8)).T,
    "petrel_points": by_petrel_layout,
    "table": lambda path: np.loadtxt(path, skiprows=1, usecols=(2, 3, 4)).T,
    "geotiff": by_gdal,
}


def defined_nodes(reader, path):
    x, y, values = (np.ravel(part) for part in reader(path))
    defined = np.isfinite(values)
    return x[defined], y[defined], values[defined]


def nearest_traces(geometry, x, y):
    tree = KDTree(np.column_stack([geometry.x.ravel(), geometry.y.ravel()]))
    return tree.query(np.column_stack([x, y]))


def assert_on_the_traces(geometry, layer, nodes, tolerance):
    x, y, values = nodes
    distance, trace = nearest_traces(geometry, x, y)
    assert distance.max() < tolerance
    assert sorted(trace) == list(np.flatnonzero(np.isfinite(layer.values)))
    np.testing.assert_allclose(values, layer.values.ravel()[trace], rtol=1e-6)


def assert_resampled(geometry, layer, nodes):
    x, y, values = nodes
    rows, columns = geometry.fractional_index(x, y)
    inner = (rows > 1) & (rows < geometry.shape[0] - 1)
    inner &= (columns > 0) & (columns < geometry.shape[1] - 1)
    assert inner.sum() > 50
    np.testing.assert_allclose(values[inner], plane(x, y)[inner], atol=2e-3)
    np.testing.assert_allclose(values, plane(x, y), atol=3)
    area = np.isfinite(layer.values).sum() * geometry.cell_area_m2
    assert len(values) * 12.5**2 == pytest.approx(area, rel=0.05)


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("rotation", [0, 31, 90, 118, 180, 225, 270, -17])
def test_every_format_lands_in_the_right_place(tmp_path, rotation, mirrored):
    geometry = lattice(rotation, mirrored)
    layer = time_layer(geometry)
    written = write_maps(tmp_path / "é b", geometry, {"top_time": layer}, FORMATS, "EPSG:23031")
    assert sorted(written.paths) == sorted((tmp_path / "é b").iterdir())
    readers = [*READERS.items(), ("zmap", by_gdal)]
    for name, reader in readers:
        nodes = defined_nodes(reader, written.paths[list(FORMATS).index(name)])
        resampled = name in ("zmap", "cps3") and rotation % 90 != 0
        assert any(note.startswith(name) for note in written.notes) == resampled
        if resampled:
            assert_resampled(geometry, layer, nodes)
        else:
            assert_on_the_traces(geometry, layer, nodes, 0.26 if name == "irap_binary" else 0.002)


@pytest.mark.parametrize("name", ["irap_ascii", "geotiff"])
def test_skewed_bins_are_resampled(tmp_path, name):
    geometry = lattice(skew_deg=8)
    layer = time_layer(geometry)
    written = write_maps(tmp_path, geometry, {"top": layer}, [name])
    assert "not rectangles" in written.notes[0]
    assert_resampled(geometry, layer, defined_nodes(READERS[name], written.paths[0]))


def test_codes_are_never_interpolated(tmp_path):
    geometry = lattice()
    codes = 4 * (np.indices(geometry.shape).sum(axis=0) % 2).astype(np.uint8)
    layer = MapLayer(codes, "1", "Quality", {"flag_masks": [1, 2, 4]})
    (path,) = write_maps(tmp_path, geometry, {"quality": layer}, ["zmap"]).paths
    x, y, values = defined_nodes(by_zmapio, path)
    assert np.array_equal(values, codes.ravel()[nearest_traces(geometry, x, y)[1]])


@pytest.mark.parametrize("shape", [(1, 9), (9, 1)])
@pytest.mark.parametrize("rotation", [20, 110, 200])
def test_a_straight_line_is_a_grid_only_in_irap(tmp_path, shape, rotation):
    geometry = lattice(rotation, shape=shape)
    layer = time_layer(geometry)
    written = write_maps(tmp_path, geometry, {"top": layer}, ["irap_binary", "zmap", "table"])
    assert [path.name for path in written.paths] == ["top.gri", "top.txt"]
    assert "a 2D line has no grid" in written.notes[1]
    for name, path in zip(("irap_binary", "table"), written.paths, strict=True):
        assert_on_the_traces(geometry, layer, defined_nodes(READERS[name], path), 0.26)


LINE, CUBE = lattice(shape=(1, 9)), lattice()


@pytest.mark.parametrize(
    ("geometry", "reason"),
    [
        (replace(LINE, y=LINE.y + np.arange(9) ** 2), "straight line"),
        (lattice(shape=(1, 1)), "straight line"),
        (replace(CUBE, x=0 * CUBE.x, y=0 * CUBE.y), "no coordinates"),
        (replace(CUBE, y=0 * CUBE.y), "no area"),
    ],
)
def test_what_has_no_grid_goes_to_a_table(tmp_path, geometry, reason):
    written = write_maps(tmp_path, geometry, {"top": time_layer(geometry)}, ["irap_binary"])
    assert [path.name for path in written.paths] == ["top.txt"]
    assert reason in written.notes[0]


@pytest.mark.parametrize("scale", [1e-9, -1e-3, 1, 1e12, -1e20])
def test_seven_digits_survive_at_any_scale(tmp_path, scale):
    geometry = lattice(0)
    layer = MapLayer(time_layer(geometry).values * scale, "1", "Impedance")
    for name in ("irap_ascii", "zmap", "cps3", "charisma", "table"):
        written = write_maps(tmp_path, geometry, {"impedance": layer}, [name])
        if (name, scale) == ("irap_ascii", 1e12):
            assert "undefined" in written.notes[0]
            name = "table"
        assert_on_the_traces(geometry, layer, defined_nodes(READERS[name], written.paths[0]), 0.01)


def test_an_empty_map_is_written(tmp_path):
    layer = MapLayer(np.full(CUBE.shape, np.nan), "m", "Net pay")
    assert len(write_maps(tmp_path, CUBE, {"net_pay": layer}, FORMATS).paths) == len(FORMATS)
    assert np.isnan(by_zmapio(tmp_path / "net_pay.zmap")[2]).all()


def test_petrel_points_negate_only_z(tmp_path):
    thickness = MapLayer(np.full(CUBE.shape, 21.5), "ms", "Apparent thickness")
    layers = {"thickness": thickness, "top_time": time_layer(CUBE)}
    (path,) = write_maps(tmp_path, CUBE, layers, ["petrel_points"]).paths
    header, body = path.read_text().split("END HEADER\n")
    assert header.endswith("FLOAT,thickness[ms]\nFLOAT,top_time[ms]\n")
    rows = np.loadtxt(body.splitlines())
    assert list(rows[0, 2:]) == [-2000, 1200, 3300, 21.5, 2000]
    assert rows[1, -1] == -999
    assert rows[1, 2] < -1900


def test_a_users_text_stays_harmless(tmp_path):
    geometry = lattice(0)
    text = 'Sablé "1"\n@\r\nEND HEADER,\0<b>'
    layer = MapLayer(time_layer(geometry).values, text, text)
    maps = {f"../{text}": layer, "NUL": layer, "=1+1": layer, "top_time": layer}
    written = write_maps(tmp_path / "grids", geometry, maps, FORMATS)
    assert {path.parent for path in written.paths} == {tmp_path / "grids"}
    assert {"map_NUL", "map_1_1"} < {path.stem for path in written.paths}
    for name, pattern in FORMATS.items():
        path = tmp_path / "grids" / pattern.format(name="Sable_1_END_HEADER_b")
        assert_on_the_traces(geometry, layer, defined_nodes(READERS[name], path), 0.26)
    with pytest.raises(InputError, match="both be written"):
        write_maps(tmp_path, geometry, {"net pay": layer, "Net_pay": layer}, ["table"])
    with pytest.raises(InputError, match="shape"):
        write_maps(tmp_path, lattice(shape=(11, 7)), {"top": layer}, ["table"])


def test_geotiff_carries_its_system_and_unit(tmp_path):
    (path,) = write_maps(tmp_path, CUBE, {"top": time_layer(CUBE)}, ["geotiff"], "EPSG:23031").paths
    with rasterio.open(path) as raster:
        assert raster.crs.to_epsg() == 23031
        assert (raster.units, raster.descriptions) == (("ms",), ("Top of the reservoir",))


@pytest.mark.parametrize(
    ("crs", "unit", "doubt"),
    [
        ("EPSG:23031", "ft", "not converted"),
        ("EPSG:32731", "m", None),
        ("EPSG:27700", "m", "outside the area"),
    ],
)
def test_a_system_that_does_not_fit_is_noted(tmp_path, crs, unit, doubt):
    geometry = lattice(xy_unit=unit)
    notes = write_maps(tmp_path, geometry, {"top": time_layer(geometry)}, ["table"], crs).notes
    assert [doubt in note for note in notes] == ([True] if doubt else [])


@pytest.mark.parametrize(
    ("formats", "crs", "message"),
    [
        (["ZMAP+"], None, "Did you mean 'zmap'"),
        ([], "EPSG:99999", "not known"),
        ([], "", "not known"),
        ([], "EPSG:4326", "not a map projection"),
        (["geotiff"], None, "'gis' extra"),
    ],
)
def test_bad_choices_are_refused_early(monkeypatch, formats, crs, message):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(InputError, match=message):
        check_formats(formats, crs)


def test_every_platform_names_real_formats():
    for formats in PLATFORMS.values():
        check_formats(formats)


@given(st.lists(st.floats(-1e9, 1e9), min_size=1, max_size=30), st.integers(0, 6))
def test_columns_spell_numbers_as_python_does(values, decimals):
    values = np.round([*values, 0, -9999.9999999, 10_000, -0.5], decimals) + 0.0
    column = Column(values, decimals)
    lines = b"".join(table_rows([column])).decode().splitlines()
    assert lines == [f"{value:{column.width}.{decimals}f}" for value in values]
    assert all(line.startswith(" ") for line in lines)


def test_a_grid_of_many_blocks(tmp_path):
    geometry = lattice(90, shape=(131, 157))
    layer = time_layer(geometry)
    for name, reader in (("zmap", by_gdal), *((n, READERS[n]) for n in ("irap_ascii", "table"))):
        (path,) = write_maps(tmp_path, geometry, {"top": layer}, [name]).paths
        assert_on_the_traces(geometry, layer, defined_nodes(reader, path), 0.01)
