"""Deviation surveys: Petrel well traces, and tables of angles or positions."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from thinres.arrays import Floats
from thinres.io.findings import Explained, Findings, listing
from thinres.io.tables.table import Table
from thinres.io.units import DEEPEST_M, METRES_PER_LENGTH_UNIT, length_unit
from thinres.io.wells import well_rows
from thinres.wells.records import Trajectory
from thinres.wells.trajectory import minimum_curvature

_STATED = r"[^\n:=]*[:=]\s*(-?\d+(?:\.\d+)?)[ \t]*\(?([a-z]*)"
_HEAD_X = re.compile(r"(?:well ?head|surface) (?:x|easting)\b" + _STATED, re.IGNORECASE)
_HEAD_Y = re.compile(r"(?:well ?head|surface) (?:y|northing)\b" + _STATED, re.IGNORECASE)
_DATUM = re.compile(r"\b(?:well datum|r?kb|datum elevation)\b" + _STATED, re.IGNORECASE)
# Just over the usual 100 ft between stations.
_LONGEST_STEP_M = 30.5
# How far the positions in a file may lie from those that its angles give: metres, and a share
# of the depth or the reach. Azimuths may be from true north, a few degrees from the grid's.
_VERTICAL_SLACK_M, _VERTICAL_SLACK_SHARE = 2.0, 0.002
_SIDEWAYS_SLACK_M, _SIDEWAYS_SLACK_SHARE = 5.0, 0.1
# No hole reaches this far, so a larger number is no offset.
_SMALLEST_MAP_COORDINATE = 20_000


@dataclass(frozen=True, eq=False)
class DeviationFile(Explained):
    """One well's path, which starts at measured depth zero.

    ``x`` and ``y`` are the well head's map coordinates as the file has them, in ``xy_unit`` if it
    states one. ``datum_elevation_m`` is the height above sea level of zero depth. Each is None
    where the file does not give it.
    """

    trajectory: Trajectory
    x: float | None
    y: float | None
    xy_unit: str | None
    datum_elevation_m: float | None


def read_deviation(
    path: Path | str, well_name: str, *, default_depth_unit: str, unit: str | None = None
) -> DeviationFile:
    """Read one well's deviation survey; ``unit`` is the project file's ``deviation_unit``.

    The file's own positions are used if they agree with its angles, since they are on the map's
    grid whatever north the azimuths refer to. Otherwise the path is by minimum curvature.
    """
    findings = Findings(Path(path))
    table = well_rows.rows_of_well(well_rows.read_well_table(findings), well_name)
    table, column = deviation_columns(table)
    depth_unit = well_rows.depth_unit_of(table, column, unit, default_depth_unit, "deviation_unit")
    table = _stations(table, column)
    depth = well_rows.to_metres(table, column, depth_unit)
    vertical, datum = _vertical_depth(table, depth, depth_unit, is_unit_given=unit is not None)
    from_angles = _path_from_angles(table, depth)
    offsets, first_position, xy_unit = _offsets(table, depth, vertical, depth_unit)
    path_found = _reconcile(table, depth, vertical, offsets, from_angles)
    x, y = _well_head(table, first_position, xy_unit, path_found, depth[0])
    return DeviationFile(path_found, x, y, xy_unit, datum, **findings.explanation())


def bare_survey_roles(table: Table) -> tuple[str, ...]:
    """The roles of columns without headings, if their numbers have the shape of a survey."""
    if len(table.numbers) not in (3, 4) or any(table.headings[i].role for i in table.numbers):
        return ()
    first, second, third, *rest = (table.column(index) for index in table.numbers)
    if not rest:
        is_angles = np.all((second >= 0) & (second < 180) & (np.abs(third) <= 360))
        is_survey = is_angles and np.all(np.diff(first) > 0) and first[-1] < DEEPEST_M
        return ("md", "inclination", "azimuth") if is_survey else ()
    # OpendTect's well track: the last column is the length along the first three.
    lengths = np.linalg.norm(np.diff([first, second, third]), axis=0)
    is_track = lengths.any() and np.allclose(lengths, np.diff(rest[0]), rtol=0.05, atol=0.2)
    return ("x", "y", "tvdss", "md") if is_track else ()


def deviation_columns(table: Table) -> tuple[Table, int]:
    """The table, with roles for any bare columns, and its column of measured depth."""
    roles = bare_survey_roles(table)
    if roles:
        table = table.with_roles(dict(zip(table.numbers, roles, strict=True)))
        table.findings.warn(f"it has no known headings, and was read as {listing(roles)}.")
    column = table.find("md", "depth")
    if column is None or table.find("inclination", "tvd", "tvdss", "z") is None:
        raise table.findings.error(
            "a deviation survey needs MD with inclination and azimuth, or with TVD and offsets, "
            f"and {table.describe_columns()}. Head them, for example, MD (m), INCL and AZIM."
        )
    return table, column


def _stations(table: Table, column: int) -> Table:
    """The rows that have a measured depth, each depth once."""
    table = table.select(np.isfinite(table.column(column)))
    steps = np.diff(table.column(column), prepend=-np.inf)
    if len(table) > 1 and np.all(steps[1:] <= 0) and steps[1:].any():
        return _stations(table.select(slice(None, None, -1)), column)
    if np.any(steps < 0) or np.sum(steps > 0) < 2 or table.column(column)[-1] <= 0:
        raise table.findings.error(
            "measured depth must grow from row to row, over two stations or more. Correct it, and "
            "keep each well or sidetrack apart.",
            table.line_numbers[np.argmax(steps < 0)],
        )
    return table.select(steps > 0)


def _complete(table: Table, *roles: str) -> int | None:
    """The first column with one of some roles that has a value at every station."""
    found = (table.find(role) for role in roles)
    return next((i for i in found if i is not None and np.isfinite(table.column(i)).all()), None)


def _vertical_depth(
    table: Table, depth: Floats, depth_unit: str, is_unit_given: bool
) -> tuple[Floats | None, float | None]:
    """Metres below the datum at each station, and the datum's elevation."""

    def metres(column: int) -> Floats:
        own = None if is_unit_given else length_unit(table.headings[column].unit)
        return well_rows.to_metres(table, column, own or depth_unit)

    match = _DATUM.search(table.preamble)
    stated = (
        float(match[1]) * METRES_PER_LENGTH_UNIT[length_unit(match[2]) or depth_unit]
        if match
        else None
    )
    column, sea_column = _complete(table, "tvd"), _complete(table, "z", "tvdss")
    vertical = None if column is None else metres(column)
    if vertical is not None and vertical[-1] < vertical[0]:
        vertical = -vertical
    if sea_column is None:
        return vertical, stated
    below_sea = metres(sea_column)
    below_sea = -below_sea if below_sea[-1] < below_sea[0] else below_sea
    if vertical is None and depth[0] > 0 and stated is not None:
        return below_sea + stated, stated
    datum = float((depth if vertical is None else vertical)[0] - below_sea[0])
    if stated is not None and abs(stated - datum) > 0.5:
        table.findings.warn(
            f"its header puts the datum at {stated:g} m and its rows, which were used, "
            f"at {datum:g} m."
        )
    return below_sea + datum if vertical is None else vertical, datum


