"""The one place where bytes become text, and text becomes numbers."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from thinres.arrays import Booleans, Floats
from thinres.io.findings import Findings, listing, open_input
from thinres.io.signatures import is_dlis, is_workbook, is_zgy, unread_kind
from thinres.io.workbooks import sheet_texts

MOST_TEXT_BYTES = 4 << 30
LONGEST_LINE = 1 << 20
NULL_MAGNITUDE = 1e29

_OPENING_BYTES = 8192
_STRAY_ZEROS = 8
_CHUNK_CHARACTERS = 1 << 19
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOKALIKES = {
    "\ufeff": "",
    "\u200b": "",
    "\u00a0": " ",
    "\u202f": " ",
    "\u2009": " ",
    "\u3000": " ",
    "\u2212": "-",
    "\u2013": "-",
    "\u201c": '"',
    "\u201d": '"',
    "\uff08": "(",
    "\uff09": ")",
    "\u0085": "\n",
    "\u2028": "\n",
}
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?", re.ASCII)
_PLAIN_CHARACTERS = re.compile(r"[-+.0-9eE]*")
_MARKED_NUMBER = re.compile(r"[-+]?(?:\d{1,3}(?:[ ',.]\d{3})+|\d*)(?:[.,]\d+)?(?:[eE][-+]?\d+)?")
_GROUPED_BY_COMMA = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+")
_NULL_WORD = re.compile(
    r"[-*?._/]*|[-+]?(?:nan|inf(?:inity)?|1\.#[a-z]+\d*)|#?n/?a|n\.a\.?|\(?null\)?|none|nil"
    r"|undef(?:ined)?|missing|#[a-z/0]+[!?]|#+",
    re.IGNORECASE,
)


def wide_encoding(opening: bytes) -> str | None:
    """UTF-16 or UTF-32, if a file's first bytes are in either, with or without a mark."""
    for mark, encoding in _MARKS:
        if opening.startswith(mark):
            return encoding
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if opening[high::2].count(0) > 0.35 * len(opening) and 0 not in opening[low::2]:
            return encoding
    return None


def is_binary(opening: bytes) -> bool:
    """Whether a file's first bytes are no kind of text."""
    return wide_encoding(opening) is None and opening.rstrip(b"\0").count(0) > _STRAY_ZEROS


def read_opening(findings: Findings) -> bytes:
    """A file's first bytes. Archives and the like are refused for what they are."""
    with open_input(findings.path) as file:
        opening = file.read(_OPENING_BYTES)
    if refusal := unread_kind(opening):
        raise findings.error(refusal)
    return opening


def read_sheets(findings: Findings) -> dict[str, str]:
    """A workbook's sheets as text, by name; or a text file's text, under an empty name."""
    if not is_workbook(read_opening(findings)):
        return {"": read_text(findings)}
    return {name: _plainest(text) for name, text in sheet_texts(findings).items()}


def _one_sheet(findings: Findings, wanted: str | None) -> str:
    sheets = read_sheets(findings)
    named = [name for name in sheets if name.casefold() == (wanted or "").strip().casefold()]
    if len(sheets) > 1 and not named:
        raise findings.error(
            f"it has the sheets {listing(sheets)}. Save the one that is meant as a file of its "
            "own or, for a horizon, name it with top_name or base_name under [horizons]."
        )
    return sheets[(named or list(sheets))[0]]


def _plainest(text: str) -> str:
    if text.isascii():
        return text
    for lookalike, plain in _LOOKALIKES.items():
        text = text.replace(lookalike, plain)
    return unicodedata.normalize("NFC", text)


def read_text(findings: Findings, verbatim: bool = False, sheet: str | None = None) -> str:
    """The text of ``findings.path`` in any encoding, with ``\\n`` ending every line.

    Dashes, spaces and accents take their plainest form, unless ``verbatim``, as paths need.
    A workbook gives its only sheet, or the one named ``sheet``, with tabs between the cells.
    """
    opening = read_opening(findings)
    if is_workbook(opening) and not verbatim:
        return _one_sheet(findings, sheet)
    if is_dlis(opening) or is_zgy(opening):
        kind = "a DLIS file of logs" if is_dlis(opening) else "a ZGY cube"
        raise findings.error(f"it is {kind}, where a table was expected. Check the path.")
    if is_binary(opening):
        raise findings.error("it is a binary file where text was expected. Export it as ASCII.")
    if findings.path.stat().st_size > MOST_TEXT_BYTES:
        raise findings.error("text files over 4 GiB are not read. Export a smaller area.")
    with open_input(findings.path) as file:
        text = _decode(file.read(), wide_encoding(opening), findings)
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text if verbatim else _plainest(text)
    text = text.removeprefix("\ufeff").rstrip("\0\x1a").replace("\x1a", "").replace("\f", "")
    if "\0" in text:
        line = line_number(text, text.index("\0"))
        raise findings.error("it holds zero bytes, so it is damaged. Export it again.", line)
    if not text or text.isspace():
        raise findings.error("it is empty. Export it again.")
    return text if text.endswith("\n") else text + "\n"


