"""The depths of a LAS file: which curve holds them, their unit, and their order."""

from collections.abc import Mapping

import numpy as np

from thinres.arrays import Booleans, Floats, Integers
from thinres.io.findings import Findings, listing
from thinres.io.las.curves import given_unit
from thinres.io.las.header import Item
from thinres.io.tables.headings import parse_heading
from thinres.io.text import equals_null
from thinres.io.units import length_unit, time_unit

LOG_NULLS = (-999.25, -999.0, -9999.0, -9999.25, -999.99, -9999.99, -99999.0, -32767.0)


def find_depth_column(definitions: list[Item], findings: Findings) -> int:
    """The first curve, unless that is a time or a vertical depth and another is measured depth."""
    roles = [parse_heading(item.mnemonic).role for item in definitions]
    is_time = roles[0] in ("time", "twt", "owt") or time_unit(definitions[0].unit)
    is_vertical = roles[0] in ("tvd", "tvdss", "z")
    if not (is_time or is_vertical):
        return 0
    for role in ("md", "depth"):
        if role in roles:
            chosen = definitions[roles.index(role)].mnemonic
            findings.note(f"it is indexed by {definitions[0].mnemonic}; depth is from {chosen}.")
            return roles.index(role)
    if is_time:
        raise findings.error("it is indexed by time and has no depth curve. Export it in depth.")
    findings.warn(
        f"it is indexed by {definitions[0].mnemonic}, which was taken as measured depth. That "
        "holds only for a vertical well, with tops and checkshots from the same datum."
    )
    return 0


def find_depth_unit(
    curve: Item, items: dict[str, Item], units: Mapping[str, str], findings: Findings
) -> str:
    """The user's unit, else the one on which the curve, STRT, STOP and STEP agree."""
    remedy = f'Set units = {{{curve.mnemonic} = "m"}} or "ft" for this well.'
    given = given_unit(units, curve.mnemonic)
    limits = [items[key] for key in ("STRT", "STOP", "STEP") if key in items]
    labels = {item.mnemonic: item.unit_label for item in (curve, *limits)}
    labels = {curve.mnemonic: given} if given else labels
    known = {key: unit for key, label in labels.items() if (unit := length_unit(label))}
    if len(set(known.values())) > 1:
        stated = listing([f"{key} in {unit}" for key, unit in known.items()])
        raise findings.error(f"its depth units conflict: {stated}. {remedy}")
    own = labels[curve.mnemonic]
    if not known:
        cause = f"the unknown unit {own!r}" if own else "no unit"
        raise findings.error(
            f"its index {curve.mnemonic} has {cause}, and may be no depth. {remedy}"
        )
    unit = next(iter(known.values()))
    if own and curve.mnemonic not in known:
        findings.warn(f"{own!r} is not a known depth unit, so STRT's {unit} was taken. {remedy}")
    return unit


def _null_depths(depth: Floats, null: float | None) -> Booleans:
    """Nulls among the depths. A null's value is a real depth if it is in step with the rest."""
    marked = np.logical_or.reduce(
        [equals_null(depth, value) for value in (*LOG_NULLS, null or -999)]
    )
    real = depth[~marked & np.isfinite(depth)]
    if marked.any() and real.size > 1:
        gaps = np.abs(np.diff(np.where(marked, np.nan, depth)))
        step = np.nanmedian(gaps) if np.isfinite(gaps).any() else np.median(np.abs(np.diff(real)))
        strides = np.abs(np.diff(depth, prepend=np.inf, append=np.inf))
        in_step = (strides > 0) & (strides <= 1.5 * step)
        marked &= ~(in_step[:-1] | in_step[1:])
    return marked | np.isnan(depth)


def ordered_rows(
    depth: Floats, lines: Integers, null: float | None, findings: Findings
) -> Integers:
    """The rows that have a depth, shallowest first, each depth once."""
    missing = _null_depths(depth, null)
    rows = np.flatnonzero(~missing)
    if rows.size == 0:
        raise findings.error("no row has a depth. Export it again.", lines[0])
    if missing.any():
        findings.warn(
            f"{missing.sum()} rows without a depth were dropped, first line {lines[missing][0]}."
        )
    steps = np.diff(depth[rows])
    direction = -1 if np.sum(steps < 0) > np.sum(steps > 0) else 1
    backward = np.flatnonzero(steps * direction < 0)
    if backward.size:
        before, row = rows[backward[0]], rows[backward[0] + 1]
        raise findings.error(
            f"depth {depth[row]:g} is out of order after {depth[before]:g}. Correct or remove the "
            "row; export separate logging runs as separate files.",
            lines[row],
        )
    if np.any(steps == 0):
        findings.warn(
            f"{np.sum(steps == 0)} rows that repeat a depth were dropped, first line "
            f"{lines[rows[1:][steps == 0][0]]}."
        )
        rows = rows[np.append(True, steps != 0)]
    if direction < 0:
        findings.note("its depths descend, and were reversed.")
    return rows[::direction]


def check_extent(depth: Floats, items: dict[str, Item], findings: Findings) -> None:
    """Warn if ascending depths, in the file's unit, end short of STOP."""
    stop = items["STOP"].number if "STOP" in items else None
    if stop and stop not in LOG_NULLS and depth.size > 1:
        slack = 2 * np.median(np.diff(depth))
        if not depth[0] - slack <= stop <= depth[-1] + slack:
            findings.warn(
                f"STOP is {stop:g}, but the data cover {depth[0]:g} to {depth[-1]:g}. Check that "
                "the file is not cut short."
            )