def _degrees(table: Table, column: int | None) -> Floats:
    if column is None:
        return np.full(len(table), np.nan)
    is_radians = table.headings[column].unit.lower().startswith("rad")
    return np.degrees(table.column(column)) if is_radians else table.column(column)


def _path_from_angles(table: Table, depth: Floats) -> Trajectory | None:
    columns = table.find("inclination"), table.find("grid_azimuth", "azimuth")
    if columns[0] is None:
        return None
    inclination, azimuth = (_degrees(table, column) for column in columns)
    azimuth = np.where(np.isnan(azimuth) & (inclination == 0), 0, azimuth)
    known = np.isfinite(inclination) & np.isfinite(azimuth)
    if known.sum() < max(2, known.size / 2):
        return None
    wrong = known & ((inclination < 0) | (inclination >= 180) | (np.abs(azimuth) > 720))
    if wrong.any():
        raise table.findings.error(
            f"inclination {inclination[wrong][0]:g} and azimuth {azimuth[wrong][0]:g} are not a "
            "hole's angles in degrees. Correct them, or head the columns MD, INCL and AZIM.",
            table.line_numbers[wrong][0],
        )
    if not known.all():
        table.findings.warn(
            f"line {table.line_numbers[~known][0]} has no angles, and was left out."
        )
    return minimum_curvature(depth[known], inclination[known], azimuth[known], _LONGEST_STEP_M)


