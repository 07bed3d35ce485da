"""Everything that a project names, read and checked before any long work."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from thinres.arrays import TWO_WAY_MS_PER_S, Floats, Integers
from thinres.errors import InputError
from thinres.io.segy import SegyVolume
from thinres.io.surfaces.horizons import read_horizon
from thinres.physics.avo import ElasticReference
from thinres.project.settings import Settings
from thinres.project.tables import HorizonsSettings
from thinres.project.well_inputs import LoadedWell, load_well
from thinres.runtime.cache import Cache
from thinres.runtime.journal import Journal, Problems
from thinres.seismic.geometry import Geometry
from thinres.wells.net import SURROUNDINGS_M, Cutoffs, gamma_baselines, penetrate
from thinres.wells.time_depth import sonic_time
from thinres.wells.well import Penetration, Well
from thinres.workflow.stack import open_volumes

Need = Literal["seismic", "top", "base", "net"]


@dataclass(frozen=True, eq=False)
class Interval:
    """A reservoir interval. Its horizons are maps of two-way ms, NaN where unpicked.

    ``crossings`` are the wells through it, with their net flags.
    """

    name: str
    top: Floats | None = None
    base: Floats | None = None
    crossings: tuple[Penetration, ...] = ()


@dataclass(frozen=True, eq=False)
class Cube:
    """The indexed seismic. ``trace_numbers`` is a map, -1 where no file has a live trace."""

    volumes: list[SegyVolume]
    trace_numbers: Integers

    @property
    def geometry(self) -> Geometry:
        return self.volumes[0].geometry

    def locate(self, x: float, y: float) -> tuple[int, int] | None:
        """The node of the live trace at a position, or None if there is none nearby."""
        geometry = self.geometry
        if self.trace_numbers.size == 1:
            return 0, 0
        if not np.isfinite(x + y):
            return None
        row, column, _ = geometry.nearest(x, y)
        near = np.s_[max(row - 2, 0) : row + 3, max(column - 2, 0) : column + 3]
        distance = np.hypot(geometry.x[near] - x, geometry.y[near] - y) * geometry.metres_per_unit
        distance[self.trace_numbers[near] < 0] = np.inf
        if distance.min() > geometry.reach_m:
            return None
        down, across = np.unravel_index(distance.argmin(), distance.shape)
        return int(near[0].start + down), int(near[1].start + across)

    def well_node(self, well: Well, measured_depth: float) -> tuple[int, int] | None:
        return self.locate(well.at(well.x, measured_depth), well.at(well.y, measured_depth))


@dataclass(frozen=True, eq=False)
class Survey:
    """A project's inputs. ``reference`` sets the scale of elastic impedance for all of them."""

    project: Settings
    cube: Cube | None
    wells: tuple[LoadedWell, ...]
    intervals: tuple[Interval, ...]
    reference: ElasticReference | None

    @property
    def seismic(self) -> Cube:
        if self.cube is None:
            raise InputError(f"{self.project.path}: [seismic] is missing. Give the cube's path.")
        return self.cube

    @property
    def cutoffs(self) -> Cutoffs:
        return Cutoffs(**self.project.net.model_dump())


def _read_interval(
    name: str, horizons: HorizonsSettings, cube: Cube, journal: Journal, problems: Problems
) -> Interval:
    times: dict[str, Floats] = {}
    for key, path, horizon_name in (
        ("top", horizons.top, horizons.top_name),
        ("base", horizons.base, horizons.base_name),
    ):
        with problems.noted():
            if path is not None:
                horizon = read_horizon(
                    path,
                    cube.geometry,
                    cube.volumes[0].layout.time_range_ms,
                    name=horizon_name,
                    columns=horizons.columns,
                    time_unit=horizons.time_unit,
                )
                journal.record(horizon)
                # Rounding makes a file in seconds give exactly the times of one in milliseconds.
                times[key] = horizon.time.round(5)
    if len(times) == 2:
        with problems.noted():
            _check_pair(times["top"], times["base"], horizons, cube, journal)
    return Interval(name, times.get("top"), times.get("base"))


