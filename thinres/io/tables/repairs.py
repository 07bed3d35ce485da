"""Rewriting awkward kinds of table as plain delimited rows, each on the line it began on."""

import re
from collections.abc import Container

import numpy as np

from thinres.io.text import is_number
from thinres.io.units import METRES_PER_LENGTH_UNIT, length_unit, time_unit

_MOST_LINES_IN_CELL = 10
_RULER = re.compile(r"^ *-{2,}(?: +-+){2,} *$", re.MULTILINE)
_LONGEST_REPORT = 1 << 20
_WORD = re.compile(r"\S+")
# Only a space lets a capital follow a number, since 7F and 2S are wells' names.
_MEASURE = re.compile(
    r'\s*"?(?P<number>[-+]?\d[\d.,]*?)'
    r'(?P<unit>m|ms|s|ft|\'|°|deg| [A-Za-z°]{1,12}(?: ?[A-Z]{2,5})?)"?\s*'
)


def join_broken_cells(text: str) -> str:
    """Undo the line breaks that a spreadsheet keeps inside quoted cells.

    A quote that is never closed is dropped, since it would swallow the rest of its row.
    """
    if '"' not in text:
        return text
    lines = text.split("\n")
    unpaired = [index for index, line in enumerate(lines) if line.count('"') % 2]
    for start, stop in zip(unpaired, [*unpaired[1:], None], strict=False):
        if not (opens := re.search(r'(?:^|[;,\t])(")[^"]*$', lines[start])):
            continue
        closes = stop and re.match(r'([^"]|"")*"\s*([;,\t]|$)', lines[stop])
        if stop and closes and stop - start <= _MOST_LINES_IN_CELL:
            lines[start : stop + 1] = [" ".join(lines[start : stop + 1])] + [""] * (stop - start)
        else:
            lines[start] = lines[start][: opens.start(1)] + lines[start][opens.end(1) :]
    return "\n".join(lines)


def delimit_ruled_columns(text: str) -> str:
    """Put tabs between fixed-width columns that runs of dashes mark, since cells may be blank.

    The text is left alone unless every number below the ruler lies under exactly one run.
    """
    ruler = None if "\t" in text or len(text) > _LONGEST_REPORT else _RULER.search(text, 0, 20_000)
    if ruler is None:
        return text
    starts, stops = np.array([run.span() for run in _WORD.finditer(ruler[0])]).T
    lines, ruler_line = text.split("\n"), text.count("\n", 0, ruler.start())
    for index in range(max(ruler_line - 2, 0), len(lines)):
        cells: list[list[str]] = [[] for _ in starts]
        for word in _WORD.finditer(lines[index]):
            overlap = np.minimum(stops, word.end()) - np.maximum(starts, word.start())
            if index > ruler_line and is_number(word[0]) and np.sum(overlap > 0) != 1:
                return text
            cells[overlap.argmax()].append(word[0])
        if sum(map(bool, cells)) > len(cells) / 2 or index > ruler_line:
            lines[index] = "\t".join(" ".join(cell) for cell in cells)
    return "\n".join(lines)


def lift_units_from_cells(
    text: str, only_lines: Container[int] | None = None
) -> tuple[str, dict[int, list[str]]]:
    """Delimited rows without the units in cells such as ``2273.75 m``, and those by column.

    Lengths in a column of several units are converted to the first. ``only_lines`` counts from 1.
    """
    if len(text) > _LONGEST_REPORT or not re.search(r"\d ?[a-zA-Z'°]", text):
        return text, {}
    lines = text.split("\n")
    delimiter = next((mark for mark in ";\t|," if text.count(mark) >= len(lines) / 2), None)
    if delimiter is None:
        return text, {}
    between_cells = re.compile(rf'{re.escape(delimiter)}(?=(?:[^"]*"[^"]*")*[^"]*$)')
    rows = [between_cells.split(line) if len(line) < 2000 else [line] for line in lines]
    units: dict[int, list[str]] = {}
    for line, row in enumerate(rows, 1):
        if len(row) == 1 or (only_lines is not None and line not in only_lines):
            continue
        for column, cell in enumerate(row):
            measure = _MEASURE.fullmatch(cell)
            if not (measure and is_number(measure["number"]) and _is_unit(measure["unit"])):
                continue
            unit = measure["unit"].strip()
            units.setdefault(column, []).append(unit)
            if number := _in_unit(measure["number"], unit, units[column][0]):
                row[column] = f'"{number}"' if delimiter in number else number
    return "\n".join(delimiter.join(row) for row in rows), units


def _is_unit(label: str) -> bool:
    is_angle = label.strip() in ("°", "deg")
    return label.strip() not in ("F", "S") and bool(
        length_unit(label) or time_unit(label) or is_angle
    )


def _in_unit(number: str, unit: str, wanted: str) -> str | None:
    """A number in another unit of length; None if it cannot be had."""
    if unit == wanted:
        return number
    old, new = length_unit(unit), length_unit(wanted)
    # A unit such as mTVDSS also says what the length is measured from.
    if (
        not (old and new)
        or "," in number
        or number.count(".") > 1
        or max(len(unit), len(wanted)) > 2
    ):
        return None
    return f"{float(number) * METRES_PER_LENGTH_UNIT[old] / METRES_PER_LENGTH_UNIT[new]:.4f}"
