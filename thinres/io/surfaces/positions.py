"""Where picks lie on a survey."""

import numpy as np

from thinres.arrays import Booleans, Floats, Integers
from thinres.seismic.geometry import Geometry

LONE_TRACE_REACH_M = 25.0
_ROWS_COMPARED = 2000


def has_positions(geometry: Geometry) -> bool:
    return bool(geometry.x.any() or geometry.y.any())


def _fractional(numbers: Floats, axis: Integers) -> Floats:
    step = axis[1] - axis[0] if len(axis) > 1 else 1
    return (numbers - axis[0]) / step


def is_inside(geometry: Geometry, rows: Floats, columns: Floats) -> Booleans:
    """Which fractional rows and columns are within half a bin of the survey."""
    height, width = geometry.shape
    return (rows > -0.5) & (rows < height - 0.5) & (columns > -0.5) & (columns < width - 0.5)


def line_indices(
    geometry: Geometry, inline: Floats, crossline: Floats
) -> tuple[Floats, Floats, Booleans]:
    """Fractional row and column of some line numbers, and which of them are on the survey."""
    rows, columns = _fractional(inline, geometry.ilines), _fractional(crossline, geometry.xlines)
    return rows, columns, is_inside(geometry, rows, columns)


def nearest_on_line(geometry: Geometry, x: Floats, y: Floats) -> tuple[Integers, Floats]:
    """The nearest trace of a 2D line to each point, and the distance in trace spacings.

    The distance is infinite beyond one spacing.
    """
    from scipy.spatial import KDTree

    nodes = np.column_stack([geometry.x.ravel(), geometry.y.ravel()])
    strides = np.hypot(*np.diff(nodes, axis=0).T)
    spacing = float(np.median(strides)) if strides.size else 0.0
    spacing = spacing or LONE_TRACE_REACH_M / geometry.metres_per_unit
    points = np.nan_to_num(np.column_stack([x, y]), nan=1e12)
    distance, index = KDTree(nodes).query(points, distance_upper_bound=spacing)
    return np.minimum(index, len(nodes) - 1), distance / spacing


def within_footprint(geometry: Geometry, x: Floats, y: Floats) -> Booleans:
    """Which map positions are on the survey; for a 2D line, near it."""
    if not geometry.is_line:
        return is_inside(geometry, *geometry.fractional_index(x, y))
    margin = 10 * max(*geometry.spacing_m, LONE_TRACE_REACH_M) / geometry.metres_per_unit
    return (np.abs(x - geometry.x.mean()) <= np.ptp(geometry.x) + margin) & (
        np.abs(y - geometry.y.mean()) <= np.ptp(geometry.y) + margin
    )


def misfit_to_lines_m(
    geometry: Geometry, inline: Floats, crossline: Floats, x: Floats, y: Floats
) -> float:
    """The median distance from picks' coordinates to their line numbers' place; NaN if unknown."""
    rows, columns, numbered = line_indices(geometry, inline, crossline)
    chosen = np.flatnonzero(numbered & np.isfinite(x + y) & ((x != 0) | (y != 0)))
    if not chosen.size:
        return np.nan
    chosen = chosen[:: max(chosen.size // _ROWS_COMPARED, 1)]
    node = np.rint(rows[chosen]).astype(int), np.rint(columns[chosen]).astype(int)
    east, north = np.outer(geometry.step(0), rows[chosen] - node[0]) + np.outer(
        geometry.step(1), columns[chosen] - node[1]
    )
    apart = np.hypot(x[chosen] - geometry.x[node] - east, y[chosen] - geometry.y[node] - north)
    return float(np.median(apart)) * geometry.metres_per_unit
