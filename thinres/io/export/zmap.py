"""ZMAP+ grids, which cannot be rotated."""

from pathlib import Path

import numpy as np

from thinres.arrays import Floats
from thinres.io.export.grids import OutputGrid, by_columns_from_north
from thinres.io.export.text import Column, decimals_for, plain_text, wrapped_rows, write_text

# Readers compare the null with values held in single precision, so that must hold it exactly.
_NULLS = (-99999.0, -9999999.0, -1.0e10)
_PER_LINE = 5
_LONGEST_COMMENT = 78


def write_zmap(path: Path, grid: OutputGrid, values: Floats, title: str) -> None:
    """Write values of a north-up grid's shape. The limits are those of the nodes."""
    rows, columns = grid.shape
    lowest = np.min(values, initial=0, where=np.isfinite(values))
    null = f"{next((each for each in _NULLS if each < 2 * lowest), _NULLS[-1]):.1f}"
    column = Column(by_columns_from_north(values), decimals_for(values), 15, null)
    header = [
        f"! {plain_text(title, also_replace='@')[:_LONGEST_COMMENT]}",
        f"@{path.stem} HEADER, GRID, {_PER_LINE}",
        f"{column.width}, {null}, , {column.decimals}, 1",
        f"{rows}, {columns}, " + ", ".join(f"{limit:.4f}" for limit in grid.limits),
        "0.0, 0.0, 0.0",
        "@",
    ]
    write_text(path, header, wrapped_rows(column, _PER_LINE, rows))
