"""Formation tops, from Petrel's export or a table."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thinres.io.findings import Explained, Findings, listing
from thinres.io.tables.table import Labels, Table, parse_table
from thinres.io.text import read_text
from thinres.io.wells import well_rows


class Top(NamedTuple):
    """A top. ``x`` and ``y`` are where the well meets it, as the file has them."""

    well: str | None
    name: str
    measured_depth_m: float
    x: float | None
    y: float | None


@dataclass(frozen=True, eq=False)
class TopsFile(Explained):
    """Tops in the file's order. A name may repeat within a well."""

    tops: tuple[Top, ...]

    def of_well(self, well_name: str) -> tuple[Top, ...]:
        """One well's tops; all of them if the file names no wells."""
        wells = list(dict.fromkeys(top.well for top in self.tops if top.well))
        matching = well_rows.matching_wells(well_name, wells)
        chosen = matching if len(matching) == 1 else []
        return tuple(top for top in self.tops if top.well is None or top.well in chosen)


def read_tops(path: Path | str, *, default_depth_unit: str, unit: str | None = None) -> TopsFile:
    """Read every well's tops; ``unit`` replaces the depth unit that the file states or omits."""
    findings = Findings(Path(path))
    return tops_in(parse_table(read_text(findings), findings), default_depth_unit, unit)


def tops_in(table: Table, default_depth_unit: str, unit: str | None = None) -> TopsFile:
    """:func:`read_tops` on a table that is already parsed."""
    findings = table.findings
    column, (wells, names) = _depth_column(table), _label_columns(table)
    depth_unit = well_rows.depth_unit_of(
        table, column, unit, default_depth_unit, "depth_unit under [tops]"
    )
    depths = well_rows.to_metres(table, column, depth_unit)
    if np.nanmedian(depths) < 0:
        raise findings.error("its depths are negative, as elevations are. Export measured depths.")
    east, north = (
        np.full(len(table), np.nan) if index is None else table.column(index)
        for index in (table.find("x"), table.find("y"))
    )
    is_placed = np.isfinite(east + north) & ((east != 0) | (north != 0))
    omissions = {"a measured depth": np.isnan(depths), "a name": names == ""}
    if omissions["a name"].all():
        raise findings.error("its column of names is empty. Give each top its name.")
    for missing, rows in omissions.items():
        if rows.any():
            lines = listing(table.line_numbers[rows].tolist(), 5)
            findings.note(f"tops without {missing} were left out, on lines {lines}.")
    tops = tuple(
        Top(
            None if wells is None else wells[row] or None,
            names[row],
            float(depths[row]),
            float(east[row]) if is_placed[row] else None,
            float(north[row]) if is_placed[row] else None,
        )
        for row in np.flatnonzero(np.isfinite(depths) & (names != ""))
    )
    return TopsFile(tops, **findings.explanation())


def _depth_column(table: Table) -> int:
    column = table.find("md", "depth")
    unnamed = [
        i
        for i in table.numbers
        if not table.headings[i].role and np.isfinite(table.column(i)).any()
    ]
    if column is None and len(unnamed) == 1 and table.find(*well_rows.DEPTH_ROLES) is None:
        column = unnamed[0]
        report = table.findings.warn if table.headings[column].text else table.findings.note
        report(f"no column is headed MD, so column {column + 1} was taken as measured depth.")
    if column is None:
        raise table.findings.error(
            f"tops need a column of measured depth, and {table.describe_columns()}. Head it MD."
        )
    return column


def _label_columns(table: Table) -> tuple[Labels | None, Labels]:
    """Each row's well, if the file says, and the name of its top."""
    wells = well_rows.well_labels(table)
    roles = {index: table.headings[index].role for index in table.labels}
    named = [index for index, role in roles.items() if role == "name"]
    # Beside a column of surfaces, one headed just "Name" holds the wells.
    named.sort(key=lambda index: table.headings[index].text.lower() in ("name", "zone", "unit"))
    others = [index for index, role in roles.items() if not role]
    if wells is None and not named and len(others) == 2:
        table.findings.warn("it has no known headings; its names were read as well, then top.")
        return table.labels[others[0]], table.labels[others[1]]
    if not named and len(others) != 1:
        raise table.findings.error(
            f"tops need one column of names, and {table.describe_columns()}. Head them Well, "
            "Surface and MD."
        )
    if wells is None and len(named) > 1 and table.headings[named[-1]].text.lower() == "name":
        wells = table.labels[named[-1]]
    stated = well_rows.well_names(table)
    if wells is None and stated:
        wells = np.full(len(table), stated[0], object)
    return wells, table.labels[(named or others)[0]]
