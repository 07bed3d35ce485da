"""NetCDF exports, read back by netCDF4."""

import netCDF4
import numpy as np
import pyproj
import pytest
import xarray
from export_surveys import SAMPLE_GEOMETRY, lattice, time_layer

from thinres.errors import InputError
from thinres.io.export.layer import MapLayer
from thinres.io.export.netcdf import maps_dataset, read_netcdf, write_netcdf
from thinres.project.labelling import labelled_maps


@pytest.mark.parametrize(("mirrored", "code_type"), [(False, np.uint16), (True, np.float32)])
def test_maps_follow_cf(tmp_path, mirrored, code_type):
    geometry = lattice(mirrored=mirrored)
    top = time_layer(geometry)
    flags = {"flag_masks": [1, 2], "flag_meanings": "dead thick"}
    quality = MapLayer(np.full(geometry.shape, 3, dtype=code_type), "", "Quality", flags)
    attributes = {"title": "Sablé"}
    dataset = maps_dataset(geometry, {"top": top, "quality": quality}, "EPSG:23031", attributes)
    assert list(dataset.data_vars) == ["top", "quality"]
    write_netcdf(tmp_path / "é b" / "maps.nc", dataset)

    with netCDF4.Dataset(tmp_path / "é b" / "maps.nc") as file:
        assert (file.Conventions, file.title) == ("CF-1.8", "Sablé")
        variable = file["top"]
        assert variable.dimensions == ("iline", "xline")
        assert (variable.units, variable.long_name) == ("ms", "Top of the reservoir")
        assert {"x", "y"} <= set(variable.coordinates.split())
        assert pyproj.CRS.from_cf(file[variable.grid_mapping].__dict__).to_epsg() == 23031
        np.testing.assert_array_equal(variable[:].filled(np.nan), top.values)
        for name in ("x", "y"):
            np.testing.assert_array_equal(file[name][:], getattr(geometry, name))
        np.testing.assert_array_equal(file["iline"][:], geometry.ilines)
        np.testing.assert_array_equal(file["xline"][:], geometry.xlines)
        assert file["quality"].flag_masks.dtype == file["quality"].dtype == np.int32
        assert np.all(file["quality"][:] == 3)


def test_a_line_without_a_system_keeps_both_dimensions():
    geometry = lattice(shape=(9, 1))
    dataset = maps_dataset(geometry, {"top": time_layer(geometry)})
    assert dict(dataset.sizes) == {"iline": 9, "xline": 1}
    assert "grid_mapping" not in dataset["top"].attrs
    with pytest.raises(InputError, match="cannot be named 'x'"):
        maps_dataset(geometry, {"x": time_layer(geometry)})


def sample_maps():
    layers = {
        "top_time": time_layer(SAMPLE_GEOMETRY),
        "quality": MapLayer(
            np.ones(SAMPLE_GEOMETRY.shape, np.uint16),
            "1",
            "Quality flags",
            {"flag_masks": np.array([1, 2], np.uint16), "flag_meanings": "unpicked dead_trace"},
        ),
    }
    return labelled_maps(SAMPLE_GEOMETRY, layers, "EPSG:23031")


def test_a_path_beyond_ascii_never_reaches_the_library(tmp_path, monkeypatch):
    def as_on_windows(dataset, path, **keywords):
        raise PermissionError(path)

    maps, path = sample_maps(), tmp_path / "Snøhvit" / "maps.nc"
    write_netcdf(tmp_path / "plain.nc", maps)
    monkeypatch.setattr(xarray.Dataset, "to_netcdf", as_on_windows)
    write_netcdf(path, maps)
    xarray.testing.assert_identical(read_netcdf(path), read_netcdf(tmp_path / "plain.nc"))
    xarray.testing.assert_allclose(read_netcdf(path), maps)
