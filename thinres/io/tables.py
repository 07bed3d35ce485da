"""Tables of numbers and names, as any program or spreadsheet saves them."""

import re
import sys
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thinres.arrays import Booleans, Floats, Integers
from thinres.io.findings import Findings, listing
from thinres.io.headings import Heading
from thinres.io.table_layout import TableLayout, find_layout, is_comment
from thinres.io.text import NULL_MAGNITUDE, line_chunks, mask_stray_nulls

Labels = NDArray[np.object_]

USUAL_NULLS = (-999.0, -999.25, -999.99, -9999.0, -9999.25, -99999.0, -999999.0, 9999900.0, 1e10)
_OPENING_LINES = 600
_OPENING_CHARACTERS = 1 << 18


@dataclass(frozen=True, eq=False)
class Table:
    """The rows of a table, column by column.

    Attributes
    ----------
    preamble
        The text above the first row.
    numbers, labels
        The columns of numbers and of text, by their index among ``headings``.
    line_numbers
        Each row's line in the file, from 1.
    faults
        For a column of numbers, the line and text of its first entry that is not one.
    """

    findings: Findings
    preamble: str
    headings: tuple[Heading, ...]
    numbers: dict[int, Floats]
    labels: dict[int, Labels]
    line_numbers: Integers
    faults: dict[int, tuple[int, str]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.line_numbers)

    def find(self, *roles: str) -> int | None:
        """The first column of numbers, not all null, with the first role that any column has."""
        for role in roles:
            for index in self.numbers:
                if self.headings[index].role == role and np.isfinite(self.column(index)).any():
                    return index
        return None

    def names(self, *roles: str) -> Labels | None:
        """The first column of text with the first role that any column has."""
        found = (i for role in roles for i in self.labels if self.headings[i].role == role)
        return next((self.labels[index] for index in found), None)

    def column(self, index: int) -> Floats:
        """A column's numbers, with NaN for every kind of null."""
        if index in self.faults:
            line, token = self.faults[index]
            raise self.findings.error(
                f"{token[:40]!r} in column {index + 1} is not a number. Correct or remove it.", line
            )
        declared = re.search(
            r"\b(?:null|undef\w*)(?: value)?[\s:=_>]+(-?\d+\.?\d*)", self.preamble, re.I
        )
        nulls = (*USUAL_NULLS, float(declared[1])) if declared else USUAL_NULLS
        return mask_stray_nulls(self.numbers[index], nulls)

    def select(self, rows: Booleans | slice) -> "Table":
        """The table with only some of its rows."""
        return replace(
            self,
            numbers={index: values[rows] for index, values in self.numbers.items()},
            labels={index: values[rows] for index, values in self.labels.items()},
            line_numbers=self.line_numbers[rows],
        )

    def with_roles(self, roles: dict[int, str]) -> "Table":
        """The table with roles given to some columns, and taken from any others that had them."""
        kept = ["" if heading.role in roles.values() else heading.role for heading in self.headings]
        headings = (h._replace(role=roles.get(i, kept[i])) for i, h in enumerate(self.headings))
        return replace(self, headings=tuple(headings))

    def describe_columns(self) -> str:
        """The headings, for a message."""
        texts = [heading.text for heading in self.headings if heading.text]
        return (
            f"its columns are {listing(texts)}" if texts else "its columns have no known headings"
        )


