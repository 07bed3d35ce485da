"""Input files for the tests of the readers, written without any of thinres's own writers."""

import struct

import numpy as np

from thinres.seismic.geometry import Geometry

TIME_RANGE = (1500.0, 2500.0)
SAMPLE_TYPES = {2: "i4", 3: "i2", 5: "f4", 6: "f8", 8: "i1", 9: "i8", 10: "u4", 11: "u2", 16: "u1"}


def survey(shape=(12, 17), rotation_deg=31.0, mirrored=False):
    """Inlines 25 m apart and numbered in ones; crosslines 12.5 m apart and numbered in twos."""
    rows, columns = np.indices(shape)
    offset = (12.5 * columns + (-25j if mirrored else 25j) * rows) * np.exp(
        1j * np.radians(rotation_deg)
    )
    ilines, xlines = 1200 + np.arange(shape[0]), 3400 + 2 * np.arange(shape[1])
    return Geometry(ilines, xlines, 452_000 + offset.real, 6_781_000 + offset.imag)


def dipping(x, y):
    """A plane in ms, which any linear interpolation gives back exactly."""
    return 2000 + 0.03 * (x - 452_000) - 0.05 * (y - 6_781_000)


def nodes(geometry):
    """Inline, crossline, x, y and the plane's time at each node, as flat arrays."""
    inline, crossline = np.meshgrid(geometry.ilines, geometry.xlines, indexing="ij")
    grids = inline, crossline, geometry.x, geometry.y, dipping(geometry.x, geometry.y)
    return dict(zip(("il", "xl", "x", "y", "t"), (grid.ravel() for grid in grids), strict=True))


def point_rows(template, geometry, kept=None):
    """One line for each node; ``s`` is its time in seconds, and ``e`` as an elevation."""
    columns = nodes(geometry)
    columns |= {"s": columns["t"] / 1000, "e": -columns["t"]}
    rows = range(geometry.x.size) if kept is None else np.flatnonzero(kept)
    return "".join(
        template.format(**{k: v[row] for k, v in columns.items()}) + "\n" for row in rows
    )


def band_limited(count, samples=60, seed=0):
    """Smooth traces of whole numbers below 2**20, which every float format holds exactly."""
    noise = np.random.default_rng(seed).normal(size=(count, samples + 8))
    windows = np.lib.stride_tricks.sliding_window_view(noise, 9, axis=1)
    return np.rint(1000 * windows @ np.hanning(9)).astype(int).astype(np.float32)


