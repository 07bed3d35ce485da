"""Fast columns of numbers, and harmless header text, for the text formats."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from thinres.arrays import Floats, Integers
from thinres.io.atomic import atomic_path

Characters = NDArray[np.uint8]

_BLOCK_ROWS = 16384
_MOST_DIGITS = 17
_GROUP = 10_000
# Numbers are spelt four digits at a time. The table holds the groups with leading zeros, then
# those with leading blanks, then an empty one.
_GROUPS = np.frombuffer(
    b"".join(form % number for form in (b"%04d", b"%4d") for number in range(_GROUP)) + b"    ",
    dtype=np.uint32,
)


def plain_text(text: str, also_replace: str = "") -> str:
    """One line of printable ASCII. Accents are dropped and other characters become blanks."""
    letters = (c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    kept = "".join(c if " " <= c <= "~" and c not in also_replace else " " for c in letters)
    return " ".join(kept.split())


def decimals_for(values: Floats) -> int:
    """Decimals, at least one, that give the largest value seven significant digits."""
    largest = np.abs(values[np.isfinite(values)]).max(initial=0) or 1
    return int(np.clip(6 - np.floor(np.log10(largest)), 1, _MOST_DIGITS))


@dataclass(frozen=True, eq=False)
class Column:
    """Numbers in a field of fixed width, which grows so that a blank always leads each number.

    Attributes
    ----------
    values
        One dimension.
    decimals
        Zero writes whole numbers with no decimal point.
    null
        Written for values that are not finite.
    """

    values: Floats | Integers
    decimals: int = 0
    least_width: int = 0
    null: str = "NaN"

    @property
    def width(self) -> int:
        finite = self.values[np.isfinite(self.values)]
        extremes = (finite.min(initial=0), finite.max(initial=0))
        longest = max(len(f"{value:.{self.decimals}f}") for value in extremes)
        null = len(self.null) if finite.size < self.values.size else 0
        # One more for the blank, and one in case rounding carries into a new digit.
        return max(self.least_width, longest + 2, null + 1)

    def characters(self, rows: slice, width: int) -> Characters:
        """The right-aligned text of some rows, with shape ``(rows, width)``."""
        values = self.values[rows].astype(np.float64)
        missing = ~np.isfinite(values)
        values[missing] = 0
        if np.abs(values).max(initial=0) < 10.0 ** (_MOST_DIGITS - self.decimals):
            text = _spell(values, self.decimals, width)
        else:
            spelt = "".join(f"{value:{width}.{self.decimals}f}" for value in values)
            text = _characters(spelt).reshape(-1, width).copy()
        if missing.any():
            text[missing] = _characters(self.null.rjust(width))
        return text


def _characters(text: str) -> Characters:
    return np.frombuffer(text.encode("ascii"), dtype=np.uint8)


def _digits(numbers: Integers, count: int, leading_zeros: bool) -> Characters:
    """The last ``count`` characters of whole numbers that are not negative."""
    groups = np.full((len(numbers), -(-count // 4)), _GROUPS[0 if leading_zeros else -1])
    for place in range(groups.shape[1]):
        higher = numbers // _GROUP
        index = numbers - higher * _GROUP
        if not leading_zeros:
            index += _GROUP * (higher == 0)
            if place:
                index += _GROUP * (numbers == 0)
        groups[:, -1 - place] = _GROUPS[index]
        numbers = higher
        if not numbers.any():
            break
    return groups.view(np.uint8)[:, -count:]


def _spell(values: Floats, decimals: int, width: int) -> Characters:
    scaled = np.rint(np.abs(values) * 10.0**decimals).astype(np.int64)
    whole = scaled // 10**decimals
    point = width - decimals - 1 if decimals else width
    text = np.empty((len(values), width), dtype=np.uint8)
    text[:, :point] = _digits(whole, point, leading_zeros=False)
    if decimals:
        text[:, point] = ord(".")
        text[:, point + 1 :] = _digits(scaled - whole * 10**decimals, decimals, leading_zeros=True)
    negative = np.flatnonzero((values < 0) & (scaled > 0))
    powers = 10 ** np.arange(1, _MOST_DIGITS + 1, dtype=np.int64)
    text[negative, point - 2 - np.searchsorted(powers, whole[negative], side="right")] = ord("-")
    return text


def table_rows(fields: Sequence[Column | str]) -> Iterator[bytes]:
    """Blocks of lines, each line made of one value from every column, and the fixed strings."""
    count = next(len(field.values) for field in fields if isinstance(field, Column))
    widths = [field.width if isinstance(field, Column) else len(field) for field in fields]
    for start in range(0, count, _BLOCK_ROWS):
        rows = slice(start, min(start + _BLOCK_ROWS, count))
        lines = np.full((rows.stop - start, sum(widths) + 1), ord("\n"), dtype=np.uint8)
        for field, width, end in zip(fields, widths, np.cumsum(widths), strict=True):
            lines[:, end - width : end] = (
                field.characters(rows, width) if isinstance(field, Column) else _characters(field)
            )
        yield lines.tobytes()


def wrapped_rows(column: Column, per_line: int, run_length: int) -> Iterator[bytes]:
    """Blocks of lines of ``per_line`` values. Every ``run_length`` values start a new line."""
    count, width = len(column.values), column.width
    for start in range(0, count, _BLOCK_ROWS):
        rows = slice(start, min(start + _BLOCK_ROWS, count))
        written = np.arange(rows.start, rows.stop) + 1
        ends_line = (written % run_length % per_line == 0) | (written == count)
        text = np.empty((len(written), width + 1), dtype=np.uint8)
        text[:, :width] = column.characters(rows, width)
        text[:, width] = ord("\n") * ends_line
        yield text.tobytes().replace(b"\0", b"")


def write_text(path: Path, header: Sequence[str], body: Iterable[bytes] = ()) -> None:
    """Write ASCII header lines and then a body, with line feeds on every platform."""
    with atomic_path(path) as partial, partial.open("wb") as file:
        file.write("".join(f"{line}\n" for line in header).encode("ascii"))
        file.writelines(body)
