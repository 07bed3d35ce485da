"""What a column of depths is measured along and from, by its heading and the lines above it."""

import re

import numpy as np

from thinres.io.tables.headings import VERTICAL_ROLES
from thinres.io.tables.table import Table

_FROM = (
    r"(depths?|tvd|z)\b((?!\bkb\b)[^\n]){0,30}?"
    r"\b(below|from|relative to|referenced to|reference|datum)\W+(the )?"
)
_SEISMIC = r"(srd|sd|seismic (reference )?datum)"
_SEA = r"(ss|b?msl|sub ?-?sea|(mean )?sea level)"
_GROUND = r"(b?gl|ground)"
_SEABED = r"(b?ml|bsf|mud ?line|sea ?(bed|floor))"
_TITLES = {
    "tvdsd": rf"tvd ?{_SEISMIC}|{_FROM}{_SEISMIC}",
    "tvdss": rf"tvd ?{_SEA}|ss ?tvd|sub[- ]?sea|{_FROM}{_SEA}",
    "tvd": r"tvd(?! ?(ss|msl|srd|sd))|true vertical depths?",
    "md": r"md|measured depths?",
}


def _plain(text: str) -> str:
    return re.sub(r"[_()\[\]]+", " ", text).lower()


def _says(text: str, reference: str) -> bool:
    return bool(re.search(rf"(\b|tvd|md|depth|\bm|\bft){reference}\b", text))


def _titled_kinds(table: Table, text: str) -> list[str]:
    """The kinds that some text names, apart from the table's own headings."""
    for heading in table.headings:
        text = "".join(text.rsplit(heading.text, 1)) if heading.text else text
    plain = re.sub(r" +", " ", _plain(text))
    kinds = [kind for kind, form in _TITLES.items() if re.search(rf"\b({form})\b", plain)]
    # "TVD below sea level" is one kind.
    return [kind for kind in kinds if kind != "tvd" or not {"tvdss", "tvdsd"} & {*kinds}]


def stated_kind(table: Table, column: int) -> str | None:
    """One of `DEPTH_KINDS` for a column; None if nothing says, or the title says several."""
    heading = table.headings[column]
    words = _plain(f"{heading.text} {heading.unit}")
    if _says(words, _SEABED):
        raise table.findings.error(
            f"{heading.text} is measured from the sea bed. Export measured depths, or depths below "
            "sea level."
        )
    if heading.role in ("tvdss", "z"):
        return "tvdsd" if _says(words, _SEISMIC) else "tvdss"
    along = "tvd" if heading.role == "tvd" else "md"
    if re.search(r"\b(r?kb|b?rt|df)\b|(tvd|md)(r?kb|b?rt)", words):
        return along
    if _says(words, _GROUND):
        return f"{along}gl"
    if heading.role == "md":
        return "mdss" if _says(words, _SEA) else "md"
    titled = _titled_kinds(table, table.preamble)
    if heading.role == "tvd":
        has_rival = any(each.role in ("tvdss", "z") for each in table.headings)
        deeper = [kind for kind in titled if kind.startswith("tvd") and not has_rival]
        return deeper[0] if len(deeper) == 1 else "tvd"
    if table.find(*VERTICAL_ROLES) is not None:
        return "md"
    titled = titled or _titled_kinds(table, f"{table.findings.path.stem} ".replace("-", " "))
    if len(titled) == 1:
        return titled[0]
    if np.nanmedian(table.column(column)) < 0:
        table.findings.note("its depths are negative, and were taken as elevations from sea level.")
        return "tvdss"
    return None
