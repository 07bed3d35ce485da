"""The sections and header lines of a LAS file."""

import re
from typing import NamedTuple

from thinres.io.findings import Findings
from thinres.io.text import NumberStyle
from thinres.io.units import METRES_PER_LENGTH_UNIT, length_unit

_SECTION_START = re.compile(r"\n[ \t]*~")
_ITEM = re.compile(r"\s*(\.[^.:\s]+(?=\s*\.)|[^.:]*?)\s*\.([^\s:]*)(.*)")
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_POSITIONS = (
    ("X", "Y"),
    ("XCOORD", "YCOORD"),
    ("XCRD", "YCRD"),
    ("XWELL", "YWELL"),
    ("XLOC", "YLOC"),
    ("X_LOC", "Y_LOC"),
    ("SURFX", "SURFY"),
    ("UTMX", "UTMY"),
    ("UTME", "UTMN"),
    ("EAST", "NORTH"),
    ("EAST", "NORT"),
    ("EASTING", "NORTHING"),
    ("LONG", "LATI"),
)
_SMALLEST_MAP_COORDINATE = 1000
_DATUM_ELEVATIONS = ("EREF", "EKB", "KB", "RKB", "ELKB", "EDF", "DF", "ERT", "RTE", "ELEV")


class Section(NamedTuple):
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
    def number(self) -> float | None:
        words = self.value.split()
        value = NumberStyle(",").parse(words[0]) if words else None
        return value if value is not None and abs(value) < float("inf") else None


def is_las(text: str) -> bool:
    """Whether some text has the section titles of a LAS file."""
    return bool(re.search(r"^[ \t]*~[VWCAvwca]", text[:200_000], re.MULTILINE))


def split_sections(text: str) -> list[Section]:
    marks = [match.end() for match in _SECTION_START.finditer(text)]
    if text[:200].lstrip(" \t").startswith("~"):
        marks.insert(0, text.index("~") + 1)
    stops = [*(text.rindex("\n", 0, mark) + 1 for mark in marks[1:]), len(text)]
    ends = [text.index("\n", mark) for mark in marks]
    return [
        Section(text[mark:end].strip().upper(), end + 1, stop)
        for mark, end, stop in zip(marks, ends, stops[: len(marks)], strict=True)
    ]


def find_section(sections: list[Section], pattern: str) -> Section | None:
    """The first section whose title starts with a pattern."""
    return next((section for section in sections if re.match(pattern, section.title)), None)


def parse_items(text: str, section: Section | None) -> list[Item]:
    lines = text[section.start : section.stop].split("\n") if section else []
    return [_parse_item(line[:1000]) for line in lines if line.strip()[:1] not in ("", "#")]


def _parse_item(line: str) -> Item:
    match = _ITEM.fullmatch(line)
    if match is None:
        mnemonic, _, value = line.partition(":")
        return Item(mnemonic.strip().upper(), "", value.strip(), "")
    mnemonic, unit, rest = match.groups()
    if mnemonic.upper() in ("WELL", "NULL", "VERS", "WRAP") and re.match(r"\s*(:|$)", rest):
        unit, rest = "", unit + rest
    # Values and descriptions may both hold colons; the one that parts them follows a space.
    colon = re.search(r"\s:|:\s|:$", rest) or re.search(r":", rest)
    value, description = (rest[: colon.start()], rest[colon.end() :]) if colon else (rest, "")
    return Item(mnemonic.strip(" .").upper(), unit, value.strip(), description.strip())


def well_items(text: str, sections: list[Section], version: float) -> dict[str, Item]:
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


def well_position(items: dict[str, Item]) -> tuple[float, float, str | None] | None:
    """Map coordinates of the well head, and their unit if it is stated. Degrees do not count."""
    for keys in _POSITIONS:
        if all(key in items for key in keys):
            x, y = (items[key].number or 0.0 for key in keys)
            is_angle = keys[0] == "LONG" and not length_unit(items[keys[0]].unit)
            if min(abs(x), abs(y)) > _SMALLEST_MAP_COORDINATE and x != y and not is_angle:
                return x, y, length_unit(items[keys[0]].unit)
    location = items["LOC"] if "LOC" in items else Item("", "", "", "")
    written = f"{location.value}: {location.description}"
    match = re.search(rf"\bX\s*[=:]\s*({_NUMBER}).*?\bY\s*[=:]\s*({_NUMBER})", written, re.I)
    if match:
        x, y = (float(number.replace(",", ".")) for number in match.groups())
        return (x, y, None) if min(abs(x), abs(y)) > _SMALLEST_MAP_COORDINATE else None
    return None


def datum_elevation_m(
    items: dict[str, Item], depth_unit: str, null: float | None, findings: Findings
) -> float | None:
    """Height above sea level of the point that depths are measured from."""
    for key in _DATUM_ELEVATIONS:
        value = items[key].number if key in items else None
        if value and value != null and value > -500:
            written = [items[key].unit, *items[key].value.split()[1:2]]
            default = "m" if depth_unit in ("m", "cm", "mm", "km") else "ft"
            unit = next(filter(None, map(length_unit, written)), default)
            findings.note(f"the datum is {key}, {value:g} {unit} above sea level.")
            return value * METRES_PER_LENGTH_UNIT[unit]
    return None
