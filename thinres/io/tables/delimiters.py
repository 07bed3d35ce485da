"""The mark that parts a table's fields, and the lines that hold none."""

import csv
import re

from thinres.io.tables.headings import parse_heading
from thinres.io.text import is_number

# A row may start with a spreadsheet's error, such as #N/A or #DIV/0!, and is then no comment.
_COMMENT = re.compile(r'[ \t"]*(?:[!@%]|//|#(?!(?:N/A|DIV/0!|(?:NUM|NULL|REF|VALUE)!|NAME\?)))')
_SPACED_FIELD = re.compile(r'"([^"]*)"|(\S+)')


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def split_line(line: str, delimiter: str | None) -> list[str]:
    """A line's fields, without their quotes, the space around them or a comment after them."""
    if '"' not in line:
        line = re.split(r"(?<=\d) +# +(?=\D)", line)[0] if "#" in line else line
        return [field.strip() for field in line.split(delimiter)]
    if delimiter is None:
        return [quoted.strip() or bare for quoted, bare in _SPACED_FIELD.findall(line)]
    reader = csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True)
    return [field.strip() for field in next(reader)]


def find_delimiter(lines: list[str]) -> str | None:
    """The mark that parts the fields of some lines, or None for white space."""
    for delimiter in (";", "|", "\t", ","):
        rows = [split_line(line, delimiter) for line in lines if delimiter in line]
        rows = [row for row in rows if len(row) > 1 and any(map(is_number, row))]
        if not rows:
            continue
        spaced = [line for line in lines if delimiter not in line and _is_numbers(line)]
        if len(rows) <= len(spaced) or (delimiter == "\t" and _mixes_tabs_and_spaces(lines)):
            continue
        # "1,5 2,5" splits at its commas into "1", "5 2" and "5".
        broken = sum(any(_is_numbers(field) and not is_number(field) for field in r) for r in rows)
        if broken <= len(rows) / 2 and not (delimiter == "," and _has_decimal_commas(lines)):
            return None if delimiter == "\t" and _tabs_only_align(rows) else delimiter
    return None


def _mixes_tabs_and_spaces(lines: list[str]) -> bool:
    """Whether rows of numbers are alike when split at any white space, but not at tabs alone."""
    rows = [line for line in lines if _is_numbers(line) and all(map(is_number, line.split()))]
    tabbed = [[field for field in line.split("\t") if field.strip()] for line in rows]
    is_uneven = len({len(row) for row in tabbed}) > 1
    is_spaced = any(not is_number(field.strip()) for row in tabbed for field in row)
    return len({len(line.split()) for line in rows}) == 1 and (is_uneven or is_spaced)


def _is_numbers(text: str) -> bool:
    """Whether some text is two or more words, at least half of them numbers and two at that."""
    words = text.split()
    return sum(map(is_number, words)) >= max(2, len(words) / 2)


def _has_decimal_commas(lines: list[str]) -> bool:
    """Whether the headings are parted by spaces, and each comma below them is inside a number."""
    has_headings = any(
        "," not in line and sum(bool(parse_heading(word).role) for word in line.split()) > 1
        for line in lines[:20]
    )
    rows = [line.split() for line in lines if "," in line]
    return has_headings and all(
        len(words) > 1 and all(is_number(word) for word in words if "," in word) for words in rows
    )


def _tabs_only_align(rows: list[list[str]]) -> bool:
    filled = [[field for field in row if field] for row in rows]
    gaps = {tuple(index for index, field in enumerate(row) if field) for row in rows}
    return len(gaps) > 1 and len({len(row) for row in filled}) == 1 < len({*map(len, rows)})
