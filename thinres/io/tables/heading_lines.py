"""Finding a table's headings among the lines above its rows."""

import re

from thinres.io.findings import Findings
from thinres.io.tables.delimiters import is_comment, split_line
from thinres.io.tables.headings import TEXT_ROLES, Heading, is_unit, parse_heading
from thinres.io.text import is_number

_LONGEST_HEADING_LINE = 1500
_NUMBERED_COLUMN = re.compile(
    r"#\s*(?:(?:field|col(?:umn)?)[:\s]*(\d+)[:=.\s]|(\d+):)\s*(.+)", re.I
)


def header_block(lines: list[str], findings: Findings) -> tuple[list[Heading], int]:
    """The headings in Petrel's BEGIN HEADER block, and the index of the line after it."""
    plain = [line.strip(' \t,;"').upper() for line in lines]
    if "BEGIN HEADER" not in plain:
        return _counted_headings(lines)
    begin = plain.index("BEGIN HEADER")
    if "END HEADER" not in plain[begin:]:
        raise findings.error("BEGIN HEADER has no END HEADER. Export it again.", begin + 1)
    end = plain.index("END HEADER", begin)
    names = (line.strip(" \t,;") for line in lines[begin + 1 : end])
    bare = (re.sub(r"^[A-Z]+,", "", name) for name in names if name)
    return [parse_heading(name) for name in bare], end + 1


def _counted_headings(lines: list[str]) -> tuple[list[Heading], int]:
    """The headings of a GeoEAS file: a title, their count, and then one on each line."""
    count = int(lines[1]) if len(lines) > 1 and re.fullmatch(r"\s*\d{1,3}\s*", lines[1]) else 0
    names, rows = lines[2 : 2 + count], lines[2 + count : 3 + count]
    if count < 2 or not rows or len(rows[0].split()) != count or any(map(_has_number, names)):
        return [], 0
    return [parse_heading(name) for name in names], 2 + count


def _has_number(line: str) -> bool:
    return any(map(is_number, line.split()))


def _numbered_headings(preamble: list[str]) -> list[Heading]:
    """Headings given one to a comment: ``# 1: X``, ``# Field: 1 x`` or ``# Column 1 depth``."""
    matches = (_NUMBERED_COLUMN.match(line.strip()) for line in preamble)
    named = {int(match[1] or match[2]): match[3] for match in matches if match}
    if len(named) < 2 or sorted(named) != list(range(1, len(named) + 1)):
        return []
    return [parse_heading(named[number]) for number in sorted(named)]


def headings_above(preamble: list[str], delimiter: str | None, width: int) -> list[Heading]:
    """The headings on the line, or two, that names most of ``width`` columns, with any units."""
    if numbered := _numbered_headings(preamble):
        return numbered
    lines = [line.lstrip().lstrip("#!%/") if is_comment(line) else line for line in preamble]
    lines = [line[:_LONGEST_HEADING_LINE] for line in lines if re.search(r"[^\W\d_]", line)][-12:]
    best: list[Heading] = []
    best_merit = (False, 0, False)
    for position, line in enumerate(lines):
        if position and _is_units(split_line(line, delimiter)):
            continue
        following = [*lines[position + 1 : position + 3], "", ""]
        splits = [(names, following[0], False) for names in _heading_splits(line, delimiter)]
        upper, lower = split_line(line, delimiter), split_line(following[0], delimiter)
        is_units = any(is_unit(word.strip("()[] ")) for word in lower)
        if len(upper) == len(lower) and sum(map(bool, upper)) > 1 and not is_units:
            stacked = [" ".join(pair).strip() for pair in zip(upper, lower, strict=True)]
            splits.append((stacked, following[1], True))
        for names, below, is_stacked in splits:
            headings = [parse_heading(name) for name in _with_units(names, below, delimiter)]
            known = len({heading.role for heading in headings} - {""})
            fits = len(names) == width
            is_headings = known >= 2 and (2 * known >= len(names) or delimiter is not None)
            if (is_headings or (fits and known)) and (fits, known, is_stacked) >= best_merit:
                best, best_merit = headings, (fits, known, is_stacked)
    return best


def _is_units(fields: list[str]) -> bool:
    """Whether a line is of units, even if one of them, such as API, could be a heading."""
    words = [word for field in fields if (word := field.strip("()[] ").lower())]
    others = [word for word in words if not is_unit(word)]
    return len(others) < len(words) and all(re.search(r"/|api|%|frac|dec|ohm", w) for w in others)


def _heading_splits(line: str, delimiter: str | None) -> list[list[str]]:
    """Ways to split a line of headings, the likeliest last."""
    if delimiter and delimiter in line:
        return [split_line(line, delimiter)]
    words: list[str] = []
    for word in re.findall(r'"[^"]*"|[(\[][^)\]]*[)\]]|[^\s(\[,;]+', line):
        if word[0] in "([" and words:
            words[-1] += f" {word}"
        else:
            words.append(word)
    phrases, start = [], 0
    while start < len(words):
        length = next(
            (size for size in (4, 3, 2) if _is_phrase(words[start : start + size], size)), 1
        )
        phrases.append(" ".join(words[start : start + length]))
        start += length
    return [re.split(r"\s{2,}|\t", line.strip()), phrases, words]


def _is_phrase(words: list[str], size: int) -> bool:
    """Whether some words make one heading, such as "Measured Depth" or "Two Way Time"."""
    role = parse_heading(" ".join(words)).role
    if role in ("twt", "owt"):
        pattern = r"((one|two)[- ]?way( travel)?( time)?|twt|owt)( picked| auto)?( \S+)?"
        match = re.fullmatch(pattern, " ".join(words), re.IGNORECASE)
        return len(words) == size and bool(match and (not match[6] or is_unit(match[6])))
    return len(words) == size and bool(role)


def _with_units(names: list[str], below: str, delimiter: str | None) -> list[str]:
    units = [unit.strip("()[] ") for unit in split_line(below, delimiter)]
    if not any(map(is_unit, units)):
        return names
    if len(units) != len(names):
        measured = [name for name in names if parse_heading(name).role not in TEXT_ROLES]
        if len(units) != len(measured):
            return names
        remaining = iter(units)
        units = [next(remaining) if name in measured else "" for name in names]
    return [f"{name} ({unit})" if unit else name for name, unit in zip(names, units, strict=True)]
