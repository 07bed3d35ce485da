"""Rectangular grids over a survey, and the survey's maps laid on them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from thinres.arrays import Complexes, Floats
from thinres.io.export.layer import MapLayer
from thinres.seismic.geometry import Geometry

# A grid stands for the traces if no node is further from its trace than this share of a bin.
_TOLERANCE_BINS = 0.1
# A rotation is dropped if that moves no node by more than this share of a bin.
_NEGLIGIBLE_BINS = 0.01
_MOST_RESAMPLED_NODES = 16_000_000


@dataclass(frozen=True, eq=False)
class OutputGrid:
    """A right-handed rectangular grid of nodes, in the survey's coordinates and their unit.

    Node ``[j, i]`` lies at ``x + iy = origin + (i x_step + 1j j y_step) exp(1j rotation)``.

    Attributes
    ----------
    shape
        Nodes along the grid's y axis, then along its x axis.
    rotation_deg
        Anticlockwise from east, about the origin.
    lay
        Gives a layer's values at the nodes.
    """

    shape: tuple[int, int]
    origin: complex
    x_step: float
    y_step: float
    rotation_deg: float
    lay: Callable[[MapLayer], Floats]

    @property
    def limits(self) -> tuple[float, float, float, float]:
        """Least and greatest x, then y, of the nodes before rotation."""
        x, y = self.origin.real, self.origin.imag
        return x, x + (self.shape[1] - 1) * self.x_step, y, y + (self.shape[0] - 1) * self.y_step


def trace_grid(geometry: Geometry) -> OutputGrid | None:
    """The grid whose nodes are the traces, turned by at most 45 degrees.

    A straight, evenly spaced line gives one row or column of square cells. There is no such grid
    for a crooked line, a skewed lattice, a single trace, or a survey without positions.
    """
    steps = [complex(*geometry.step(axis)) for axis in (0, 1)]
    if geometry.is_line:
        along = sum(steps)
        steps = [along if count > 1 else 1j * along for count in geometry.shape]
    if not all(steps):
        return None
    # The longer side gives the better bearing.
    longest = max(
        zip(steps, geometry.shape, strict=True), key=lambda side: abs(side[0]) * (side[1] - 1)
    )
    bin_size = min(map(abs, steps))
    rotation = (float(np.angle(longest[0])) + np.pi / 4) % (np.pi / 2) - np.pi / 4
    if abs(rotation * longest[0]) * longest[1] < _NEGLIGIBLE_BINS * bin_size:
        rotation = 0.0
    turn = complex(np.exp(1j * rotation))

    transposed = abs((steps[0] / turn).real) > abs((steps[0] / turn).imag)
    y_step, x_step = (step / turn for step in (steps[::-1] if transposed else steps))
    order = np.s_[:: 1 if y_step.imag > 0 else -1, :: 1 if x_step.real > 0 else -1]

    def arranged(values: np.ndarray) -> np.ndarray:
        return (values.T if transposed else values)[order]

    traces: Complexes = arranged(geometry.x + 1j * geometry.y)
    rows, columns = np.ogrid[: traces.shape[0], : traces.shape[1]]
    origins = traces - (columns * abs(x_step) + 1j * rows * abs(y_step)) * turn
    origin = complex(origins.mean())
    if not np.abs(origins - origin).max() <= _TOLERANCE_BINS * bin_size:
        return None
    return OutputGrid(
        shape=(traces.shape[0], traces.shape[1]),
        origin=origin,
        x_step=abs(x_step),
        y_step=abs(y_step),
        rotation_deg=float(np.degrees(rotation)),
        lay=lambda layer: arranged(layer.values).astype(np.float64),
    )


def resampled_grid(geometry: Geometry) -> OutputGrid:
    """A north-up grid of square cells over a cube, as fine as its closer trace spacing.

    A node has a value where its nearest trace has one, so the mapped area is kept. The value is
    bilinear between the surrounding traces that have values, or the nearest one's for codes.
    """
    finest = min(geometry.spacing_m) / geometry.metres_per_unit
    area = np.ptp(geometry.x) * np.ptp(geometry.y)
    step = float(f"{max(finest, np.sqrt(area / _MOST_RESAMPLED_NODES)):.4g}")
    margin = max(geometry.spacing_m) / geometry.metres_per_unit / 2
    east, north = (
        step * np.arange((axis.min() - margin) // step, (axis.max() + margin) // step + 2)
        for axis in (geometry.x, geometry.y)
    )
    shape = (len(north), len(east))
    rows, columns = geometry.fractional_index(east[None, :], north[:, None])
    inside = (np.abs(rows - (geometry.shape[0] - 1) / 2) < geometry.shape[0] / 2) & (
        np.abs(columns - (geometry.shape[1] - 1) / 2) < geometry.shape[1] / 2
    )
    # Positions in the flattened map after a border of NaN is added.
    width = geometry.shape[1] + 2
    row, down = np.divmod(rows[inside] + 1, 1)
    column, across = np.divmod(columns[inside] + 1, 1)
    corner = (row * width + column).astype(np.intp)
    nearest = corner + width * (down > 0.5) + (across > 0.5)

    def lay(layer: MapLayer) -> Floats:
        values = np.pad(layer.values.astype(np.float64), 1, constant_values=np.nan).ravel()
        values[np.isinf(values)] = np.nan
        sampled = values[nearest]
        if not layer.holds_codes:
            change, weights = np.zeros((2, len(corner)))
            for row_offset, row_weight in ((0, 1 - down), (width, down)):
                for offset, column_weight in ((row_offset, 1 - across), (row_offset + 1, across)):
                    difference = values[corner + offset] - sampled
                    missing = np.isnan(difference)
                    weight = row_weight * column_weight
                    difference[missing] = weight[missing] = 0
                    change += weight * difference
                    weights += weight
            sampled += change / np.where(weights > 0, weights, 1)
        nodes = np.full(shape, np.nan)
        nodes[inside] = sampled
        return nodes

    return OutputGrid(shape, complex(east[0], north[0]), step, step, 0.0, lay)


def by_columns_from_north(values: Floats) -> Floats:
    """A grid's values column by column from the west, each from north to south."""
    return values[::-1].T.ravel()
