"""Time-depth pairs from a table, a Petrel export or a LAS file with a time curve."""

import re
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thinres.arrays import TWO_WAY_MS_PER_S, Floats
from thinres.io import units
from thinres.io.findings import Explained, Findings
from thinres.io.statements import stated_seismic_datum_m
from thinres.io.tables.headings import DEPTH_ROLES, TIME_ROLES
from thinres.io.tables.table import Table
from thinres.io.units import LONGEST_RECORD_S, METRES_PER_LENGTH_UNIT, MILLISECONDS_PER_UNIT
from thinres.io.wells import well_rows
from thinres.io.wells.depth_kinds import stated_kind
from thinres.wells.depths import DepthFrame
from thinres.wells.records import Checkshots, Logs

_TO_TWO_WAY = {"two-way": 1.0, "one-way": 2.0}
_DEPTH_KINDS = {"md": "md", "depth": "md", "tvd": "tvd", "tvdss": "tvdss", "z": "tvdss"}
_WAY_WORDS = {
    "two-way": r"\b(twtt?|(two|2)[- _]?way)\b",
    "one-way": r"\b(owtt?|(one|1)[- _]?way)\b",
}
# Well above any drift, and well below the factor of two between one-way and two-way time.
_SONIC_AGREEMENT = 1.25
# Drift alone can put one reading this much nearer the sonic than another.
_NEAR_TIE = 1.08
# Velocities are in m/s. No path from the surface is slower than water.
_SLOWEST_AVERAGE = 1450.0
_SHORTEST_OVERLAP_M = 30
_ROCK_VELOCITIES = 1000.0, 8000.0
# Over a shorter interval the rounding of times swamps the velocity.
_SHORTEST_INTERVAL_M = 5
# Repeated shots at one depth lie this near their mean.
_REPEATABILITY_MS = 5
# A few bad picks run backwards; this share means that the table is something else.
_MOST_BACKWARD = 0.3
# Measured depth outruns vertical time in a steeply deviated well.
_FASTEST_ALONG_HOLE = 20_000.0


@dataclass(frozen=True, eq=False)
class CheckshotFile(Explained):
    """One well's checkshots; depth and time both strictly ascend.

    ``well`` is the well that the file names, and ``seismic_datum_m`` the height above sea level
    that it gives for zero time. Each is None where it does not say.
    """

    checkshots: Checkshots
    well: str | None = None
    seismic_datum_m: float | None = None


class _Reading(NamedTuple):
    """One way to read a table's numbers."""

    depth_column: int
    time_column: int
    depth_unit: str
    way: str

    @property
    def described(self) -> str:
        return f"{self.depth_unit} in column {self.depth_column + 1} against {self.way} time"


class _Sonic(NamedTuple):
    """A log's depths, of the checkshots' kind, and its two-way ms from each to the next."""

    depth: Floats
    elapsed_ms: Floats


def read_checkshots(
    path: Path | str,
    well_name: str,
    *,
    default_depth_unit: str,
    logs: Logs | None = None,
    time: str | None = None,
    time_unit: str | None = None,
    depth: str | None = None,
    depth_unit: str | None = None,
    frame: DepthFrame | None = None,
    is_borrowed: bool = False,
) -> CheckshotFile:
    """Read one well's checkshots.

    Parameters
    ----------
    default_depth_unit
        Taken if the file states none and the sonic does not contradict it.
    logs
        The well's logs. Where the file is silent, the reading that agrees with the sonic is taken.
    time, time_unit, depth, depth_unit
        The project file's ``checkshot_time`` ("one-way" or "two-way"), ``checkshot_time_unit``
        ("ms" or "s"), ``checkshot_depth`` ("md", "tvd" or "tvdss") and ``checkshot_depth_unit``.
    frame
        The path and datum of the well that has the logs; without it, vertical.
    is_borrowed
        Whether they were shot in another well. Depths below sea level are then taken before
        measured ones, as they are wherever the file names another well.
    """
    findings = Findings(Path(path))
    findings.check_choice("checkshot_time", time, _TO_TWO_WAY)
    findings.check_choice("checkshot_time_unit", time_unit, MILLISECONDS_PER_UNIT)
    findings.check_choice("checkshot_depth", depth, ("md", "tvd", "tvdss"))
    table = well_rows.read_well_table(findings, "checkshots", well_name)
    named = well_rows.well_names(table)
    is_borrowed |= bool(named) and not well_rows.matching_wells(well_name, named)
    orders = checkshot_columns(table, depth or ("tvdss" if is_borrowed else None), time)
    depth_column, time_column = orders[0]
    unit = well_rows.depth_unit_of(
        table, depth_column, depth_unit, default_depth_unit, "checkshot_depth_unit"
    )
    is_unit_known = depth_unit or well_rows.stated_depth_unit(table, depth_column)
    way = time or _stated_way(table, time_column)
    readings = [
        _Reading(*order, its_unit, its_way)
        for order, its_unit, its_way in product(
            orders,
            [unit] if is_unit_known else [unit, "m" if unit == "ft" else "ft"],
            [way] if way else _TO_TWO_WAY,
        )
    ]
    stated = depth or stated_kind(table, depth_column)
    sonic = _sonic(logs, frame or DepthFrame(well_name), stated or "md")
    reading = _choose(table, readings, time_unit, sonic)
    if reading.depth_unit != unit or reading.depth_column != depth_column:
        findings.warn(
            f"it agrees best with the sonic with depths in {reading.depth_unit} from column "
            f"{reading.depth_column + 1}, and was read so. To settle it, add headings such as "
            "MD (m) and TWT (ms)."
        )
    well_rows.to_metres(table, reading.depth_column, reading.depth_unit)
    depths, times = _ascending(*_pairs(table, reading, time_unit), findings)
    kind = depth or stated_kind(table, reading.depth_column)
    if kind is None:
        kind = "md"
        findings.warn(
            "it does not say what its depths are measured from, so measured depth was taken. To "
            'settle it, set checkshot_depth = "md", "tvd" or "tvdss" for this well.'
        )
    findings.note(
        f"{depths.size} pairs were read as {kind.upper()} in {reading.depth_unit} against "
        f"{reading.way} time in {time_unit or _time_unit(table, reading.time_column)}."
    )
    return CheckshotFile(
        Checkshots(depths, times, kind),
        next(iter(named), None),
        stated_seismic_datum_m(table.preamble, reading.depth_unit),
        **findings.explanation(),
    )


