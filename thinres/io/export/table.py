"""A plain table of inline, crossline, x, y and one map's value."""

from pathlib import Path

import numpy as np

from thinres.arrays import Floats
from thinres.io.export.text import Column, decimals_for, table_rows, write_text
from thinres.seismic.geometry import Geometry


def write_table(path: Path, geometry: Geometry, values: Floats, heading: str) -> None:
    """Write one line of headings, then a blank-separated row for each node that has a value."""
    rows, columns = np.nonzero(np.isfinite(values))
    unit = geometry.xy_unit
    fields = [
        Column(geometry.ilines[rows]),
        Column(geometry.xlines[columns]),
        *(Column(grid[rows, columns], 3) for grid in (geometry.x, geometry.y)),
        Column(values[rows, columns], decimals_for(values)),
    ]
    write_text(path, [f"inline crossline x[{unit}] y[{unit}] {heading}"], table_rows(fields))
