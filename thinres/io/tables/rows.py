"""Turning a table's lines into columns: with pandas where all are alike, else one by one."""

import io
import math
import re
import sys
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thinres.arrays import Integers
from thinres.io.findings import Findings
from thinres.io.tables.delimiters import is_comment
from thinres.io.tables.layout import TableLayout
from thinres.io.text import is_null_word, plain_numbers

_NOT_A_NUMBER = ["NaN", "nan", "NAN"]
_STARTS_AS_NUMBER = re.compile(r"[-+]?\d\S*$")
_MISTYPED_NUMBER = re.compile(r"\D{0,8}\d[\d.,]*\S*( \S+)?$")


class Block(NamedTuple):
    """Some rows, column by column, and the line that each came from."""

    columns: list[NDArray[Any]]
    line_numbers: Integers


class RowReader:
    """Reads one table's chunks of text, in bulk if it is large and they are regular.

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
        if self.is_large and (block := self._read_regular(numbers, chunk)):
            return block
        numbered = zip(numbers.tolist(), chunk.split("\n")[:-1], strict=True)
        parsed = {at: row for at, line in numbered if (row := self._read_line(at, line))}
        rows = np.array(list(parsed.values()), self.record)
        columns = [rows[name] for name in self.record.names or ()]
        return Block(columns, np.array(list(parsed), np.int32))

    def _read_regular(self, numbers: Integers, chunk: str) -> Block | None:
        """The rows by pandas, or None unless each line is blank or one whole row of data.

        pandas refuses a long row but pads a short one. The padding is empty text, and shows as
        a column that is not numbers, or as an empty name.
        """
        import pandas

        layout = self.layout
        if layout.style.grouping:
            return None
        has_decimal_commas = layout.style.decimal == "," and layout.delimiter != ","
        try:
            frame = pandas.read_csv(
                io.BytesIO(chunk.encode()),
                sep=layout.delimiter or r"\s+",
                decimal="," if has_decimal_commas and "," in chunk else ".",
                header=None,
                dtype=dict.fromkeys(layout.text_columns, "category"),
                keep_default_na=False,
                na_values=dict.fromkeys(self.number_columns, _NOT_A_NUMBER),
                skipinitialspace=True,
                low_memory=False,
            )
        except ValueError:
            return None
        if len(frame) < len(numbers):
            numbers = numbers[[bool(line.strip()) for line in chunk.split("\n")[:-1]]]
        if frame.shape != (len(numbers), len(layout.headings)):
            return None
        columns: list[NDArray[Any]] = []
        for index, column in frame.items():
            if index in layout.text_columns:
                labels = [sys.intern(label.strip()) for label in column.cat.categories]
                is_padded = layout.delimiter is None and "" in labels
                if is_padded or any(is_comment(label) or " # " in label for label in labels):
                    return None
                columns.append(np.array(labels, object)[column.cat.codes])
            elif column.dtype.kind in "if":
                columns.append(column.to_numpy(float))
            else:
                return None
        return Block(columns, numbers)

    def _is_row_of_nulls(self, fields: list[str]) -> bool:
        """Whether a whole row counts even with no number: a top without a depth names a well."""
        names = sum(not is_null_word(fields[index]) for index in self.layout.text_columns)
        return names > 1 or all(fields[index] in _NOT_A_NUMBER for index in self.number_columns)

    def _read_line(self, number: int, line: str) -> tuple[float | str, ...]:
        """A line's values, or nothing if it is blank, a comment, a footer or headings again."""
        if is_comment(line):
            return ()
        fields, parse = self.layout.fields(line), self.layout.style.parse
        is_whole = len(fields) == self.is_text.size
        is_plain = is_whole and self.layout.style.grouping != "."
        if is_plain and (plain := plain_numbers([fields[at] for at in self.number_columns])):
            return _row(fields, dict(zip(self.number_columns, plain, strict=True)))
        values = {at: parse(fields[at]) for at in self.number_columns if at < len(fields)}
        words = [index for index, value in values.items() if value is None]
        filled = sum(value is not None and not math.isnan(value) for value in values.values())
        is_row = sum(map(bool, fields)) > 1 and is_whole
        mistyped = _MISTYPED_NUMBER if is_row else _STARTS_AS_NUMBER
        has_no_data = not filled and not any(mistyped.match(fields[index]) for index in words)
        if is_whole and not words and self._is_row_of_nulls(fields):
            has_no_data = False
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
        return _row(fields, values)


def _row(fields: list[str], values: Mapping[int, float | None]) -> tuple[float | str, ...]:
    """A line's fields, with the values in the place of those that are numbers."""
    return tuple(
        sys.intern(token) if (value := values.get(index)) is None else value
        for index, token in enumerate(fields)
    )
