"""The sections and header lines of a LAS file."""

import io
import re
from typing import NamedTuple

from thinres.io.text import NumberStyle

_LONGEST_LINE = 1000
# Values and descriptions may both hold colons. The one that parts them is beside a space.
_PARTING_COLON = re.compile(r"\s:|:\s|:$")
_NEVER_WITH_UNIT = ("WELL", "NULL", "VERS", "WRAP")


class LasSection(NamedTuple):
    """A section's title in capitals, without ``~``, and the span of the text below it."""

    title: str
    start: int
    stop: int


class Item(NamedTuple):
    """A header line, ``MNEMONIC.unit value : description``, all as text."""

    mnemonic: str
    unit: str
    value: str
    description: str

    @property
    def unit_label(self) -> str:
        """The unit, even if a space after the dot has moved it to where the value belongs."""
        first = next(iter(self.value.split()), "")
        return self.unit or ("" if first[:1].isdigit() else first)

    @property
    def number(self) -> float | None:
        words = self.value.split()
        value = NumberStyle(",").parse(words[0]) if words else None
        return value if value is not None and abs(value) < float("inf") else None


def header_number(items: dict[str, Item], mnemonic: str) -> float | None:
    """The number on a header line, if there is such a line and it holds one."""
    return items[mnemonic].number if mnemonic in items else None


def is_las(text: str) -> bool:
    """Whether some text has the section titles of a LAS file."""
    return bool(re.search(r"^[ \t]*~[VWCAvwca]", text[:200_000], re.MULTILINE))


def split_sections(text: str) -> list[LasSection]:
    """The sections of a text that ends in a newline."""
    from lasio.reader import find_sections_in_file

    found = find_sections_in_file(io.StringIO(text))
    starts = [position for position, *_ in found] + [len(text)]
    return [
        LasSection(title[1:].strip().upper(), text.index("\n", start) + 1, stop)
        for (start, *_, title), stop in zip(found, starts[1:], strict=True)
    ]


def find_section(sections: list[LasSection], pattern: str) -> LasSection | None:
    """The first section whose title starts with a pattern."""
    return next((section for section in sections if re.match(pattern, section.title)), None)


def parse_items(text: str, section: LasSection | None) -> list[Item]:
    lines = text[section.start : section.stop].split("\n") if section else []
    return [
        _parse_item(line.strip()[:_LONGEST_LINE])
        for line in lines
        if line.strip()[:1] not in ("", "#")
    ]


def _parse_item(line: str) -> Item:
    """lasio's reading of a line, as text: in a whole file it would turn well 007 into 7."""
    from lasio.reader import read_header_line

    if "." not in line.partition(":")[0]:
        line = line.replace(":", ". ", 1) if ":" in line else f"{line}."
    # lasio parts at the last colon, so it is shown none of the description.
    colon = _PARTING_COLON if _PARTING_COLON.search(line) else ":"
    before, *description = re.split(colon, line, maxsplit=1)
    parts = read_header_line(f"{before} :")
    unit = parts["unit"].partition(":")[0]
    item = Item(parts["name"].upper(), unit, parts["value"], "".join(description).strip())
    if item.mnemonic in _NEVER_WITH_UNIT and not item.value:
        return item._replace(unit="", value=item.unit)
    return item


def well_items(text: str, sections: list[LasSection], version: float) -> dict[str, Item]:
    """The well and parameter lines by mnemonic; the first with a value wins."""
    well = parse_items(text, find_section(sections, "W"))
    if version < 2:
        well = [_value_first(item) for item in well]
    parameters = parse_items(text, find_section(sections, r"(LOG_)?P(?!\w*_D)"))
    ordered = sorted([*well, *parameters], key=lambda item: not item.value)
    return {item.mnemonic: item for item in reversed(ordered)}


def _value_first(item: Item) -> Item:
    """Version 1.2 puts a label before the colon and the value after it; some writers do not."""
    is_label = re.fullmatch(r"(well|well name|location|unique well id)", item.description, re.I)
    if item.mnemonic in ("STRT", "STOP", "STEP", "NULL") or is_label:
        return item
    if item.mnemonic not in ("WELL", "UWI") and item.number is not None:
        return item
    return (
        item._replace(value=item.description, description=item.value) if item.description else item
    )