def _decode(content: bytes, wide: str | None, findings: Findings) -> str:
    if wide:
        try:
            return content.decode(wide)
        except UnicodeDecodeError as error:
            raise findings.error(
                f"its {wide.upper()} text is cut or damaged at byte {error.start}. Export it again."
            ) from error
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        text = content.decode("utf-8", "replace")
        if len(content) - len(text) > text.count("\ufffd") + 2:
            findings.note("it is UTF-8 but for a few bytes, which were replaced.")
            return text
        # Western words have an accent here and there; Cyrillic ones are high bytes throughout.
        high = re.findall(rb"[\xc0-\xff]+", content[:100_000])
        is_cyrillic = sum(len(run) for run in high) > 2.5 * len(high)
        encoding = "cp1251" if is_cyrillic else "cp1252"
        findings.note(f"it is not UTF-8, and was read as Windows code page {encoding[2:]}.")
        return content.removeprefix(codecs.BOM_UTF8).decode(encoding, "replace")


def line_number(text: str, position: int) -> int:
    """The line, from 1, that holds a character."""
    return text.count("\n", 0, position) + 1


def text_chunks(text: str, start: int, findings: Findings) -> Iterator[tuple[int, str]]:
    """Whole lines from a position on, some thousands at a time, with the first one's number."""
    number = line_number(text, start)
    while start < len(text):
        stop = text.find("\n", start + _CHUNK_CHARACTERS) + 1 or len(text)
        if stop - start > _CHUNK_CHARACTERS + LONGEST_LINE:
            raise findings.error("a line is over a million characters long. Check the export.")
        chunk = text[start:stop]
        yield number, chunk
        number, start = number + chunk.count("\n"), stop


def numbered_lines(text: str, start: int, findings: Findings) -> Iterator[tuple[int, str]]:
    """Each line from a position on, with its number."""
    for number, chunk in text_chunks(text, start, findings):
        yield from enumerate(chunk.split("\n")[:-1], number)


def is_number(token: str) -> bool:
    """Whether a token is a number, with any decimal mark or grouping of digits."""
    if len(token) > 64:
        return False
    return bool(_NUMBER.fullmatch(token)) or (
        token[-1:].isdigit() and token[0] not in "eE" and bool(_MARKED_NUMBER.fullmatch(token))
    )


def plain_numbers(tokens: list[str]) -> list[float] | None:
    """The values, quickly, if each token is only digits, signs, a point and an exponent."""
    try:
        return list(map(float, tokens)) if _PLAIN_CHARACTERS.fullmatch("".join(tokens)) else None
    except ValueError:
        return None


def is_null_word(token: str) -> bool:
    """Whether a token is empty or a usual way of writing that there is no value."""
    return bool(_NULL_WORD.fullmatch(token))


@dataclass(frozen=True)
class NumberStyle:
    """The marks in one file's numbers: ``1,234.5`` has decimal ``.`` and grouping ``,``."""

    decimal: str = "."
    grouping: str = ""

    def parse(self, token: str) -> float | None:
        """The value of a token, NaN for a null word, or None for other text."""
        if self.grouping and self.grouping in token:
            if not is_number(token):
                return np.nan if is_null_word(token) else None
            token = token.replace(self.grouping, "")
        plain = token.replace(self.decimal, ".")
        if len(plain) <= 64 and _NUMBER.fullmatch(plain):
            return float(plain.lower().replace("d", "e"))
        if (" " in token or "'" in token) and is_number(token):
            return self.parse(token.replace(" ", "").replace("'", ""))
        return np.nan if is_null_word(token) else None


def number_style(tokens: list[str], delimiter: str | None, findings: Findings) -> NumberStyle:
    """Tell from some of a file's tokens what a comma in a number means."""
    with_comma = [token for token in tokens if "," in token and is_number(token)]
    if not with_comma:
        return NumberStyle("," if delimiter == ";" else ".")
    for token in with_comma:
        if "." in token:
            is_comma_last = token.rindex(",") > token.rindex(".")
            return NumberStyle(",", ".") if is_comma_last else NumberStyle(".", ",")
    if not all(_GROUPED_BY_COMMA.fullmatch(token) for token in with_comma):
        findings.note("its numbers have decimal commas.")
        return NumberStyle(",")
    numbers = [token for token in tokens if is_number(token)]
    if any("." in token or token.count(",") > 1 for token in numbers):
        return NumberStyle(".", ",")
    if any(len(token.lstrip("+-")) > 3 and "," not in token for token in numbers):
        return NumberStyle(",")
    raise findings.error(
        f"the comma in {with_comma[0]!r} may mark decimals or thousands. Save the file with "
        "decimal points and no thousands separator."
    )


def equals_null(values: Floats, null: float) -> Booleans:
    """Where values are a null marker, allowing for its rounding to single precision."""
    return np.abs(values - null) <= 2e-7 * abs(null)


def mask_stray_nulls(values: Floats, nulls: Iterable[float]) -> Floats:
    """Values with NaN for each marker that lies well outside the rest of them.

    Among them it is taken as data: a horizon may well pass through -999 ms.
    """
    low, high = (
        np.fmin.reduce(values, None, initial=np.inf),
        np.fmax.reduce(values, None, initial=-np.inf),
    )
    within = (null for null in nulls if low - 1e-6 * abs(null) <= null <= high + 1e-6 * abs(null))
    marked = {null: equals_null(values, null) for null in within}
    marked = {null: where for null, where in marked.items() if where.any()}
    if not marked:
        return values
    rest = values[np.isfinite(values) & ~np.logical_or.reduce(list(marked.values()))]
    values = values.copy()
    for null, where in marked.items():
        margin = 0.02 * np.ptp(rest) if rest.size else 0
        if rest.size == 0 or not rest.min() - margin <= null <= rest.max() + margin:
            values[where] = np.nan
    return values
