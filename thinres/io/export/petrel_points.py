"""Petrel points with attributes: every map in one file, at the traces."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from thinres.io.export.layer import MapLayer
from thinres.io.export.text import Column, decimals_for, table_rows, write_text
from thinres.seismic.geometry import Geometry

_NULL = "-999"
_POSITION_LAYER = "top_time"


def write_petrel_points(path: Path, geometry: Geometry, layers: Mapping[str, MapLayer]) -> None:
    """Write a point for each node where a map other than codes has a value.

    Z is Petrel's elevation time: minus the layer ``top_time``, or minus its median where it has
    no value. Without that layer Z is zero. The attributes keep their signs.
    """
    measured = [layer for layer in layers.values() if not layer.holds_codes] or layers.values()
    defined = np.any([np.isfinite(layer.values) for layer in measured], axis=0)
    rows, columns = np.nonzero(defined)
    attributes = {name: layer.values[defined].astype(np.float64) for name, layer in layers.items()}
    time = attributes.get(_POSITION_LAYER, np.zeros(len(rows)))
    picked = np.isfinite(time)
    elevation = -np.where(picked, time, np.median(time[picked]) if picked.any() else 0)
    header = [
        "# Petrel Points with attributes",
        f"# Unit in X and Y direction: {geometry.xy_unit}",
        "VERSION 1",
        "BEGIN HEADER",
        *("X", "Y", "Z", "INT,Inline", "INT,Crossline"),
        *(f"FLOAT,{layer.heading(name)}" for name, layer in layers.items()),
        "END HEADER",
    ]
    fields = [
        *(Column(values, 3) for values in (geometry.x[defined], geometry.y[defined], elevation)),
        Column(geometry.ilines[rows]),
        Column(geometry.xlines[columns]),
        *(Column(values, decimals_for(values), null=_NULL) for values in attributes.values()),
    ]
    write_text(path, header, table_rows(fields))
