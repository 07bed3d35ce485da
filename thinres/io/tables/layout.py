"""Working out from a table's first lines how it is delimited, where it starts and its headings."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from thinres.io.findings import Findings
from thinres.io.tables.headings import TEXT_ROLES, Heading, is_unit, parse_heading
from thinres.io.text import NumberStyle, is_null_word, is_number, number_style

# A row may start with a spreadsheet's error, such as #N/A or #DIV/0!, and is then no comment.
_COMMENT = re.compile(r'[ \t"]*(?:[!@%]|//|#(?!(?:N/A|DIV/0!|(?:NUM|NULL|REF|VALUE)!|NAME\?)))')
_MOST_COLUMNS = 2000
_LONGEST_HEADING_LINE = 1500
_SPACED_FIELD = re.compile(r'"([^"]*)"|(\S+)')
_NUMBERED_COLUMN = re.compile(
    r"#\s*(?:(?:field|col(?:umn)?)[:\s]*(\d+)[:=.\s]|(\d+):)\s*(.+)", re.I
)


@dataclass(frozen=True)
class TableLayout:
    """How to read a table's rows.

    ``delimiter`` is None for runs of white space. ``first_row`` counts lines from 0. In
    ``spill_column`` of a table split at white space, a name may run to several words.
    """

    delimiter: str | None
    style: NumberStyle
    first_row: int
    headings: tuple[Heading, ...]
    text_columns: tuple[int, ...]
    spill_column: int | None

    def fields(self, line: str) -> list[str]:
        """A line's fields: as many as there are headings, if the line allows."""
        found, width = split_line(line, self.delimiter), len(self.headings)
        surplus, column = len(found) - width, self.spill_column
        if surplus > 0 and column is not None and not is_number(found[column]):
            found[column : column + surplus + 1] = [" ".join(found[column : column + surplus + 1])]
        lacks_remark = surplus == -1 and column == width - 1 and not self.headings[-1].role
        if lacks_remark or (self.delimiter and not any(found[width:])):
            return found[:width] + [""] * -surplus
        return found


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


def find_layout(lines: list[str], later: list[str], findings: Findings) -> TableLayout:
    """The layout of a table that opens with ``lines``; ``later`` samples the rest of it."""
    declared, after_header = _header_block(lines, findings)
    body = {
        index: line
        for index, line in enumerate(lines)
        if index >= after_header and line.strip() and not is_comment(line)
    }
    delimiter = find_delimiter(list(body.values()))
    rows = {index: split_line(line, delimiter) for index, line in body.items()}
    counts = {index: sum(map(is_number, row)) for index, row in rows.items()}
    if not any(counts.values()):
        raise findings.error("it has no rows of numbers. Check that it is the right file.")
    tally = Counter(count for count in counts.values() if count)
    usual = max(tally, key=lambda count: (tally[count] * count, count))
    if delimiter is None and all(counts[index] < len(row) for index, row in rows.items()):
        # Every row has a name, and some names hold numbers, as "Sand 2" does.
        common = [count for count in tally if tally[count] >= max(2, 0.15 * tally.total())]
        usual = min(common, default=usual)
    typical = [index for index, count in counts.items() if count == usual]
    widths = [len(rows[index]) for index in typical]
    width = min(widths) if delimiter is None else Counter(widths).most_common(1)[0][0]
    if width > _MOST_COLUMNS:
        raise findings.error(f"it has over {_MOST_COLUMNS} columns, and so is no table.")
    models = [rows[index] for index in typical if len(rows[index]) == width]
    is_text = [
        sum(not is_number(row[column]) and not is_null_word(row[column]) for row in models)
        > len(models) / 2
        for column in range(width)
    ]
    numbers_in = [column for column in range(width) if is_number(models[0][column])]
    first_row = _first_row(rows, typical, numbers_in, delimiter, any(is_text))
    headings = declared or _numbered_headings(lines[:first_row])
    headings = headings or _heading_line(lines[:first_row], delimiter, is_text)
    headings, text_columns, spill = _align(headings, is_text, delimiter, first_row, findings)
    tokens = [field for index, row in rows.items() if index >= first_row for field in row]
    tokens += [field for line in later for field in split_line(line, delimiter)]
    if delimiter == ";":
        _refuse_grouping_points(
            [row for index, row in rows.items() if index >= first_row], findings
        )
    style = number_style(tokens, delimiter, findings)
    return TableLayout(delimiter, style, first_row, tuple(headings), text_columns, spill)


