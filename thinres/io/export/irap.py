"""IRAP classic grids, binary and ASCII. Both keep a grid's rotation."""

import struct
from pathlib import Path

import numpy as np

from thinres.arrays import Floats
from thinres.io.atomic import atomic_path
from thinres.io.export.grids import OutputGrid
from thinres.io.export.text import Column, decimals_for, wrapped_rows, write_text

ASCII_NULL = 9_999_900.0
"""Readers take this value, and often every greater one, as undefined."""

_BINARY_NULL = 1e30
_MARKER = -996
_PER_LINE = 6


def write_irap_binary(path: Path, grid: OutputGrid, values: Floats) -> None:
    """Write values of the grid's shape. Single precision rounds the origin by up to 0.5 units."""
    rows, columns = grid.shape
    header = (
        struct.pack(">2i6f", _MARKER, rows, *grid.limits, grid.x_step, grid.y_step),
        struct.pack(">i3f", columns, grid.rotation_deg, grid.origin.real, grid.origin.imag),
        bytes(28),
    )
    data = np.where(np.isfinite(values), values, _BINARY_NULL).astype(">f4")
    with atomic_path(path) as partial, partial.open("wb") as file:
        for record in (*header, *(row.tobytes() for row in data)):
            length = struct.pack(">i", len(record))
            file.write(length + record + length)


def write_irap_ascii(path: Path, grid: OutputGrid, values: Floats) -> None:
    """Write values of the grid's shape, which must all be under `ASCII_NULL`."""
    rows, columns = grid.shape
    header = [
        f"{_MARKER} {rows} {grid.x_step:.6f} {grid.y_step:.6f}",
        " ".join(f"{limit:.6f}" for limit in grid.limits),
        f"{columns} {grid.rotation_deg:.8f} {grid.origin.real:.6f} {grid.origin.imag:.6f}",
        "0 0 0 0 0 0 0",
    ]
    column = Column(values.ravel(), decimals_for(values), null=f"{ASCII_NULL:.4f}")
    write_text(path, header, wrapped_rows(column, _PER_LINE, values.size))
