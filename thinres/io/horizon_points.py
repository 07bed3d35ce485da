"""Horizons as rows of points: Charisma, IESX, and every kind of table."""

import re

import numpy as np

from thinres.io.findings import Findings
from thinres.io.headings import Heading
from thinres.io.tables import Table, parse_table
from thinres.io.text import NULL_MAGNITUDE, line_chunks, line_number
from thinres.io.units import length_unit

_OPENING_CHARACTERS = 20_000
_CHARISMA_ROW = re.compile(r"\b(INLINE[ \t]*:?)[ \t]*-?[\d.]+[ \t]+(XLINE[ \t]*:?)[ \t]*-?\d", re.I)
_CHARISMA_LABEL = re.compile(r"\b(?:IN|X)LINE[ \t]*:?", re.IGNORECASE)
_CHARISMA_ROLES = ("inline", "crossline", "x", "y", "z")
_SIGNATURES = {
    "DecisionSpace": r"^@File_Version",
    "EarthVision": r"^#\s*Type:\s*scattered data",
    "Petrel": r"^BEGIN HEADER",
    "OpendTect": r'^#\s*("X"|"Inline"|1: (X|Inline))',
}
_IESX_COLUMNS = {"x": slice(0, 16), "y": slice(16, 32), "z": slice(38, 47)}
_IESX_LINES = {"inline": slice(88, 95), "crossline": slice(47, 57)}
_IESX_KIND = slice(87, 88)


def parse_points(text: str, findings: Findings) -> tuple[str, Table]:
    """The name of the format, and the rows with a role for each column that the format fixes."""
    opening = text[:_OPENING_CHARACTERS]
    fault = re.search(
        r"^\s*INLINE-\s|^PROFILE.*(fault\w*\.ifdf|_flt)|^FAULT_", opening, re.MULTILINE
    )
    if fault:
        raise findings.error(
            "it holds fault sticks, not a horizon. Export the horizon's interpretation.",
            line_number(opening, fault.end() - 1),
        )
    if re.search(r"^PROFILE\b.*\bTYPE\b", opening, re.MULTILINE):
        return "IESX", _parse_iesx(text, findings)
    charisma = _CHARISMA_ROW.search(opening)
    if charisma:
        return "Charisma", _parse_charisma(text, charisma.groups(), findings)
    known = (name for name, mark in _SIGNATURES.items() if re.search(mark, opening, re.MULTILINE))
    name, table = next(known, "table"), parse_table(text, findings)
    if name == "DecisionSpace" and len(table.numbers) == len(_CHARISMA_ROLES):
        table = table.with_roles(dict(zip(table.numbers, _CHARISMA_ROLES, strict=True)))
    return name, table


def _parse_charisma(text: str, labels: tuple[str, ...], findings: Findings) -> Table:
    for label in labels:
        text = text.replace(label, " " * len(label))
    if ":" in text or "LINE" in text:
        text = _CHARISMA_LABEL.sub(" ", text)
    table = parse_table(text, findings)
    if len(table.numbers) < len(_CHARISMA_ROLES):
        raise findings.error(
            "a Charisma row needs an inline, a crossline, x, y and a time. Export it again.",
            table.line_numbers[0],
        )
    return table.with_roles(dict(zip(table.numbers, _CHARISMA_ROLES, strict=False)))


def _parse_iesx(text: str, findings: Findings) -> Table:
    """Card images, sliced by column because fields may be blank or touch."""
    blocks, labels, lines = [], [], []
    name = unit = ""
    for first, chunk in line_chunks(text, 0, findings):
        rows = []
        for number, whole in enumerate(chunk, first):
            line = whole.removeprefix("EOD")
            if line.startswith("PROFILE"):
                name = line[8:].partition("TYPE")[0].strip()
                units = line.partition(".ifdf")[2].split()
                unit = units[1] if len(units) > 1 else ""
            elif line.strip() and not line.startswith(("\t", "SNAPPING", "#")):
                rows.append(_iesx_row(line, number, findings))
                labels.append(name)
                lines.append(number)
        blocks.append(np.array(rows).reshape(-1, 5))
    if not lines:
        raise findings.error("it has an IESX header but no picks. Export it again.")
    values = np.concatenate(blocks)
    values[np.abs(values) >= NULL_MAGNITUDE] = np.nan
    roles = (*_IESX_COLUMNS, *_IESX_LINES, "name")
    headings = tuple(Heading(role, role, unit if role == "z" else "") for role in roles)
    numbers = dict(enumerate(values.T))
    return Table(findings, "", headings, numbers, {5: np.array(labels, object)}, np.array(lines))


def _iesx_row(line: str, number: int, findings: Findings) -> list[float]:
    try:
        row = [float(line[span]) for span in _IESX_COLUMNS.values()]
        is_cube = line[_IESX_KIND] == "I"
        row += [float(line[span]) if is_cube else np.nan for span in _IESX_LINES.values()]
    except ValueError:
        row = []
    if not row or len(line) < _IESX_COLUMNS["z"].stop:
        raise findings.error(
            "this is not an IESX row: its numbers are not in their columns. Export it again.",
            number,
        )
    return row


def depth_evidence(table: Table, column: int) -> str | None:
    """Why the values in a column are depths, if the file says that they are."""
    heading = table.headings[column]
    if heading.role in ("depth", "md", "tvd", "tvdss") or length_unit(heading.unit):
        return f"its values are headed {heading.text!r} {heading.unit}".strip()
    if heading.role in ("twt", "owt", "time"):
        return None
    stated = re.search(
        r"domain[\W_]+depth|\bz[ _]units?[\W_]+(m|met(er|re)s|ft|feet)\b|_z_unit[\W_]+(met(er|re)s|feet)",
        table.preamble,
        re.IGNORECASE,
    )
    return f"its header says {re.sub(r'[_>-]+', ' ', stated[0]).strip()!r}" if stated else None
