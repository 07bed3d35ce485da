"""Charisma 3D interpretation lines."""

from pathlib import Path

import numpy as np

from thinres.arrays import Floats
from thinres.io.export.text import Column, decimals_for, table_rows, write_text
from thinres.seismic.geometry import Geometry


def write_charisma(path: Path, geometry: Geometry, values: Floats) -> None:
    """Write one line for each node that has a value. The format has no header."""
    rows, columns = np.nonzero(np.isfinite(values))
    fields: list[Column | str] = [
        "INLINE :",
        Column(geometry.ilines[rows], least_width=7),
        " XLINE :",
        Column(geometry.xlines[columns], least_width=7),
        *(Column(grid[rows, columns], 5, 16) for grid in (geometry.x, geometry.y)),
        Column(values[rows, columns], max(5, decimals_for(values)), 16),
    ]
    write_text(path, [], table_rows(fields))