def _check_pair(
    top: Floats, base: Floats, horizons: HorizonsSettings, cube: Cube, journal: Journal
) -> None:
    both = np.isfinite(top + base) & (cube.trace_numbers >= 0)
    names = f"{horizons.top} and {horizons.base}"
    if not both.any():
        raise InputError(f"{names}: no live trace is picked in both. Check that they overlap.")
    crossed = int((base < top)[both].sum())
    if crossed > both.sum() / 2:
        raise InputError(
            f"{names}: the base is above the top on {crossed} of {both.sum()} traces. Are the "
            "two horizons swapped?"
        )
    if (base == top)[both].all():
        raise InputError(f"{names}: the top and base are the same. Give two horizons.")
    if crossed:
        journal.warn(f"The base horizon is above the top on {crossed} traces; they get no answer.")


def _dip_factor(crossing: Penetration, top: Floats | None, cube: Cube | None) -> float:
    """True vertical thickness over the vertical depth that a slanted well drills through dip."""
    well = crossing.well
    east, north, down = (
        well.at(curve, crossing.base) - well.at(curve, crossing.top)
        for curve in (well.x, well.y, well.vertical_depth)
    )
    node = cube.well_node(well, crossing.middle) if cube else None
    if cube is None or top is None or node is None or not np.hypot(east, north) > 0 or down <= 0:
        return 1.0
    near = tuple(slice(max(index - 5, 0), index + 6) for index in node)
    picked = np.isfinite(top[near])
    if picked.sum() < 5:
        return 1.0
    x, y, time = (grid[near][picked] for grid in (cube.geometry.x, cube.geometry.y, top))
    offsets = np.column_stack([x - x.mean(), y - y.mean()])
    slope = np.linalg.lstsq(offsets, time - time.mean(), rcond=0.05)[0]
    metres_per_ms = (
        np.nanmedian(well.vp[well.between(crossing.top - 50, crossing.base)]) / TWO_WAY_MS_PER_S
    )
    return float(np.clip(1 - np.nan_to_num(slope @ (east, north) * metres_per_ms / down), 0.2, 3))


def _check_logs(crossing: Penetration, cutoffs: Cutoffs, journal: Journal) -> None:
    well, inside = crossing.well, crossing.inside
    if (gap := np.isnan(well.vp[inside]).mean()) > 0.2:
        journal.warn(
            f"Well {well.name} has no sonic over {gap:.0%} of the reservoir. Its net counts, but "
            "its rocks and its tie there do not."
        )
    wet = well.water_saturation[crossing.net & inside] > 0.8
    if cutoffs.water_saturation_max is None and wet.sum() > 0.1 * len(wet):
        journal.warn(
            f"Well {well.name} has wet sand, which counts as net pay until you set "
            "water_saturation_max under [net]."
        )
    if well.sample_thickness[inside].sum() < 0.35 * (crossing.base - crossing.top):
        journal.alarm(
            f"Well {well.name} crosses the reservoir at over 70 degrees, so its net is no "
            "vertical section at one trace. Remove its top and base unless it cuts all the beds."
        )


def _with_crossings(
    survey: Survey, interval: Interval, journal: Journal, problems: Problems
) -> Interval:
    wells = [each for each in survey.wells if interval.name in each.depths]
    spans = [(each.well, *each.depths[interval.name]) for each in wells]
    crossings = []
    for loaded, span, baselines in zip(wells, spans, gamma_baselines(spans), strict=True):
        with problems.noted():
            baselines = loaded.gamma_baselines or baselines
            crossing = penetrate(*span, baselines, survey.cutoffs)
            if baselines is not None and np.isnan(crossing.well.vshale[crossing.inside]).any():
                journal.note(
                    f"Well {loaded.well.name}: Vshale is from gamma ray, with sand at "
                    f"{baselines[0]:.0f} and shale at {baselines[1]:.0f} API."
                )
            _check_logs(crossing, survey.cutoffs, journal)
            factor = _dip_factor(crossing, interval.top, survey.cube)
            crossings.append(replace(crossing, dip_factor=factor))
    return replace(interval, crossings=tuple(crossings))


def _hung_from_horizon(loaded: LoadedWell, survey: Survey, journal: Journal) -> LoadedWell:
    """Give a well without checkshots the times that put its reservoir on the horizons."""
    well = loaded.well
    for interval in survey.intervals:
        if interval.name not in loaded.depths or interval.top is None:
            continue
        top, base = loaded.depths[interval.name]
        node = survey.seismic.well_node(well, top)
        pairs = [(top, interval.top)] + ([] if interval.base is None else [(base, interval.base)])
        sonic = sonic_time(well)
        offsets = [grid[node] - well.at(sonic, depth) for depth, grid in pairs if node is not None]
        if offsets and np.isfinite(offsets).all():
            journal.warn(
                f"Well {well.name} has no checkshots; its sonic was hung from the horizons."
            )
            return replace(loaded, well=replace(well, time=sonic + np.mean(offsets)))
    journal.warn(f"Well {well.name} has no checkshots and no picked horizon, so it is not tied.")
    return loaded


