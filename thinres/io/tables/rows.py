"""Turning a table's lines into columns: at once where they are all alike, else one by one."""

import math
import re
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thinres.arrays import Integers
from thinres.io.findings import Findings
from thinres.io.tables.layout import TableLayout, is_comment

_STARTS_AS_NUMBER = re.compile(r"[-+]?\d\S*$")
_MISTYPED_NUMBER = re.compile(r"\D{0,8}\d[\d.,]*\S*( \S+)?$")


class Block(NamedTuple):
    """Some rows, column by column, and the line that each came from."""

    columns: list[NDArray[Any]]
    line_numbers: Integers


class RowReader:
    """Reads one table's chunks of text, by the fastest of three ways that suits each.

    ``faults`` gathers, for each column of numbers, the line and text of its first entry that is
    not one; ``skipped`` the lines that hold text but no data.
    """

    def __init__(self, layout: TableLayout, findings: Findings, is_large: bool) -> None:
        self.layout, self.findings, self.is_large = layout, findings, is_large
        self.faults: dict[int, tuple[int, str]] = {}
        self.skipped: list[int] = []
        self.is_text = np.isin(np.arange(len(layout.headings)), layout.text_columns)
        self.number_columns = np.flatnonzero(~self.is_text).tolist()
        self.record = np.dtype([("", object if text else float) for text in self.is_text])

    def read(self, first_line: int, chunk: str) -> Block:
        """The rows in some whole lines, the first of which has the number ``first_line``."""
        numbers = np.arange(first_line, first_line + chunk.count("\n"), dtype=np.int32)
        columns = self._read_compiled(chunk, numbers.size) if self.is_large else None
        if columns is not None:
            return Block(columns, numbers)
        lines = chunk.split("\n")[:-1]
        if "" in lines:
            numbers = numbers[[bool(line) for line in lines]]
            lines = [line for line in lines if line]
        rows = self._read_alike(lines)
        if rows is None:
            numbered = zip(numbers.tolist(), lines, strict=True)
            parsed = {at: row for at, line in numbered if (row := self._read_line(at, line))}
            rows = np.array(list(parsed.values()), self.record)
            numbers = np.array(list(parsed), np.int32)
        return Block([rows[name] for name in self.record.names or ()], numbers)

    def _read_compiled(self, chunk: str, count: int) -> list[NDArray[Any]] | None:
        from thinres.io.tables._row_kernel import parse_rows

        layout, opening = self.layout, chunk[: chunk.index("\n")]
        marks = ord(layout.delimiter or " "), ord(layout.style.decimal)
        if layout.style.grouping or marks[0] == marks[1] or is_comment(opening):
            return None
        fields, values = layout.fields(opening), np.empty((self.is_text.size, count))
        text = np.frombuffer(chunk.encode(), np.uint8)
        if len(fields) != len(values) or not parse_rows(text, *marks, self.is_text, values):
            return None
        return [
            np.broadcast_to(np.array(field, object), count) if is_text else column.copy()
            for field, is_text, column in zip(fields, self.is_text, values, strict=True)
        ]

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
        if len(rows) != len(lines):
            return None
        for index in layout.text_columns:
            labels = rows[f"f{index}"]
            tidy = {label: sys.intern(label.strip(' \t"')) for label in set(labels)}
            if index == 0 and any(map(is_comment, tidy)):
                return None
            labels[:] = [tidy[label] for label in labels]
        return rows

    def _read_line(self, number: int, line: str) -> tuple[float | str, ...]:
        """A line's values, or nothing if it is blank, a comment, a footer or headings again."""
        if is_comment(line):
            return ()
        fields, parse = self.layout.fields(line), self.layout.style.parse
        values = {at: parse(fields[at]) for at in self.number_columns if at < len(fields)}
        words = [index for index, value in values.items() if value is None]
        filled = sum(value is not None and not math.isnan(value) for value in values.values())
        is_whole = len(fields) == self.is_text.size
        is_row = sum(map(bool, fields)) > 1 and is_whole
        mistyped = _MISTYPED_NUMBER if is_row else _STARTS_AS_NUMBER
        has_no_data = not filled and not any(mistyped.match(fields[index]) for index in words)
        if has_no_data or (not is_whole and len(words) > filled):
            if any(fields):
                self.skipped.append(number)
            return ()
        if not is_whole:
            raise self.findings.error(
                f"it has {len(fields)} values where the other rows have {self.is_text.size}. The "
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
