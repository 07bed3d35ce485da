"""Taking xarray's labels off the tools' arguments, and putting them back on their results."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray
from numpy.typing import ArrayLike

from thinres.arrays import Floats
from thinres.errors import InputError
from thinres.tools._arguments import numbers, physical

Array = np.ndarray | xarray.DataArray

TIME_NAMES = {"time", "time_ms", "twt", "twt_ms", "t", "samples", "sample"}
DEPTH_NAMES = {"depth", "depth_m", "dept", "md", "tvd", "tvdss", "z"}
LINE_NAMES = {"iline", "xline", "inline", "crossline", "il", "xl", "cdp"}
LATERAL_NAMES = LINE_NAMES | {"x", "y", "cdp_x", "cdp_y", "trace", "well", "offset", "angle"}
INTERVALS_MS = (0.05, 32.0)
"""A time axis that steps by less is in seconds, and by more in microseconds."""
SAMPLES_AT_ONCE = 2**21
"""Cubes are worked through in parts of this size, which bounds the memory beside the result."""


@dataclass(frozen=True, eq=False)
class Nodes:
    """The shape of some values, and an array with their labels if they came with any."""

    shape: tuple[int, ...]
    template: xarray.DataArray | None = None

    def label(self, values: np.ndarray, name: str, unit: str = "", **last: ArrayLike) -> Array:
        """A value for each node. A keyword adds a last dimension, with its coordinate."""
        values = values.reshape((*self.shape, *map(np.size, last.values())))
        if self.template is None:
            return values[()]
        if taken := set(last) & set(self.template.dims):
            raise InputError(f"The result needs the dimension {taken.pop()}. Rename the input's.")
        dimensions = *self.template.dims, *last
        coordinates: dict[Any, Any] = {**self.template.coords, **last}
        attributes = {"units": unit} if unit else {}
        return xarray.DataArray(values, coordinates, dimensions, name, attributes)

    def bare(self) -> "Nodes":
        """No nodes, for a summary that is labelled if these are."""
        return Nodes((), None if self.template is None else xarray.DataArray(0))

    def without(self, dimension: Hashable) -> "Nodes":
        """These less one dimension: the one named if they are labelled, or else the last."""
        if self.template is None:
            return Nodes(self.shape[:-1])
        along = [key for key, each in self.template.coords.items() if dimension in each.dims]
        template = self.template.drop_vars(along).isel({dimension: 0})
        return Nodes(template.shape, template)

    def rows(self, values: Floats, dimension: Hashable) -> Floats:
        """Values on these nodes as ``(others, along the dimension)``."""
        axis = -1 if self.template is None else self.template.dims.index(dimension)
        return np.moveaxis(values, axis, -1).reshape(-1, self.shape[axis])

    def ordered(self, values: Floats) -> Floats:
        """Values in a row, along depth or time where they have it, whatever the labels' order."""
        if self.template is None:
            return values.ravel()
        names = [str(each) for each in self.template.dims]
        is_vertical = [name.lower() in DEPTH_NAMES | TIME_NAMES for name in names]
        order = sorted(range(len(names)), key=lambda axis: (is_vertical[axis], names[axis]))
        return values.transpose(order).ravel()

    def find(self, names: set[str], unlike: set[str], argument: str) -> Hashable:
        """The dimension with one of some names, or else the last that could be it."""
        if not self.shape:
            raise InputError(f"{argument} is one number. Give an array.")
        if self.template is None:
            return None
        dimensions = self.template.dims
        named = [each for each in dimensions if str(each).lower() in names]
        possible = named or [each for each in dimensions if str(each).lower() not in unlike]
        if not possible:
            raise InputError(
                f"{argument} has the dimensions {dimensions}. It needs one named one of "
                f"{', '.join(sorted(names))}."
            )
        return possible[-1]

    def coordinate(self, dimension: Hashable) -> xarray.DataArray | None:
        if self.template is None or dimension not in self.template.coords:
            return None
        return self.template[dimension]

    def horizon(self, times: ArrayLike, name: str) -> Floats:
        """A flat array of one time for each node; NaN at labels that a DataArray lacks."""
        if isinstance(times, xarray.DataArray) and (like := self.template) is not None:
            for key in LINE_NAMES & {*times.coords} & {*like.coords}:
                if not times[key].ndim and (times[key] != like[key]).any():
                    raise InputError(f"{name} is on {key} {times[key].item()}, unlike the traces.")
            lines = {key: like[key] for key in times.dims if key in {*like.coords} - {*like.dims}}
            try:
                chosen = times.sel(lines, drop=True).reset_coords(drop=True).reindex_like(like)
                times = chosen.broadcast_like(like).transpose(*like.dims).assign_attrs(times.attrs)
            except (KeyError, ValueError):
                raise InputError(
                    f"{name} is on {dict(times.sizes)}, but the traces are on {dict(like.sizes)}. "
                    "Give it the traces' dimensions and coordinates, without time."
                ) from None
        values = physical(times, name)
        if values.shape not in ((), self.shape):
            raise InputError(
                f"{name} has the shape {values.shape}. Give one time, or one for each trace: "
                f"{self.shape}."
            )
        return np.broadcast_to(values, self.shape).ravel()


