"""GeoTIFF rasters, through the optional rasterio."""

from __future__ import annotations

from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np

from thinres.arrays import Floats
from thinres.errors import InputError
from thinres.io.atomic import atomic_path
from thinres.io.export.grids import OutputGrid
from thinres.io.export.layer import MapLayer

if TYPE_CHECKING:
    from pyproj import CRS
from thinres.io.export.text import plain_text


def require_rasterio() -> ModuleType:
    try:
        import rasterio
    except ImportError as error:
        raise InputError(
            "GeoTIFF output needs rasterio, which could not be imported. Install thinres with its "
            "'gis' extra, or run 'pip install rasterio', or choose another output format."
        ) from error
    return rasterio


def write_geotiff(
    path: Path, grid: OutputGrid, values: Floats, layer: MapLayer, crs: CRS | None
) -> None:
    """Write one float32 band with NaN for no data, and a pixel centred on each node."""
    rasterio = require_rasterio()
    rows, columns = grid.shape
    turn = np.exp(1j * np.radians(grid.rotation_deg))
    right, down = grid.x_step * turn, -1j * grid.y_step * turn
    corner = grid.origin - right / 2 - (rows - 0.5) * down
    transform = rasterio.Affine(
        right.real, down.real, corner.real, right.imag, down.imag, corner.imag
    )
    # Built in memory, so that GDAL never interprets the path or leaves a file beside it.
    with rasterio.MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            width=columns,
            height=rows,
            count=1,
            dtype="float32",
            nodata=np.nan,
            transform=transform,
            crs=crs.to_wkt() if crs else None,
            compress="deflate",
        ) as raster:
            raster.write(np.where(np.isfinite(values), values, np.nan)[::-1].astype(np.float32), 1)
            raster.set_band_description(1, plain_text(layer.description))
            raster.set_band_unit(1, plain_text(layer.unit))
        with atomic_path(path) as partial:
            partial.write_bytes(memory.read())
