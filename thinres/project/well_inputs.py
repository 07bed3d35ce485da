"""One ``[[wells]]`` entry, read from its files and conditioned."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from thinres.arrays import METRES_PER_UNIT
from thinres.errors import InputError
from thinres.io.findings import listing
from thinres.io.las.file import LasFile, las_from_lasio, read_las, select_logs
from thinres.io.wells.checkshots import read_checkshots
from thinres.io.wells.deviation import read_deviation
from thinres.io.wells.tops import read_tops
from thinres.project.settings import Settings
from thinres.project.tables import WellSettings
from thinres.runtime.journal import Journal
from thinres.wells.conditioning import along_path, condition
from thinres.wells.records import Checkshots, Logs, Trajectory
from thinres.wells.time_depth import calibrated_time
from thinres.wells.well import SurveyWell


def _shot_depths(
    shots: Checkshots, name: str, trajectory: Trajectory | None, datum_elevation_m: float | None
) -> np.ndarray:
    """The checkshots' measured depths in metres."""
    if shots.depth_kind == "md":
        return shots.depth
    vertical = shots.depth
    if shots.depth_kind == "tvdss":
        if datum_elevation_m is None:
            raise InputError(
                f"Well {name}: its checkshots are below sea level, but no file gives the height "
                "of the well's datum. Set datum_elevation_m under [[wells]]."
            )
        vertical = vertical + datum_elevation_m
    if trajectory is None:
        return vertical
    depth = trajectory.vertical_depth
    deeper = np.append(True, depth[1:] > np.maximum.accumulate(depth)[:-1])
    return along_path(vertical, depth[deeper], trajectory.measured_depth[deeper])


def _named_top(
    top: str, name: str, entry: WellSettings, project: Settings, unit: str, journal: Journal
) -> float | None:
    """A named top's measured depth in metres; None if other wells have it and this one not."""
    path = entry.tops or (project.tops.path if project.tops else None)
    if path is None:
        raise InputError(
            f"Well {name}: {top!r} names a top, but there is no tops file. Add [tops] with its "
            "path, or give the depth as a number."
        )
    stated = project.tops.depth_unit if project.tops and not entry.tops else None
    table = read_tops(path, default_depth_unit=unit, unit=stated)
    journal.record(table)
    named = [each for each in table.tops if each.name.casefold() == top.casefold()]
    if not named:
        known = listing(dict.fromkeys(each.name for each in table.tops))
        raise InputError(f"{path}: no top is named {top!r}. It has {known}.")
    depths = {each.measured_depth_m for each in table.of_well(name) if each in named}
    if len(depths) > 1:
        raise InputError(
            f"{path}: well {name} has {top!r} at {listing(sorted(depths))} m. Give the right "
            "depth as a number under [[wells]]."
        )
    if not depths:
        journal.warn(f"{path.name} has no top {top!r} for a well named {name}.")
    return depths.pop() if depths else None


def _with_lithology(logs: Logs, las: LasFile, entry: WellSettings) -> Logs:
    """Where the well names a curve of lithology codes, Vshale is 0 at its sands and else 1."""
    if entry.lithology_curve is None:
        return logs
    codes = {curve.mnemonic.casefold(): curve.values for curve in las.curves}
    if (values := codes.get(entry.lithology_curve.casefold())) is None:
        known = listing([curve.mnemonic for curve in las.curves])
        raise InputError(f"{las.path}: no curve is named {entry.lithology_curve}. It has {known}.")
    return replace(
        logs, vshale=np.where(np.isnan(values), np.nan, ~np.isin(values, entry.sand_codes))
    )


def _well_head(
    sources: Sequence[tuple[float | None, float | None, str | None]],
    name: str,
    metres_per_xy_unit: float,
    journal: Journal,
) -> tuple[float, float]:
    """The first position given, from its stated unit to the survey's; NaN if there is none."""
    for x, y, unit in sources:
        if x is not None and y is not None:
            factor = METRES_PER_UNIT.get(unit or "", metres_per_xy_unit) / metres_per_xy_unit
            if factor != 1:
                journal.warn(
                    f"Well {name}: its header's position is in {unit}, unlike the survey's, and "
                    "was converted. If that is wrong, give x and y under [[wells]]."
                )
            return x * factor, y * factor
    return np.nan, np.nan


def load_well(
    entry: WellSettings, project: Settings, metres_per_xy_unit: float, journal: Journal
) -> SurveyWell:
    """Read and condition a well, and put it in time if it has checkshots."""
    if (log := project.in_memory(entry.las)) is None:
        las = read_las(entry.las, entry.units)
    else:
        las = las_from_lasio(log, entry.las, entry.units)
    selected = select_logs(las, entry.curves, entry.units)
    journal.record(las)
    journal.record(selected)
    name = entry.name or las.well_name or entry.las.stem
    unit = entry.depth_unit or las.depth_unit
    heads = [(entry.x, entry.y, None), (las.x, las.y, las.xy_unit)]
    datums = [entry.datum_elevation_m]
    trajectory = None
    if entry.deviation:
        path = read_deviation(
            entry.deviation, name, default_depth_unit=las.depth_unit, unit=entry.deviation_unit
        )
        journal.record(path)
        trajectory = path.trajectory
        heads.insert(1, (path.x, path.y, path.xy_unit))
        datums.append(path.datum_elevation_m)
    head = _well_head(heads, name, metres_per_xy_unit, journal)
    well, warnings = condition(
        name, _with_lithology(selected.logs, las, entry), head, trajectory, metres_per_xy_unit
    )
    journal.warn(*warnings)
    datum = next((each for each in (*datums, las.datum_elevation_m) if each is not None), None)
    well = replace(well, datum_elevation_m=datum)

    if entry.checkshots:
        table = read_checkshots(
            entry.checkshots,
            name,
            default_depth_unit=las.depth_unit,
            logs=selected.logs,
            time=entry.checkshot_time,
            time_unit=entry.checkshot_time_unit,
            depth=entry.checkshot_depth,
            depth_unit=entry.checkshot_depth_unit,
        )
        journal.record(table)
        depth = _shot_depths(table.checkshots, name, trajectory, datum)
        well = replace(well, time=calibrated_time(well, depth, table.checkshots.time))

    metres = METRES_PER_UNIT[entry.depth_unit] if entry.depth_unit else las.metres_per_depth_unit
    depths = {}
    for interval, horizons in project.named_horizons.items() or [("", None)]:
        given = entry.intervals.get(interval, (entry.top, entry.base))
        if given[0] is None and horizons is not None:
            given = horizons.well_top, horizons.well_base
        top, base = (
            _named_top(each, name, entry, project, unit, journal)
            if isinstance(each, str)
            else each and each * metres
            for each in given
        )
        if top is None or base is None:
            continue
        if base < top:
            raise InputError(
                f"Well {name}: its base ({base:.1f} m) is above its top ({top:.1f} m). Give both "
                "as measured depths, positive down."
            )
        depths[interval] = top, base
    return SurveyWell(well, depths, entry.gamma_ray_baselines)
