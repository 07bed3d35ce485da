"""The data section of a LAS file: by lasio if every row is plain and whole, else row by row.

lasio pours the values into the curves in order, so one short row would shift all that follow.
"""

import io
import re
from collections.abc import Iterator, Sequence

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.io.findings import Findings, listing
from thinres.io.tables.delimiters import find_delimiter, split_line
from thinres.io.text import NumberStyle, is_number, numbered_lines, plain_numbers

_DECIMAL_COMMA = NumberStyle(",")
_RUN_TOGETHER = re.compile(r"-?[\d.]+(?:-[\d.]+)+")
_PLAIN_TEXT = re.compile(r"[-+.\deE \t]*", re.ASCII)
_LINES_EXAMINED = 200
_Row = tuple[int, list[str]]


def parse_data(
    text: str, start: int, width: int, is_wrapped: bool, findings: Findings
) -> tuple[Floats, Integers]:
    """Values, ``(rows, width)`` with NaN for any text, and each row's line in the file."""
    lines = [
        (number, line)
        for number, line in numbered_lines(text, start, findings)
        if line.strip(" \t,;")[:1] not in ("", "#")
    ]
    while lines and not re.search(r"(?<![\w.])[-+.]*\d", lines[0][1]):
        del lines[0]
    if not lines:
        raise findings.error(
            "it has headers but no data below ~A. Export it again with its curves."
        )
    delimiter = _delimiter([line for _, line in lines[:_LINES_EXAMINED]], width)
    numbers, texts = zip(*lines, strict=True)
    if _are_plain(texts, width):
        values = _read_by_lasio(texts)
        # lasio gives text or NaN for what only looks like a number, such as 1.2-3.4.
        if (
            values.shape == (len(lines), width)
            and values.dtype == float
            and np.isfinite(values).all()
        ):
            return values, np.array(numbers)
    rows = [(number, _split(line, delimiter, width)) for number, line in lines]
    lengths = [len(tokens) for _, tokens in rows[:2]]
    if is_wrapped or (lengths[0] == 1 < lengths[-1] < width):
        rows = list(_unwrapped(rows, width, findings))
    return to_numbers(rows, width, findings), np.array([number for number, _ in rows])


def _delimiter(lines: list[str], width: int) -> str | None:
    """The one that gives a value for each curve: DLM is often absent, and sometimes wrong."""
    for delimiter in (";", None, ",", "\t"):
        rows = [split_line(line, delimiter) for line in lines]
        fitting = [row for row in rows if len(row) == width and not row[0].endswith(",")]
        if len(fitting) > len(lines) / 2:
            return delimiter
    return find_delimiter(lines)


def _split(line: str, delimiter: str | None, width: int) -> list[str]:
    tokens = split_line(re.sub(r"'([^']*)'", r'"\1"', line) if "'" in line else line, delimiter)
    if delimiter and not tokens[-1] and len(tokens) != width:
        tokens.pop()
    if delimiter or len(tokens) >= width:
        return tokens
    if line.count("\t") == width - 1:
        return split_line(line, "\t")
    return [part for token in tokens for part in _separated(token)]


def _separated(token: str) -> list[str]:
    """Values that outgrew their columns. A minus sign parts two; two points leave both unknown."""
    if _RUN_TOGETHER.fullmatch(token) and "." in token:
        return [part for number in re.findall(r"-?[\d.]+", token) for part in _separated(number)]
    if re.fullmatch(r"-?\d*(\.\d+){2,}", token):
        return [token] * token.count(".")
    return [token]


def _unwrapped(lines: list[_Row], width: int, findings: Findings) -> Iterator[_Row]:
    """Rows from wrapped lines. Each must start a line, alone if the first does."""
    depth_is_alone = len(lines[0][1]) == 1
    start, row = 0, list[str]()
    for number, tokens in lines:
        if not row:
            start = number
            if depth_is_alone and len(tokens) > 1:
                raise findings.error(
                    f"a depth alone should start this wrapped row, so the one before does not hold "
                    f"{width} values. Correct it, or export the file again.",
                    number,
                )
        row += tokens
        if len(row) >= width:
            yield start, row
            row = []
    if row:
        yield start, row


def _are_plain(lines: Sequence[str], width: int) -> bool:
    """Whether every line has ``width`` values, in digits and between blanks."""
    return all(_PLAIN_TEXT.fullmatch(line) and len(line.split()) == width for line in lines)


def _read_by_lasio(lines: Sequence[str]) -> Floats:
    import lasio

    text = io.StringIO("\n".join(["~Version", "WRAP. NO :", "~ASCII", *lines]))
    # The quicker engine cannot read a single value.
    return lasio.read(text, engine="numpy" if len(lines) > 1 else "normal", read_policy=()).data


def to_numbers(rows: list[_Row], width: int, findings: Findings) -> Floats:
    """``(rows, width)`` from each row's line number and tokens, with NaN for any text."""
    words: dict[str, int] = {}
    values = [_row_values(row, width, words, findings) for row in rows]
    if words:
        findings.note(
            f"text among the data was read as missing, first on line {min(words.values())}: "
            f"{listing(words, 4)}."
        )
    return np.array(values, float)


def _row_values(
    row: _Row, width: int, words: dict[str, int], findings: Findings
) -> Sequence[float | None]:
    """A row's numbers. ``words`` gathers other text, with the line where each first is."""
    number, tokens = row
    if len(tokens) != width:
        raise findings.error(
            f"this row has {len(tokens)} values, but the curve section lists {width} curves. "
            "The file may be cut short or edited: correct it, or export it again.",
            number,
        )
    if plain := plain_numbers(tokens):
        return plain
    values = [_DECIMAL_COMMA.parse(token) for token in tokens]
    for token, value in zip(tokens, values, strict=True):
        if value is None and is_number(token):
            raise findings.error(
                f"{token!r} has a thousands separator. Export the file without them.", number
            )
        if value is None:
            words.setdefault(token[:20], number)
    return values
