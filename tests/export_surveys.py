"""Small surveys whose maps tell where each value belongs, for the tests of exports."""

from pathlib import Path

import numpy as np

from thinres.io.export.layer import MapLayer
from thinres.seismic.geometry import Geometry

EAST, NORTH = 512_340.25, 6_123_450.75


def lattice(rotation_deg=31.0, mirrored=False, shape=(7, 11), skew_deg=0.0, xy_unit="m"):
    """Inlines 25 apart and crosslines 12.5 apart, numbered in steps of 2 and 4."""
    rows, columns = np.indices(shape)
    across = 25 * np.exp(1j * np.radians(90 + skew_deg)) * (-1 if mirrored else 1)
    offset = (12.5 * columns + across * rows) * np.exp(1j * np.radians(rotation_deg))
    ilines, xlines = 1200 + 2 * np.arange(shape[0]), 3300 + 4 * np.arange(shape[1])
    return Geometry(ilines, xlines, EAST + offset.real, NORTH + offset.imag, xy_unit)


def plane(x, y):
    """A time in ms that changes by 0.07 for each unit east and by 0.19 for each unit north."""
    return 2000 + 0.07 * (x - EAST) - 0.19 * (y - NORTH)


def time_layer(geometry):
    """The plane, with one node near a corner left out."""
    values = plane(geometry.x, geometry.y)
    values[0, min(1, values.shape[1] - 1)] = np.nan
    return MapLayer(values, "ms", "Top of the reservoir")


SAMPLES = Path(__file__).parents[1] / "io" / "samples"
SAMPLE_GEOMETRY = lattice(shape=(4, 5))
