"""Well logs in LAS 1.2, 2.0 and 3.0."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.io.findings import Explained, Findings, listing
from thinres.io.las import header as las_header
from thinres.io.las.curves import Curve, SelectedLogs, choose_logs
from thinres.io.las.data import parse_data, to_numbers
from thinres.io.las.depth import (
    LOG_NULLS,
    check_extent,
    find_depth_column,
    find_depth_unit,
    ordered_rows,
)
from thinres.io.las.header import Item, find_section, parse_items
from thinres.io.text import NULL_MAGNITUDE, equals_null, read_text
from thinres.io.units import DEEPEST_M, METRES_PER_LENGTH_UNIT

if TYPE_CHECKING:
    import lasio

NOTHING: Mapping[str, str] = MappingProxyType({})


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
    items = about | las_header.well_items(text, sections, _version(about))
    is_wrapped = "WRAP" in items and items["WRAP"].value.upper().startswith("Y")
    values, lines = parse_data(
        text[: data.stop], data.start, len(definitions), is_wrapped, findings
    )
    if sum(section.title.split()[:1] == data.title.split()[:1] for section in sections) > 1:
        findings.warn("it has more than one data section, and only the first was read.")
    return _checked(items, definitions, values, lines, units, findings)


def las_from_lasio(
    log: "lasio.LASFile", name: Path | str, units: Mapping[str, str] = NOTHING
) -> LasFile:
    """:func:`read_las` on a log in memory, which is left as it is.

    Messages call it ``name``, and their lines are its rows, from 1.
    """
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
    lines = np.arange(1, len(values) + 1)
    return _checked(items, definitions, values, lines, units, findings)


def _version(items: dict[str, Item]) -> float:
    return (items["VERS"].number if "VERS" in items else None) or 2.0


def _checked(
    items: dict[str, Item],
    definitions: list[Item],
    values: Floats,
    lines: Integers,
    units: Mapping[str, str],
    findings: Findings,
) -> LasFile:
    """The record of ``values``, ``(rows, curves)`` as written, once depths and nulls are sound."""
    values[np.abs(values) >= NULL_MAGNITUDE] = np.nan
    null = items["NULL"].number if "NULL" in items else None
    index = find_depth_column(definitions, findings)
    unit = find_depth_unit(definitions[index], items if index == 0 else {}, units, findings)
    rows = ordered_rows(values[:, index], lines, null, findings)
    values, lines = values[rows], lines[rows]
    depth = values[:, index] * METRES_PER_LENGTH_UNIT[unit]
    if np.abs(depth).max() > DEEPEST_M:
        raise findings.error(
            f"a depth of {np.abs(depth).max():g} m is beyond any well. Correct it, or set "
            f'units = {{{definitions[index].mnemonic} = "ft"}} for this well.',
            lines[np.abs(depth).argmax()],
        )
    if index == 0:
        check_extent(values[:, 0], items, findings)
    _mask_nulls(values, index, null, definitions, findings)
    names = (items[key].value for key in ("WELL", "WN", "UWI", "API") if key in items)
    x, y, xy_unit = las_header.well_position(items) or (None, None, None)
    return LasFile(
        path=findings.path,
        version=_version(items),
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


def _mask_nulls(
    values: Floats, depth_index: int, null: float | None, curves: list[Item], findings: Findings
) -> None:
    """Put NaN for the declared null and the usual ones, in every curve but the depth."""
    for marker in (*([] if null is None else [null]), *LOG_NULLS):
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
        curves.append(Curve(name, item.unit_label, item.description, column.copy()))
    return tuple(curves)