def _refuse_grouping_points(rows: list[list[str]], findings: Findings) -> None:
    """Refuse a column such as 700 and 2.396, unless a decimal comma shows what the point is."""
    if any("," in field for row in rows for field in row if is_number(field)):
        return
    for column in zip(*rows, strict=False):
        pointed = [field for field in column if "." in field and is_number(field)]
        is_grouped = pointed and all(re.fullmatch(r"-?[1-9]\.\d{3}", field) for field in pointed)
        if is_grouped and any(
            re.fullmatch(r"-?\d{3}", field) and field != "-999" for field in column
        ):
            raise findings.error(
                f"the point in {pointed[0]!r} may mark decimals or thousands. Save the file with "
                "no thousands separator."
            )


def _first_row(
    rows: dict[int, list[str]],
    typical: list[int],
    numbers_in: list[int],
    delimiter: str | None,
    has_text: bool,
) -> int:
    """The first row of data: a usual row, or one with gaps or faults just above the usual ones."""
    # A title such as "Picks 2024" can hold as many numbers as a row; headings then follow it.
    below_headings = [
        index + 1
        for index, row in rows.items()
        if index < typical[min(3, len(typical) - 1)]
        and not any(map(is_number, row))
        and sum(bool(parse_heading(field).role) for field in row) > 1
    ]
    start = below_headings[0] if below_headings else 0
    for index, row in rows.items():
        found = [row[column] for column in numbers_in if column < len(row)]
        numbers = sum(map(is_number, found))
        words = sum(not is_number(field) and not is_null_word(field) for field in found)
        has_digits = all(re.search(r"\d", field) for field in found)
        is_row = numbers > words or bool(
            found and has_digits and (start or (delimiter and numbers))
        )
        is_count = len(row) == 1 < len(numbers_in) and not below_headings
        if index >= start and ((is_row and not is_count) or (has_text and index in typical)):
            return index
    return typical[0]


def _header_block(lines: list[str], findings: Findings) -> tuple[list[Heading], int]:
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


def _heading_line(preamble: list[str], delimiter: str | None, is_text: list[bool]) -> list[Heading]:
    """The headings on the line, or two, that names most columns, with any units."""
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
            fits = len(names) == len(is_text)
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


def _is_depth_of_top(heading: Heading, is_text: list[bool]) -> bool:
    """Whether a column headed "Top" holds depths; ``is_text`` starts at that column."""
    is_top = re.match(r"(tops?|picks?|from)[\W_]*(m|ft)?\W*$", heading.text, re.I)
    return bool(is_top and (heading.unit or not any(is_text[:1])))


def _align(
    headings: list[Heading],
    is_text: list[bool],
    delimiter: str | None,
    first_row: int,
    findings: Findings,
) -> tuple[list[Heading], tuple[int, ...], int | None]:
    """One heading for each column, the columns of text, and the one that may hold spaces."""
    if not any(heading.role in ("md", "depth") for heading in headings):
        headings = [
            heading._replace(role="depth") if _is_depth_of_top(heading, is_text[at:]) else heading
            for at, heading in enumerate(headings)
        ]
    roles = [heading.role for heading in headings]
    named = [index for index, role in enumerate(roles) if role in TEXT_ROLES]
    surplus = len(is_text) - len(headings)
    spill = None
    if delimiter is None and named:
        spill = roles.index("name") if "name" in roles else named[-1]
    if headings and surplus > 0 and is_text[0] and not named:
        # OpendTect starts each row with the horizon's name, and gives that column no heading.
        headings, surplus = [Heading(role="name"), *headings], surplus - 1
    if surplus == -1 and re.match(r"comment|remark|note|annot", headings[-1].text, re.I):
        is_text, spill = [*is_text, True], None if delimiter else len(is_text)
    elif surplus > 0 and spill is not None and is_text[spill]:
        is_text = is_text[: spill + 1] + is_text[spill + 1 + surplus :]
    elif surplus < 0 and delimiter is None:
        raise findings.error(
            f"it has {len(headings)} headings but {len(is_text)} values in a row. Save it with "
            "commas or tabs between the columns.",
            first_row + 1,
        )
    headings = headings + [Heading()] * (len(is_text) - len(headings))
    text_columns = tuple(
        index
        for index, heading in enumerate(headings)
        if heading.role in TEXT_ROLES or (index < len(is_text) and is_text[index])
    )
    if delimiter is None and spill is None and text_columns:
        spill = text_columns[-1]
    return headings, text_columns, spill
