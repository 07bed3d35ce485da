"""CPS-3 ASCII grids, which cannot be rotated."""

from pathlib import Path

import numpy as np

from thinres.arrays import Floats
from thinres.io.export.grids import OutputGrid, by_columns_from_north
from thinres.io.export.text import Column, decimals_for, wrapped_rows, write_text

_NULL = "0.1E+31"
_PER_LINE = 5


def write_cps3(path: Path, grid: OutputGrid, values: Floats) -> None:
    """Write values of a north-up grid's shape. The limits are those of the nodes."""
    rows, columns = grid.shape
    column = Column(by_columns_from_north(values), decimals_for(values), null=_NULL)
    defined = values[np.isfinite(values)]
    extremes = (defined.min(), defined.max()) if defined.size else (0, 0)
    limits = [f"{limit:.4f}" for limit in grid.limits]
    limits += [f"{value:.{column.decimals}f}" for value in extremes]
    header = [
        f"FSASCI 0 1 COMPUTED 0 {_NULL}",
        "FSATTR 0 0",
        f"FSLIMI {' '.join(limits)}",
        f"FSNROW {rows} {columns}",
        f"FSXINC {grid.x_step:.6f} {grid.y_step:.6f}",
        f"->MSMODL: Surface of {path.stem}",
    ]
    write_text(path, header, wrapped_rows(column, _PER_LINE, rows))
