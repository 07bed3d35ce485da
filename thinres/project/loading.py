"""Everything that a project names, read and checked before any long work."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from thinres.arrays import Booleans, Floats
from thinres.errors import InputError
from thinres.io.surfaces.polygons import read_polygons
from thinres.physics.avo import ElasticReference
from thinres.project.seismic_inputs import load_cube, load_horizons
from thinres.project.settings import Settings
from thinres.project.well_inputs import load_well
from thinres.runtime.cache import Cache
from thinres.runtime.journal import Journal, Problems
from thinres.seismic.geometry import Geometry
from thinres.seismic.region import choose_region
from thinres.seismic.survey import Cube, Interval, Survey
from thinres.seismic.well_placing import dip_factor, hang_from_horizon
from thinres.wells.net import SURROUNDINGS_M, Cutoffs, gamma_baselines, log_warnings, penetrate
from thinres.wells.well import SurveyWell

Need = Literal["seismic", "top", "base", "net", "region", "polygons"]


def _with_crossings(
    survey: Survey, interval: Interval, cutoffs: Cutoffs, journal: Journal, problems: Problems
) -> Interval:
    wells = [each for each in survey.wells if interval.name in each.depths]
    spans = [(each.well, *each.depths[interval.name]) for each in wells]
    crossings = []
    for loaded, span, baselines in zip(wells, spans, gamma_baselines(spans), strict=True):
        with problems.noted():
            baselines = loaded.gamma_baselines or baselines
            crossing = penetrate(*span, baselines, cutoffs)
            if baselines is not None and np.isnan(crossing.well.vshale[crossing.inside]).any():
                journal.note(
                    f"Well {loaded.well.name}: Vshale is from gamma ray, with sand at "
                    f"{baselines[0]:.0f} and shale at {baselines[1]:.0f} API."
                )
            journal.warn(*log_warnings(crossing, cutoffs))
            factor = dip_factor(crossing, interval.top, survey.cube)
            crossings.append(replace(crossing, dip_factor=factor))
    return replace(interval, crossings=tuple(crossings))


def _reference(wells: list[SurveyWell]) -> ElasticReference | None:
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


def _polygons(
    paths: Iterable[Path | None], journal: Journal, problems: Problems
) -> dict[str, Floats]:
    polygons: dict[str, Floats] = {}
    for path in filter(None, paths):
        with problems.noted():
            journal.record(file := read_polygons(path))
            for name, corners in file.polygons.items():
                polygons[f"{name} ({len(polygons) + 1})" if name in polygons else name] = corners
    return polygons


def _inside(geometry: Geometry, corners: Floats) -> Booleans:
    """The map of the nodes within a polygon of ``(n, 2)`` x and y."""
    from matplotlib.path import Path as Outline

    points = np.column_stack([geometry.x.ravel(), geometry.y.ravel()])
    return Outline(corners).contains_points(points).reshape(geometry.shape)


def _wells(
    project: Settings, cube: Cube | None, journal: Journal, problems: Problems
) -> list[SurveyWell]:
    wells: list[SurveyWell] = []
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
    return wells


def load_survey(
    project: Settings,
    needs: set[Need],
    cache: Cache | None,
    journal: Journal,
    problems: Problems | None = None,
) -> Survey:
    """Read what a command needs, and raise one error that lists every problem.

    Horizons are read where ``"top"`` is needed, or where a well has no checkshots to put it in
    time. ``"net"`` gives the wells' facies in each interval.
    """
    problems = problems or Problems()
    problems.extend(_missing_parts(project, needs))
    for path in project.calibration_files:
        if not path.is_file():
            problems.extend([f"{path}: no such calibration. Make it with thinres calibrate."])
    polygons = _polygons(project.volumes.polygons if "polygons" in needs else (), journal, problems)
    outlines = _polygons([project.region.polygon] if "region" in needs else (), journal, problems)
    cube = None
    if project.seismic and "seismic" in needs:
        with problems.noted():
            cube = load_cube(project, cache, journal)

    wells = _wells(project, cube, journal, problems)

    untimed = not project.wells or any(each.checkshots is None for each in project.wells)
    intervals = [] if project.named_horizons else [Interval("")]
    for name, horizons in project.named_horizons.items():
        if cube and ("top" in needs or untimed):
            intervals.append(load_horizons(name, project, cube, journal, problems))
            continue
        intervals.append(Interval(name))
        if "top" in needs:
            paths = (path for path in (horizons.top, horizons.base) if path)
            absent = [
                path for path in paths if project.in_memory(path) is None and not path.is_file()
            ]
            problems.extend(f"{path}: no such file. Check the path." for path in absent)
    survey = Survey(cube, tuple(wells), tuple(intervals), _reference(wells))
    if cube:
        for number, entry in enumerate(wells):
            if entry.well.time is None:
                wells[number], warning = hang_from_horizon(entry, survey)
                journal.warn(warning)
        survey = replace(survey, wells=tuple(wells))
    if "net" in needs:
        intervals = [
            _with_crossings(survey, each, project.cutoffs, journal, problems) for each in intervals
        ]
        survey = replace(survey, intervals=tuple(intervals))
        if not problems.messages and not project.calibration:
            problems.extend(
                f"{project.path}: no well has a top and base{each.name and f' for {each.name}'}. "
                "Give them under [[wells]], so that the reservoir's rocks can be learnt."
                for each in intervals
                if not each.crossings
            )
    problems.stop_if_any()
    if cube and "region" in needs:
        limits = project.region.ilines, project.region.xlines
        wanted = [_inside(cube.geometry, corners) for corners in outlines.values()]
        areas = {name: _inside(cube.geometry, corners) for name, corners in polygons.items()}
        survey = replace(
            survey, region=choose_region(cube.geometry, *limits, wanted), polygons=areas
        )
    return survey