def checkshot_columns(
    table: Table, depth: str | None = None, time: str | None = None
) -> list[tuple[int, int]]:
    """The depth and time columns; without headings, both orders, the likelier first."""
    wanted = [role for role, kind in _DEPTH_KINDS.items() if kind == depth]
    depth_column = table.find(*wanted, *DEPTH_ROLES)
    time_column = table.find(*(["owt"] if time == "one-way" else []), *TIME_ROLES)
    if depth_column is not None and time_column is not None:
        return [(depth_column, time_column)]
    filled = table.filled()
    free = [index for index in filled if not table.headings[index].role]
    if len(filled) == 2 and depth_column is not None and free:
        return [(depth_column, free[0])]
    if len(filled) == 2 and time_column is not None and free:
        return [(free[0], time_column)]
    if len(filled) == len(free) == 2:
        first, second = free
        if _time_unit(table, first) == "s" or units.time_unit(table.headings[first].unit):
            return [(second, first)]
        return [(first, second)] + ([] if _time_unit(table, second) == "s" else [(second, first)])
    raise table.findings.error(
        f"checkshots need a column of depth and one of time, and {table.describe_columns()}. Head "
        "them, for example, MD (m) and TWT (ms)."
    )


def _stated_way(table: Table, column: int) -> str | None:
    role = table.headings[column].role
    if role in ("twt", "owt"):
        return "two-way" if role == "twt" else "one-way"
    found = [way for way, words in _WAY_WORDS.items() if re.search(words, table.preamble, re.I)]
    return found[0] if len(found) == 1 else None


def _time_unit(table: Table, column: int) -> str:
    """The heading's unit; else the size tells, as no survey lasts 20 s or ends at 20 ms."""
    by_size = "s" if np.nanmax(np.abs(table.column(column))) < LONGEST_RECORD_S else "ms"
    return units.time_unit(table.headings[column].unit) or by_size


def _pairs(table: Table, reading: _Reading, time_unit: str | None) -> tuple[Floats, Floats]:
    """Metres and two-way ms, both positive down, in order of depth."""
    depth = table.column(reading.depth_column) * METRES_PER_LENGTH_UNIT[reading.depth_unit]
    factor = MILLISECONDS_PER_UNIT[time_unit or _time_unit(table, reading.time_column)]
    time = table.column(reading.time_column) * factor * _TO_TWO_WAY[reading.way]
    known = np.isfinite(depth) & np.isfinite(time)
    if np.unique(depth[known]).size < 2:
        raise table.findings.error("it has fewer than two depths with a time. Add checkshots.")
    depth, time = depth[known], time[known]
    # Elevations fall as the hole deepens, even on land, where most of them may be positive.
    time = -time if np.median(time) < 0 else time
    depth = -depth if np.cov(depth, time)[0, 1] < 0 and depth.min() < 0 else depth
    order = np.argsort(depth, kind="stable")
    return depth[order], time[order]


def _sonic(logs: Logs | None, frame: DepthFrame, kind: str) -> _Sonic | None:
    if logs is None or logs.vp is None:
        return None
    vertical = frame.vertical_depth(logs.measured_depth)
    depth = logs.measured_depth if kind.startswith("md") else vertical
    if kind.endswith(("ss", "sd")):
        depth = depth - (frame.datum_elevation_m or 0)
    slowness = (1 / logs.vp[1:] + 1 / logs.vp[:-1]) / 2
    return _Sonic(depth, TWO_WAY_MS_PER_S * slowness * np.diff(vertical))


