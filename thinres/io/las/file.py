"""Well logs in LAS 1.2, 2.0 and 3.0."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from thinres.arrays import Booleans, Floats, Integers
from thinres.io.findings import Explained, Findings, listing
from thinres.io.las import header as las_header
from thinres.io.las.curves import Curve, SelectedLogs, choose_logs, given_unit
from thinres.io.las.data import parse_data, to_numbers
from thinres.io.las.header import Item, find_section, parse_items
from thinres.io.tables.headings import parse_heading
from thinres.io.text import NULL_MAGNITUDE, equals_null, read_text
from thinres.io.units import DEEPEST_M, METRES_PER_LENGTH_UNIT, length_unit, time_unit

if TYPE_CHECKING:
    import lasio

NOTHING: Mapping[str, str] = MappingProxyType({})
_USUAL_NULLS = (-999.25, -999.0, -9999.0, -9999.25, -999.99, -9999.99, -99999.0, -32767.0)


@dataclass(frozen=True, eq=False)
class LasFile(Explained):
    """A LAS file's curves as written, on ascending depth, with NaN for nulls.

    Attributes
    ----------
    well_name
        As written; the file's stem if the header has none.
    depth_unit
        The file's: ``"m"``, ``"ft"``, ``"0.1in"`` and so on.
    x, y, xy_unit
        The well head's map coordinates and their unit, each None unless the header gives it.
    datum_elevation_m
        Height above sea level of zero depth, or None.
    measured_depth
        Metres, strictly ascending.
    curves
        Every curve, in the file's order and units; ``depth_index`` says which is the depth.
    line_numbers
        Each row's line in the file.
    """

    path: Path
    version: float
    well_name: str
    depth_unit: str
    x: float | None
    y: float | None
    xy_unit: str | None
    datum_elevation_m: float | None
    measured_depth: Floats
    curves: tuple[Curve, ...]
    depth_index: int
    line_numbers: Integers

    @property
    def metres_per_depth_unit(self) -> float:
        return METRES_PER_LENGTH_UNIT[self.depth_unit]


def read_las(path: Path | str, units: Mapping[str, str] = NOTHING) -> LasFile:
    """Read a LAS file. Of the well's ``units``, only an entry for the depth curve is used here."""
    findings = Findings(Path(path))
    return parse_las(read_text(findings), findings, units)


def select_logs(
    las: LasFile, curves: Mapping[str, str] = NOTHING, units: Mapping[str, str] = NOTHING
) -> SelectedLogs:
    """Pick the curves that thinres uses, and convert them to its units.

    Parameters
    ----------
    curves
        Mnemonics by field of :class:`~thinres.wells.records.Logs`, such as ``{"vp": "DT"}``.
        The second of two ``DT`` curves is ``"DT:2"``; ``""`` leaves a log out.
    units
        Units by mnemonic, such as ``{"DT": "us/ft"}``, in place of the file's.

    The result's notes and warnings do not repeat those of ``las``.
    """
    return choose_logs(las.measured_depth, las.curves, curves, units, Findings(las.path))


def parse_las(text: str, findings: Findings, units: Mapping[str, str] = NOTHING) -> LasFile:
    """:func:`read_las` on text that is already decoded."""
    sections = las_header.split_sections(text)
    data = find_section(sections, r"LOG_DATA|A(?!\w*_(DEF|PAR|DATA))")
    curves = find_section(sections, "LOG_DEF|CURVE") or find_section(sections, r"C(?!\w*_)")
    definitions = parse_items(text, curves)
    if not sections:
        raise findings.error(
            "it has no ~ sections, so it is not a LAS file. Export the logs as LAS."
        )
    if not definitions:
        raise findings.error("it has no ~Curve section to name its columns. Export it again.")
    if data is None:
        raise findings.error(
            "it has headers but no ~A data section. Export it again with its curves."
        )
    about = {item.mnemonic: item for item in parse_items(text, find_section(sections, "V"))}
    version = (about["VERS"].number if "VERS" in about else None) or 2.0
    items = about | las_header.well_items(text, sections, version)
    is_wrapped = "WRAP" in items and items["WRAP"].value.upper().startswith("Y")
    values, lines = parse_data(
        text[: data.stop], data.start, len(definitions), is_wrapped, findings
    )
    if sum(section.title.split()[:1] == data.title.split()[:1] for section in sections) > 1:
        findings.warn("it has more than one data section, and only the first was read.")
    return _checked(version, items, definitions, values, lines, units, findings)


def las_from_lasio(
    log: "lasio.LASFile", name: Path | str, units: Mapping[str, str] = NOTHING
) -> LasFile:
    """:func:`read_las` on a log in memory, which is left as it is. Messages call it ``name``."""
    findings = Findings(Path(name))
    if len({len(curve.data) for curve in log.curves}) != 1 or len(log.curves[0].data) == 0:
        raise findings.error("its curves are empty, or differ in length. Give each every depth.")

    if not log.curves[-1].original_mnemonic:
        raise findings.error(
            "its last curve has no name, so its file had more columns than curves and the names "
            "may be on the wrong ones. Correct the file's ~Curve section."
        )

    def item(line: "lasio.HeaderItem") -> Item:
        words = (line.original_mnemonic.upper(), line.unit, line.value, line.descr)
        return Item(*(str(word).strip() for word in words))

    header = [item(line) for line in (*log.params, *log.well, *log.version)]
    # A new LASFile has STRT, STOP and STEP in metres with no value, whatever its depths are in.
    items = {line.mnemonic: line for line in header if line.value not in ("", "nan")}
    cells = zip(*(map(str, curve.data) for curve in log.curves), strict=True)
    rows = [(number, list(row)) for number, row in enumerate(cells, 1)]
    values = to_numbers(rows, len(log.curves), findings)
    definitions = [item(curve) for curve in log.curves]
    version = (items["VERS"].number if "VERS" in items else None) or 2.0
    lines = np.arange(1, len(values) + 1)
    return _checked(version, items, definitions, values, lines, units, findings)