def _reference(wells: list[LoadedWell]) -> ElasticReference | None:
    """Mean elastic properties about the reservoirs, or of whole logs where there are no tops."""
    rows: list[Floats] = []
    for loaded in wells:
        well, depths = loaded.well, np.array(list(loaded.depths.values()) or [(-np.inf, np.inf)])
        near = well.between(depths.min() - SURROUNDINGS_M, depths.max() + SURROUNDINGS_M)
        near &= np.isfinite(well.vp)
        rows.append(
            np.array([well.vp, well.vs, well.density])[:, near if near.any() else slice(None)]
        )
    return ElasticReference.from_logs(*np.hstack(rows)) if wells else None


def _missing_parts(project: Settings, needs: set[Need]) -> list[str]:
    horizons = project.named_horizons.values()
    checks = {
        "[seismic] is missing. Give the cube's path.": "seismic" in needs and not project.seismic,
        "[horizons] is missing. Give the top and base.": "top" in needs and not horizons,
        "[horizons] base is missing.": "base" in needs and any(not each.base for each in horizons),
        "it lists no [[wells]].": not project.wells and not project.calibration,
    }
    return [f"{project.path}: {problem}" for problem, holds in checks.items() if holds]


def load_survey(
    project: Settings,
    needs: set[Need],
    cache: Cache,
    journal: Journal,
    problems: Problems | None = None,
) -> Survey:
    """Read what a command needs, and raise one error that lists every problem.

    Horizons are read where ``"top"`` is needed, or where a well has no checkshots to put it in
    time. ``"net"`` flags the wells' sand in each interval.
    """
    problems = problems or Problems()
    problems.extend(_missing_parts(project, needs))
    for path in filter(None, map(project.calibration_file, project.named_horizons or [""])):
        if not path.is_file():
            problems.extend([f"{path}: no such calibration. Make it with thinres calibrate."])
    cube = None
    if project.seismic and "seismic" in needs:
        with problems.noted():
            volumes = open_volumes(project.seismic, cache)
            for volume in volumes:
                journal.record(volume)
            cube = Cube(volumes, np.minimum.reduce([each.trace_numbers for each in volumes]))

    wells: list[LoadedWell] = []
    for entry in project.wells:
        with problems.noted():
            loaded = load_well(
                entry, project, cube.geometry.metres_per_unit if cube else 1, journal
            )
            if any(loaded.well.name == each.well.name for each in wells):
                raise InputError(
                    f"{entry.las}: a second well is named {loaded.well.name}. Give each its own "
                    "name under [[wells]]."
                )
            wells.append(loaded)

    untimed = not project.wells or any(each.checkshots is None for each in project.wells)
    intervals = [] if project.named_horizons else [Interval("")]
    for name, horizons in project.named_horizons.items():
        if cube and ("top" in needs or untimed):
            intervals.append(_read_interval(name, horizons, cube, journal, problems))
            continue
        intervals.append(Interval(name))
        if "top" in needs:
            absent = [path for path in (horizons.top, horizons.base) if path and not path.is_file()]
            problems.extend(f"{path}: no such file. Check the path." for path in absent)
    survey = Survey(project, cube, tuple(wells), tuple(intervals), _reference(wells))
    if cube:
        wells = [
            each if each.well.time is not None else _hung_from_horizon(each, survey, journal)
            for each in wells
        ]
        survey = replace(survey, wells=tuple(wells))
    if "net" in needs:
        intervals = [_with_crossings(survey, each, journal, problems) for each in intervals]
        survey = replace(survey, intervals=tuple(intervals))
        if not problems.messages and not project.calibration:
            problems.extend(
                f"{project.path}: no well has a top and base{each.name and f' for {each.name}'}. "
                "Give them under [[wells]], so that the reservoir's rocks can be learnt."
                for each in intervals
                if not each.crossings
            )
    problems.stop_if_any()
    return survey
