"""Rewriting two awkward kinds of table as plain delimited rows, each on the line it began on."""

import re

import numpy as np

from thinres.io.text import is_number

_MOST_LINES_IN_CELL = 10
_RULER = re.compile(r"^ *-{2,}(?: +-+){2,} *$", re.MULTILINE)
_LONGEST_REPORT = 1 << 20
_WORD = re.compile(r"\S+")


def join_broken_cells(text: str) -> str:
    """Undo the line breaks that a spreadsheet keeps inside quoted cells."""
    if '"' not in text:
        return text
    lines = text.split("\n")
    unpaired = [index for index, line in enumerate(lines) if line.count('"') % 2]
    for start, stop in zip(unpaired[::2], unpaired[1::2], strict=False):
        if stop - start <= _MOST_LINES_IN_CELL and re.search(r'(^|[;,\t])"[^"]*$', lines[start]):
            lines[start : stop + 1] = [" ".join(lines[start : stop + 1])] + [""] * (stop - start)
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