def together(**given: ArrayLike) -> tuple[list[Floats], Nodes]:
    """Checked arrays of one shape. DataArrays broadcast by name, and one number serves for all."""
    plain = {name: physical(values, name) for name, values in given.items()}
    labelled = {name: each for name, each in given.items() if isinstance(each, xarray.DataArray)}
    shapes = ", ".join(f"{name} {values.shape}" for name, values in plain.items())
    try:
        if labelled:
            spread = xarray.broadcast(*xarray.align(*labelled.values(), join="exact"))
            plain |= {key: physical(each, key) for key, each in zip(labelled, spread, strict=True)}
            coordinates = {key: c for each in reversed(spread) for key, c in each.coords.items()}
            nodes = Nodes(spread[0].shape, spread[0].assign_coords(coordinates))
            # Otherwise a misspelt dimension would pair every value with every other.
            if len(nodes.shape) > max(each.ndim for each in labelled.values()):
                raise ValueError
        else:
            nodes = Nodes(max(plain.values(), key=lambda each: (each.size, each.ndim)).shape)
        if any(values.shape not in ((), nodes.shape) for values in plain.values()):
            raise ValueError
        return [np.broadcast_to(values, nodes.shape) for values in plain.values()], nodes
    except ValueError:
        raise InputError(
            f"These do not match: {shapes}. Give them one shape, and if they are DataArrays the "
            "same dimensions and coordinates."
        ) from None


def even_step(axis: Floats, name: str, tolerance: float) -> float:
    """The step of an axis that rises evenly, to within a share of that step."""
    if axis.ndim == 1 and len(axis) > 1 and np.isfinite(axis).all():
        line, step = np.linspace(axis[0], axis[-1], len(axis), retstep=True)
        if np.abs(axis - line).max() < tolerance * step:
            return round(float(step), 6)
    raise InputError(f"{name} does not rise in even steps. Sort or resample the data.")


@dataclass(frozen=True, eq=False)
class Traces:
    """Traces as ``(traces, samples)`` rows, with the nodes of the whole cube and of its map."""

    rows: Floats
    time_ms: Floats
    interval_ms: float
    dimension: Hashable
    cube: Nodes
    map: Nodes

    @classmethod
    def of(cls, traces: ArrayLike, time_ms: ArrayLike | None, name: str) -> "Traces":
        values = numbers(traces, name)
        cube = Nodes(values.shape, traces if isinstance(traces, xarray.DataArray) else None)
        dimension = cube.find(TIME_NAMES, LATERAL_NAMES | DEPTH_NAMES, name)
        if isinstance(time_ms, xarray.DataArray) and cube.template is not None:
            dimension = next((key for key in time_ms.dims if key in cube.template.dims), dimension)
        rows = cube.rows(values, dimension)
        source = "time_ms" if time_ms is not None else f"The coordinate {dimension} of {name}"
        time_ms = cube.coordinate(dimension) if time_ms is None else time_ms
        if time_ms is None:
            raise InputError(f"{name} has no time coordinate. Give time_ms, each sample's time.")
        if np.asarray(time_ms).dtype.kind == "m":
            time_ms = np.asarray(time_ms) / np.timedelta64(1, "ms")
        time = physical(time_ms, "time_ms")
        if time.shape != rows.shape[1:]:
            raise InputError(
                f"time_ms has the shape {time.shape}, but {name} has {rows.shape[1]} samples "
                "along its time axis, which is a plain array's last. Give each sample's time."
            )
        interval_ms = even_step(time, source, 0.01)
        if not INTERVALS_MS[0] <= interval_ms <= INTERVALS_MS[1]:
            raise InputError(f"{source} steps by {interval_ms:g}. Give two-way time in ms.")
        return cls(rows, time, interval_ms, dimension, cube, cube.without(dimension))

    def label(self, rows: Floats, name: str) -> Array:
        """New rows in the form that these came in."""
        values = rows.reshape(*self.map.shape, -1)
        if self.cube.template is not None:
            values = np.moveaxis(values, -1, self.cube.template.dims.index(self.dimension))
        return self.cube.label(values, name)

    def parts(self, chosen: np.ndarray, length: int) -> Iterator[np.ndarray]:
        """The numbers of the chosen traces, in parts that suit windows of ``length`` samples."""
        found = np.flatnonzero(chosen)
        size = SAMPLES_AT_ONCE // length + 1
        return (found[start : start + size] for start in range(0, len(found), size))

    def windows(self, part: np.ndarray, first: Any, length: int) -> Floats:
        """``length`` samples from each trace's ``first``. Its end values continue beyond it."""
        samples = np.clip(first[:, None] + np.arange(length), 0, len(self.time_ms) - 1)
        return self.rows[part[:, None], samples]