def ibm_words(values, unnormalised=False):
    values = np.asarray(values, float)
    exponent = -(-np.frexp(values)[1] // 4) + unnormalised
    fraction = np.abs(np.ldexp(values, 24 - 4 * exponent)).astype(np.int64)
    words = (values < 0) * 2**31 + ((exponent.astype(np.int64) + 64) << 24) + fraction
    return np.where(values == 0, 0, words).astype(np.uint32)


def cube_fields(geometry, lines=(189, 193), coordinates=(181, 185), line_type="i4"):
    """Trace-header values as ``{byte: (type, values)}``, with coordinates in centimetres."""
    at = nodes(geometry)
    return {
        lines[0]: (line_type, at["il"]),
        lines[1]: (line_type, at["xl"]),
        coordinates[0]: ("i4", np.rint(100 * at["x"])),
        coordinates[1]: ("i4", np.rint(100 * at["y"])),
        71: ("i2", -100),
    }


def write_segy(
    path,
    traces,
    fields,
    *,
    code=5,
    order=">",
    binary=None,
    text="",
    between=b"",
    kept=None,
    words=None,
):
    """Write traces at 4 ms. ``kept`` picks and orders them; ``words`` replaces their samples."""
    count, samples = traces.shape
    header = bytearray(text.ljust(3200).encode("cp037") + bytes(400))
    values = {3217: ("H", 4000), 3221: ("H", samples), 3225: ("h", code), 3255: ("h", 1)}
    for byte, (kind, value) in (values | (binary or {})).items():
        struct.pack_into(order + kind, header, byte - 1, value)
    headers = np.zeros((count, 240), np.uint8)
    for byte, (kind, value) in ({115: ("u2", samples), 117: ("u2", 4000)} | fields).items():
        stored = np.dtype(order + kind)
        headers[:, byte - 1 : byte - 1 + stored.itemsize].view(stored)[:, 0] = value
    words = ibm_words(traces) if words is None and code == 1 else words
    body = (
        traces.astype(order + SAMPLE_TYPES[code]) if words is None else words.astype(order + "u4")
    )
    rows = np.hstack([headers, np.ascontiguousarray(body).view(np.uint8)])
    path.write_bytes(
        bytes(header) + between + rows[slice(None) if kept is None else kept].tobytes()
    )
    return path


def las_text(curves="DEPT.M :\nDT.US/F :\nRHOB.G/C3 :", data=None, well="", version="VERS. 2.0 :"):
    data = "1000.0 100.0 2.30\n1000.5 101.6 2.40\n1001.0 80.0 2.50" if data is None else data
    return (
        f"~Version\n{version}\n~Well\n{well}\nNULL. -999.25 :\nWELL. W-1 : WELL\n"
        f"~Curve\n{curves}\n~ASCII\n{data}\n"
    )


def irap_text(values, origin, steps, rotation_deg):
    """``values[i, j]`` with i along the grid's x axis."""
    (columns, rows), (x, y) = values.shape, origin
    body = " ".join(f"{value:.5f}" for value in np.nan_to_num(values.T.ravel(), nan=9999900))
    return (
        f"-996 {rows} {steps[0]} {steps[1]}\n{x} {x + (columns - 1) * steps[0]} {y} "
        f"{y + (rows - 1) * steps[1]}\n{columns} {rotation_deg} {x} {y}\n0 0 0 0 0 0 0\n{body}\n"
    )


def irap_binary(values, origin, steps, rotation_deg):
    (columns, rows), (x, y) = values.shape, origin
    records = [
        struct.pack(">2i6f", -996, rows, x, x, y, y, *steps),
        struct.pack(">i3f", columns, rotation_deg, x, y),
        bytes(28),
        *(row.astype(">f4").tobytes() for row in np.nan_to_num(values.T, nan=1e30)),
    ]
    return b"".join(struct.pack(">i", len(r)) + r + struct.pack(">i", len(r)) for r in records)


def _columns_from_north(values, form):
    columns = np.nan_to_num(values[:, ::-1], nan=-99999)
    return "".join("".join(format(value, form) for value in column) + "\n" for column in columns)


def zmap_text(values, origin, steps, width=15):
    east, north = np.add(origin, np.multiply(steps, np.array(values.shape) - 1))
    return (
        f"! comment\n@Sand HEADER, GRID, 5\n{width}, -99999.0, , 3, 1\n{values.shape[1]}, "
        f"{values.shape[0]}, {origin[0]}, {east}, {origin[1]}, {north},\n0.0, 0.0, 0.0\n@\n"
    ) + _columns_from_north(values, f"{width}.3f")


def cps3_text(values, origin, steps):
    east, north = np.add(origin, np.multiply(steps, np.array(values.shape) - 1))
    return (
        f'FSASCI 0 1 "COMPUTED " 0 -99999\nFSATTR 0 0\nFSLIMI {origin[0]} {east} {origin[1]} '
        f"{north} 0 1\nFSNROW {values.shape[1]} {values.shape[0]}\nFSXINC {steps[0]} {steps[1]}\n"
        "->MSMODL: Surface\n"
    ) + _columns_from_north(values, "15.3f")


def save(folder, content, name="relevé 1.txt", encoding="utf-8"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return path


def mentions(messages, words):
    return any(words in message for message in messages)