def _sonic_ratio(depth: Floats, time: Floats, sonic: _Sonic | None) -> float | None:
    """The checkshots' time over the sonic's, where both exist; None if they barely overlap."""
    if sonic is None:
        return None
    top, base = sonic.depth[:-1], sonic.depth[1:]
    shared = (sonic.elapsed_ms > 0) & (top >= depth[0]) & (base <= depth[-1])
    if np.sum((base - top)[shared]) < _SHORTEST_OVERLAP_M:
        return None
    elapsed = np.diff(np.interp(sonic.depth, depth, time))
    return float(elapsed[shared].sum() / sonic.elapsed_ms[shared].sum())


def _choose(
    table: Table, readings: list[_Reading], time_unit: str | None, sonic: _Sonic | None
) -> _Reading:
    """The reading that agrees best with the sonic; failing that, the one that the file states."""
    findings = table.findings
    ratios = [_sonic_ratio(*_pairs(table, reading, time_unit), sonic) for reading in readings]
    is_way_open = len({reading.way for reading in readings}) > 1
    misfits = {}
    for reading, ratio in zip(readings, ratios, strict=True):
        is_plain = reading[:3] == readings[0][:3]
        if ratio and 1 / _SONIC_AGREEMENT < ratio < _SONIC_AGREEMENT and (is_plain or ratios[0]):
            depth, time = _pairs(table, reading, time_unit)
            # In a steep hole two-way times grow as slowly as one-way times would.
            if not is_way_open or TWO_WAY_MS_PER_S * depth[-1] >= _SLOWEST_AVERAGE * time[-1]:
                misfits[reading] = max(ratio, 1 / ratio)
    if misfits:
        best, *others = sorted(misfits, key=misfits.__getitem__)
        if is_way_open:
            findings.note(
                f"it does not say whether its times are one-way or two-way; as {best.way} they "
                f"are within {misfits[best] - 1:.0%} of the sonic's."
            )
        if others and misfits[others[0]] < _NEAR_TIE * misfits[best]:
            findings.alarm(
                f"it was read with {best.described}, but agrees nearly as well with the sonic with "
                f"{others[0].described}. Add headings such as MD (m) and TWT (ms)."
            )
        return best
    if is_way_open:
        cause = "no sonic log overlaps it" if ratios[0] is None else "neither agrees with the sonic"
        raise findings.error(
            f"it does not say whether its times are one-way or two-way, and {cause}. Set "
            'checkshot_time = "one-way" or "two-way" for this well.'
        )
    if ratios[0] is not None:
        findings.warn(
            f"its times grow {ratios[0]:.2f} times as fast as the sonic's. Unless the well is "
            "steep and lacks its path, check checkshot_time and checkshot_depth_unit for this well."
        )
    return readings[0]


def _ascending(depth: Floats, time: Floats, findings: Findings) -> tuple[Floats, Floats]:
    """Pairs with one time at each depth, without those whose time runs backwards."""
    depth, group, counts = np.unique(depth, return_inverse=True, return_counts=True)
    mean = np.bincount(group, time) / counts
    if np.abs(mean[group] - time).max() > _REPEATABILITY_MS:
        findings.warn(
            f"it gives one depth times over {2 * _REPEATABILITY_MS} ms apart, and they "
            "were averaged."
        )
    time = mean
    latest_above = np.append(-np.inf, np.maximum.accumulate(time)[:-1])
    earliest_below = np.append(np.minimum.accumulate(time[::-1])[::-1][1:], np.inf)
    kept = max(time > latest_above, time < earliest_below, key=np.count_nonzero)
    backward = ~kept & (time != latest_above) & (time != earliest_below)
    if kept.sum() < 2 or backward.mean() > _MOST_BACKWARD:
        raise findings.error(
            "its times do not grow with depth. Check that it holds one well's checkshots, with "
            "depths positive down or as elevations from sea level."
        )
    if backward.any():
        findings.warn(
            f"{backward.sum()} pairs whose time is out of order were dropped, the first at "
            f"{depth[backward][0]:.1f} m."
        )
    depth, time = depth[kept], time[kept]
    velocity = TWO_WAY_MS_PER_S * np.ptp(depth) / np.ptp(time)
    if not _ROCK_VELOCITIES[0] <= velocity <= _FASTEST_ALONG_HOLE:
        raise findings.error(
            f"it gives a mean velocity of {velocity:.0f} m/s, which no rock has. Set "
            "checkshot_time, checkshot_time_unit or checkshot_depth_unit for this well."
        )
    intervals = TWO_WAY_MS_PER_S * np.diff(depth) / np.diff(time)
    odd = (intervals < _ROCK_VELOCITIES[0]) | (intervals > _ROCK_VELOCITIES[1])
    odd &= np.diff(depth) > _SHORTEST_INTERVAL_M
    if odd.any():
        findings.warn(
            f"{odd.sum()} intervals have odd velocities, the first {intervals[odd][0]:.0f} m/s "
            f"below {depth[:-1][odd][0]:.1f} m."
        )
    return depth, time