def _checked(
    version: float,
    items: dict[str, Item],
    definitions: list[Item],
    values: Floats,
    lines: Integers,
    units: Mapping[str, str],
    findings: Findings,
) -> LasFile:
    values[np.abs(values) >= NULL_MAGNITUDE] = np.nan
    null = items["NULL"].number if "NULL" in items else None
    index = _depth_column(definitions, findings)
    unit = _depth_unit(definitions[index], items if index == 0 else {}, units, findings)
    rows = _ordered_rows(values[:, index], lines, null, findings)
    values, lines = values[rows], lines[rows]
    depth = values[:, index] * METRES_PER_LENGTH_UNIT[unit]
    if np.abs(depth).max() > DEEPEST_M:
        raise findings.error(
            f"a depth of {np.abs(depth).max():g} m is beyond any well. Correct it, or set "
            f'units = {{{definitions[index].mnemonic} = "ft"}} for this well.',
            lines[np.abs(depth).argmax()],
        )
    if index == 0:
        _check_extent(values[:, 0], items, findings)
    _mask_nulls(values, index, null, definitions, findings)
    names = (items[key].value for key in ("WELL", "WN", "UWI", "API") if key in items)
    x, y, xy_unit = las_header.well_position(items) or (None, None, None)
    return LasFile(
        path=findings.path,
        version=version,
        well_name=next(filter(None, names), findings.path.stem),
        depth_unit=unit,
        x=x,
        y=y,
        xy_unit=xy_unit,
        datum_elevation_m=las_header.datum_elevation_m(items, unit, null, findings),
        measured_depth=depth,
        curves=_curves(definitions, values),
        depth_index=index,
        line_numbers=lines,
        **findings.explanation(),
    )


def _unit_label(item: Item) -> str:
    """A space after the dot moves the unit to where the value belongs."""
    first = next(iter(item.value.split()), "")
    return item.unit or ("" if first[:1].isdigit() else first)


def _depth_column(definitions: list[Item], findings: Findings) -> int:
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


def _depth_unit(
    curve: Item, items: dict[str, Item], units: Mapping[str, str], findings: Findings
) -> str:
    remedy = f'Set units = {{{curve.mnemonic} = "m"}} or "ft" for this well.'
    given = given_unit(units, curve.mnemonic)
    limits = [items[key] for key in ("STRT", "STOP", "STEP") if key in items]
    labels = {item.mnemonic: _unit_label(item) for item in (curve, *limits)}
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
        [equals_null(depth, value) for value in (*_USUAL_NULLS, null or -999)]
    )
    real = depth[~marked & np.isfinite(depth)]
    if marked.any() and real.size > 1:
        gaps = np.abs(np.diff(np.where(marked, np.nan, depth)))
        step = np.nanmedian(gaps) if np.isfinite(gaps).any() else np.median(np.abs(np.diff(real)))
        strides = np.abs(np.diff(depth, prepend=np.inf, append=np.inf))
        in_step = (strides > 0) & (strides <= 1.5 * step)
        marked &= ~(in_step[:-1] | in_step[1:])
    return marked | np.isnan(depth)


def _ordered_rows(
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


def _check_extent(depth: Floats, items: dict[str, Item], findings: Findings) -> None:
    stop = items["STOP"].number if "STOP" in items else None
    if stop and stop not in _USUAL_NULLS and depth.size > 1:
        slack = 2 * np.median(np.diff(depth))
        if not depth[0] - slack <= stop <= depth[-1] + slack:
            findings.warn(
                f"STOP is {stop:g}, but the data cover {depth[0]:g} to {depth[-1]:g}. Check that "
                "the file is not cut short."
            )


def _mask_nulls(
    values: Floats, depth_index: int, null: float | None, curves: list[Item], findings: Findings
) -> None:
    """Put NaN for the declared null and the usual ones, in every curve but the depth."""
    for marker in (*([] if null is None else [null]), *_USUAL_NULLS):
        marked = equals_null(values, marker)
        marked[:, depth_index] = False
        values[marked] = np.nan
        if marker != null and marked.any():
            names = [curves[column].mnemonic for column in np.flatnonzero(marked.any(axis=0))]
            findings.note(
                f"{marker:g} is not its NULL, but was read as missing in {listing(names)}."
            )


def _curves(definitions: list[Item], values: Floats) -> tuple[Curve, ...]:
    totals, seen = Counter(item.mnemonic for item in definitions), Counter[str]()
    curves = []
    for item, column in zip(definitions, values.T, strict=True):
        seen[item.mnemonic] += 1
        suffix = f":{seen[item.mnemonic]}" if totals[item.mnemonic] > 1 else ""
        name = (item.mnemonic or "UNNAMED") + suffix
        curves.append(Curve(name, _unit_label(item), item.description, column.copy()))
    return tuple(curves)