def parse_table(text: str, findings: Findings) -> Table:
    """Parse a table in time and memory proportional to its size."""
    opening = text[: text.rfind("\n", 0, _OPENING_CHARACTERS) + 1].split("\n")[:-1][:_OPENING_LINES]
    positions = np.linspace(0, len(text), 50, endpoint=False)[1:].astype(int)
    later = [line for at in positions for line in text[at : at + 500].split("\n")[1:-1][:2]]
    layout = find_layout(opening, [line for line in later if not is_comment(line)], findings)
    preamble = "".join(f"{line}\n" for line in opening[: layout.first_row])
    reader = _RowReader(layout, findings)
    blocks = [reader.read(*chunk) for chunk in line_chunks(text, len(preamble), findings)]
    line_numbers = np.concatenate([lines for _, lines in blocks])
    if line_numbers.size == 0:
        raise findings.error("it has no rows of numbers. Check that it is the right file.")
    if reader.skipped:
        findings.note(f"lines without data were passed over: {listing(reader.skipped, 5)}.")
    numbers: dict[int, Floats] = {}
    labels: dict[int, Labels] = {}
    for index in range(len(layout.headings)):
        values = np.concatenate([rows[str(index)] for rows, _ in blocks])
        if index in layout.text_columns:
            labels[index] = values
        else:
            values[np.abs(values) >= NULL_MAGNITUDE] = np.nan
            numbers[index] = values
    return Table(findings, preamble, layout.headings, numbers, labels, line_numbers, reader.faults)


class _RowReader:
    """Turns lines into records: at once where they are all alike, else one by one."""

    def __init__(self, layout: TableLayout, findings: Findings) -> None:
        self.layout, self.findings = layout, findings
        self.faults: dict[int, tuple[int, str]] = {}
        self.skipped: list[int] = []
        columns = range(len(layout.headings))
        self.number_columns = [index for index in columns if index not in layout.text_columns]
        self.record = np.dtype(
            [(str(index), object if index in layout.text_columns else float) for index in columns]
        )

    def read(self, first_line: int, lines: list[str]) -> tuple[NDArray[Any], Integers]:
        """Records, and the line that each came from."""
        numbers = np.arange(first_line, first_line + len(lines), dtype=np.int32)
        if "" in lines:
            numbers = numbers[[bool(line) for line in lines]]
            lines = [line for line in lines if line]
        rows = self._read_alike(lines)
        if rows is not None:
            return rows, numbers
        parsed = {
            number: row
            for number, line in zip(numbers.tolist(), lines, strict=True)
            if (row := self._read_line(number, line))
        }
        return np.array(list(parsed.values()), self.record), np.array(list(parsed), np.int32)

    def _read_alike(self, lines: list[str]) -> NDArray[Any] | None:
        layout = self.layout
        if layout.style.grouping or not lines or lines[0].isspace():
            return None
        if layout.style.decimal == ",":
            if layout.text_columns or layout.delimiter == ",":
                return None
            lines = [line.replace(",", ".") for line in lines]
        try:
            rows = np.loadtxt(lines, self.record, None, layout.delimiter, quotechar='"', ndmin=1)
        except ValueError:
            return None
        if len(rows) != len(lines) or (0 in layout.text_columns and any(map(is_comment, lines))):
            return None
        for index in layout.text_columns:
            rows[str(index)] = [sys.intern(label.strip()) for label in rows[str(index)]]
        return rows

    def _read_line(self, number: int, line: str) -> tuple[float | str, ...]:
        """A line's values, or nothing if it is blank, a comment, a footer or headings again."""
        if is_comment(line):
            return ()
        fields = self.layout.fields(line)
        parse = self.layout.style.parse
        values = {
            index: parse(fields[index]) for index in self.number_columns if index < len(fields)
        }
        words = [index for index, value in values.items() if value is None]
        filled = sum(value is not None and value == value for value in values.values())
        if not filled and not any(fields[index][:1].isdigit() for index in words):
            if any(fields):
                self.skipped.append(number)
            return ()
        if len(fields) != len(self.record):
            if len(words) > filled:
                self.skipped.append(number)
                return ()
            raise self.findings.error(
                f"it has {len(fields)} values where the other rows have {len(self.record)}. The "
                "file may be cut short or edited: correct the line, or export it again.",
                number,
            )
        for index in words:
            self.faults.setdefault(index, (number, fields[index]))
            values[index] = np.nan
        return tuple(
            sys.intern(token) if (value := values.get(index)) is None else value
            for index, token in enumerate(fields)
        )
