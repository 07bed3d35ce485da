"""The output samples of the exchange manual are what the writers write.

Run this file as a script, with ``tests`` on the Python path, to write them afresh.
"""

from pathlib import Path

import numpy as np
import rasterio
import xarray
from export_surveys import SAMPLE_GEOMETRY, SAMPLES, time_layer

from thinres.io.export.formats import FORMATS, PLATFORMS, write_maps
from thinres.io.export.netcdf import maps_dataset, write_netcdf
from thinres.io.export.segy import painted, write_cube


def write_samples(folder: Path) -> None:
    geometry, crs = SAMPLE_GEOMETRY, "EPSG:23031"
    maps = {"top_time": time_layer(geometry)}
    write_maps(folder, geometry, maps, FORMATS, crs)
    write_netcdf(
        folder / "maps.nc", maps_dataset(geometry, maps, crs, {"title": "Synthetic sample"})
    )
    top = maps["top_time"].values
    times = (1972, 4, 15)
    traces = painted(np.full(geometry.shape, 12.5), top, top + 16, *times)
    description = ["Synthetic sample: net pay in metres, between its picks"]
    write_cube(folder / "net_pay.sgy", geometry, np.isfinite(top), *times, traces, description)


def test_the_output_samples_are_current(tmp_path):
    write_samples(tmp_path)
    stored = SAMPLES / "output"
    assert {path.name for path in stored.iterdir()} == {path.name for path in tmp_path.iterdir()}
    for path in tmp_path.iterdir():
        sample = stored / path.name
        # The bytes of these two depend on the versions of their libraries.
        if path.suffix == ".nc":
            xarray.testing.assert_allclose(xarray.load_dataset(path), xarray.load_dataset(sample))
        elif path.suffix == ".tif":
            with rasterio.open(path) as new, rasterio.open(sample) as old:
                assert new.transform.almost_equals(old.transform)
                np.testing.assert_array_equal(new.read(), old.read())
        else:
            assert path.read_bytes() == sample.read_bytes(), path.name


def test_the_manual_lists_each_platforms_formats():
    manual = (SAMPLES.parent / "README.md").read_text(encoding="utf-8")
    for platform, formats in PLATFORMS.items():
        assert (SAMPLES.parent / f"{platform}.md").is_file()
        assert f"| `{platform}` | {', '.join(f'`{name}`' for name in formats)} |" in manual


if __name__ == "__main__":
    write_samples(SAMPLES / "output")
