"""Where a well is, and the times of its tops."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thinres.errors import InputError
from thinres.io.segy import open_segy
from thinres.io.wells.tops import Top, read_tops
from thinres.project.init.inventory import Inventory
from thinres.project.init.matching import WellFiles
from thinres.project.settings import Settings
from thinres.project.tables import WellSettings
from thinres.project.well_inputs import load_well
from thinres.runtime.journal import Journal
from thinres.wells.well import Well

_WIDEST_SCATTER = 30.0


class Marker(NamedTuple):
    """A top within the logs. Its two-way ms and its x and y are NaN where they are unknown."""

    name: str
    path: Path
    measured_depth_m: float
    time_ms: float
    x: float
    y: float


@dataclass(eq=False)
class PlacedWell:
    """A well as far as its files describe it.

    Attributes
    ----------
    top_count
        Of all its tops; ``markers`` are those within its logs.
    is_located
        Whether its LAS file or deviation survey gives the well head.
    head_from_tops
        Otherwise, x and y of the well head if its tops give them.
    problem
        What a run would refuse in its files.
    """

    files: WellFiles
    depth_unit: str
    top_count: int
    is_located: bool = False
    head_from_tops: tuple[float, float] | None = None
    markers: list[Marker] = field(default_factory=list)
    problem: str | None = None


def place_well(files: WellFiles, inventory: Inventory) -> PlacedWell:
    """Read a well as a run would, with those of its files that are beyond doubt."""
    report = inventory.reports[files.logs[0]]
    tops = _own_tops(files, report["depth_unit"])
    placed = PlacedWell(files, report["depth_unit"], len(tops), report["x"] is not None)
    sure = {kind: files.files[kind] for kind in ("checkshots", "deviation")}
    entry = WellSettings.model_validate(
        {"las": files.logs[0], "name": files.name}
        | {kind: paths[0] for kind, paths in sure.items() if len(paths) == 1}
    )

    def load(**position: float) -> Well:
        scale = _metres_per_xy_unit(inventory) if position and entry.deviation else 1.0
        located = entry.model_copy(update=position)
        return load_well(located, Settings(), scale, Journal(quiet=True)).well

    try:
        well = load()
        placed.is_located = bool(np.isfinite(well.x).any())
        if not placed.is_located:
            well = load(x=0.0, y=0.0)
    except InputError as error:
        placed.problem = str(error)
        placed.markers = [
            Marker(top.name, path, top.measured_depth_m, *[np.nan] * 3) for path, top in tops
        ]
        return placed

    origin = np.zeros(2)
    if not placed.is_located:
        origin = _head_from_tops(well, [top for _, top in tops])
        placed.head_from_tops = None if np.isnan(origin).any() else (origin[0], origin[1])
    for path, top in tops:
        depth = top.measured_depth_m
        if well.measured_depth[0] <= depth <= well.measured_depth[-1]:
            time = np.nan if well.time is None else well.at(well.time, depth)
            x, y = origin + np.array([well.at(well.x, depth), well.at(well.y, depth)])
            placed.markers.append(Marker(top.name, path, depth, time, x, y))
    return placed


def _own_tops(files: WellFiles, depth_unit: str) -> list[tuple[Path, Top]]:
    """A well's tops and their files, from the shallowest down, each once."""
    found: dict[tuple[str, float], tuple[Path, Top]] = {}
    for path in files.files["tops"]:
        for top in read_tops(path, default_depth_unit=depth_unit).of_well(files.name):
            key = top.name, round(top.measured_depth_m, 1)
            if key not in found or (found[key][1].x is None and top.x is not None):
                found[key] = path, top
    return sorted(found.values(), key=lambda pair: pair[1].measured_depth_m)


def _metres_per_xy_unit(inventory: Inventory) -> float:
    """Opening a cube is slow, so this is asked only to trace a slanted well up from its tops."""
    cubes = list(inventory.of_kind("seismic"))
    return open_segy(cubes[0]).geometry.metres_per_unit if cubes else 1.0


def _head_from_tops(well: Well, tops: list[Top]) -> np.ndarray:
    """The head that puts a path, drawn from zero, through the tops; NaN if they do not agree."""
    heads = np.array(
        [
            (top.x - well.at(well.x, depth), top.y - well.at(well.y, depth))
            for top in tops
            if top.x is not None
            and top.y is not None
            and well.measured_depth[0] <= (depth := top.measured_depth_m) <= well.measured_depth[-1]
        ]
    )
    if not heads.size or np.ptp(heads, axis=0).max() > _WIDEST_SCATTER:
        return np.full(2, np.nan)
    return np.median(heads, axis=0)