def _offsets(
    table: Table, depth: Floats, vertical: Floats | None, depth_unit: str
) -> tuple[Floats | None, Floats | None, str | None]:
    """Metres east and north of the first station, ``(2, n)``; its map position; and that's unit."""
    offsets = first_position = xy_unit = None
    for roles in (("east", "north"), ("x", "y")):
        east, north = (_complete(table, role) for role in roles)
        if east is None or north is None:
            continue
        values = np.stack([table.column(east), table.column(north)])
        moved = values - values[:, :1]
        unit = length_unit(table.headings[east].unit)
        if unit is None and vertical is not None:
            unit = _unit_by_length(moved, depth, vertical)
        if np.abs(values[:, 0]).max() > _SMALLEST_MAP_COORDINATE:
            head = _HEAD_X.search(table.preamble)
            first_position, xy_unit = values[:, 0], unit or (length_unit(head[2]) if head else None)
        elif depth[0] > 0 and roles[0] == "east":
            moved = values
        if offsets is None or moved.any():
            offsets = moved * METRES_PER_LENGTH_UNIT[unit or xy_unit or depth_unit]
    return offsets, first_position, xy_unit


def _unit_by_length(moved: Floats, depth: Floats, vertical: Floats) -> str | None:
    """Metres or feet, if the hole's length less its fall shows which its offsets are in."""
    sideways = np.sqrt(np.maximum(np.diff(depth) ** 2 - np.diff(vertical) ** 2, 0)).sum()
    written = np.hypot(*np.diff(moved)).sum()
    fitting = (
        u
        for u in ("m", "ft")
        if 0.7 * sideways < written * METRES_PER_LENGTH_UNIT[u] < 1.4 * sideways
    )
    return next(fitting, None) if sideways > 20 else None


def _reconcile(
    table: Table,
    depth: Floats,
    vertical: Floats | None,
    offsets: Floats | None,
    from_angles: Trajectory | None,
) -> Trajectory:
    """The path by the file's positions, unless they are incomplete or contradict its angles."""
    findings = table.findings
    if from_angles is not None:
        down, east, north = (
            np.interp(depth, from_angles.measured_depth, values)
            for values in (from_angles.vertical_depth, from_angles.east, from_angles.north)
        )
        slack = _VERTICAL_SLACK_M + _VERTICAL_SLACK_SHARE * depth[-1]
        agrees = vertical is not None and np.ptp(vertical - down) <= slack
        if vertical is not None and not agrees:
            findings.warn(
                f"its vertical depths are up to {np.abs(vertical - down).max():.0f} m from those "
                "that its angles give, which were used."
            )
        if offsets is not None:
            apart = np.hypot(*(offsets - offsets[:, :1] - [east - east[0], north - north[0]])).max()
            if apart > _SIDEWAYS_SLACK_M + _SIDEWAYS_SLACK_SHARE * np.hypot(east, north).max():
                findings.warn(
                    f"its offsets are up to {apart:.0f} m from those that its angles give, which "
                    "were used."
                )
                agrees = False
        if offsets is None or not agrees:
            findings.note("its path is by minimum curvature, with azimuths taken from grid north.")
            return from_angles
        offsets = offsets if offsets[:, 0].any() else offsets + np.array([[east[0]], [north[0]]])
    if vertical is None:
        raise findings.error("it has neither azimuths nor vertical depths throughout. Add them.")
    steep = np.abs(np.diff(vertical)) > 1.02 * np.diff(depth) + 0.2
    if steep.any():
        raise findings.error(
            "vertical depth changes by more than measured depth. Check their headings and units.",
            table.line_numbers[1:][steep][0],
        )
    if offsets is None:
        offsets = np.zeros((2, depth.size))
        findings.warn("it gives no azimuths or offsets, so the well stays below its head.")
    findings.note("its path is from its own positions.")
    path = depth, vertical, *offsets
    return Trajectory(*(np.append(0.0, values) if depth[0] > 0 else values for values in path))


def _well_head(
    table: Table, position: Floats | None, xy_unit: str | None, path: Trajectory, first_depth: float
) -> tuple[float, float] | tuple[None, None]:
    """The head by the first station's map position, else by the header."""
    matches = [match for pattern in (_HEAD_X, _HEAD_Y) if (match := pattern.search(table.preamble))]
    stated = np.array([float(match[1]) for match in matches])
    has_stated = stated.size == 2 and stated.any()
    if position is None:
        return (float(stated[0]), float(stated[1])) if has_stated else (None, None)
    offset = [np.interp(first_depth, path.measured_depth, axis) for axis in (path.east, path.north)]
    head = position - np.array(offset) / METRES_PER_LENGTH_UNIT[xy_unit or "m"]
    if has_stated and np.hypot(*(head - stated)) > 2:
        table.findings.warn(
            f"its header puts the well head at {stated[0]:.1f}, {stated[1]:.1f} and its rows at "
            f"{head[0]:.1f}, {head[1]:.1f}, which was used."
        )
    return float(head[0]), float(head[1])
