"""Binary formats by their first bytes: those that thinres reads, and those that it names."""

import re

_WORKBOOK_PARTS = (b"xl/", b"opendocument.spreadsheet", b"[Content_Types].xml")
_ZIP, _COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_UNPACK = "Unpack it"
_AS_SEGY = "Export it as SEG-Y or ZGY"
# The pattern of the opening, what such a file is, and what to do about it.
_UNREAD = (
    (re.escape(_ZIP), "a zip archive", _UNPACK),
    (rb"\x1f\x8b\x08", "compressed with gzip", _UNPACK),
    (rb"BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd", "a compressed archive", _UNPACK),
    (rb"7z\xbc\xaf|Rar!\x1a|.{257}ustar", "an archive", _UNPACK),
    (rb"%PDF", "a PDF document", "Export the data as text"),
    (rb"version https://git-lfs", "a Git LFS pointer", "Fetch the file that it stands for"),
    (rb"HueDataStore", "a VDS cube", _AS_SEGY),
    (rb"VCS\x00", "a ZGY cube with the older kind of compression", "Export it uncompressed"),
    (rb"dGB[\x00\x01]", "an OpendTect CBVS cube", _AS_SEGY),
    # The length and kind of a reel, tape or file header, perhaps after a tape image's mark.
    (
        rb"(\x00{8}.{4})?\x00[\x3e-\x44\x84-\x8a]..[\x80\x82\x84]\x00",
        "a LIS log",
        "Export it as LAS or DLIS",
    ),
    (
        rb"\x89HDF|CDF[\x01\x02\x05]",
        "an HDF5 or NetCDF file",
        "Export seismic as SEG-Y, and grids as IRAP",
    ),
    (rb"II[*+]\x00|MM\x00[*+]", "a TIFF image", "Export grids as IRAP, ZMAP+ or points"),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", "Export the data behind it"),
    (
        rb"\x00\x00\x27\x0a\x00{20}",
        "a shapefile",
        "Export its points or outlines as a table of x and y",
    ),
    (rb"DS[BR]B", "a Surfer grid", "Export it as IRAP, ZMAP+, CPS-3 or points"),
    (rb"roff-bin", "an RMS grid or property", "Export surfaces as IRAP, and wells as RMS text"),
    (rb"SQLite format 3", "a database", "Export its tables as CSV"),
)


def is_workbook(opening: bytes) -> bool:
    """Whether a file starts as an Excel or OpenDocument workbook does."""
    if opening.startswith(_ZIP):
        return b"word/" not in opening and any(part in opening for part in _WORKBOOK_PARTS)
    return opening.startswith(_COMPOUND_FILE)


def is_zgy(opening: bytes) -> bool:
    return opening.startswith(b"VBS\0")


def is_dlis(opening: bytes) -> bool:
    return bool(re.search(rb"V1\.\d\dRECORD", opening[:200]))


def unread_kind(opening: bytes) -> str | None:
    """What a file is and what to do about it, if it is of a known kind that is not read."""
    if is_workbook(opening):
        return None
    found = (each for each in _UNREAD if re.match(each[0], opening, re.DOTALL))
    return next((f"it is {kind}. {remedy}." for _, kind, remedy in found), None)
