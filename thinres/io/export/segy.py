"""SEG-Y cubes: revision 1, big-endian, fixed length, with the geometry in every trace."""

import re
import textwrap
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from thinres.arrays import Booleans, Floats, Integers
from thinres.errors import InputError
from thinres.io.atomic import atomic_path
from thinres.io.export.text import plain_text
from thinres.seismic.geometry import Geometry

TraceSource = Callable[[Integers, Integers], Floats]
"""Gives the traces, ``(n, sample_count)``, at ``n`` rows and columns of the survey."""

_BLOCK_BYTES = 2**21
_CARD_COUNT = 40
_CARD_TEXT_WIDTH = 76
_FORMAT_CODES = {"ibm": 1, "ieee": 5}
_LIVE, _DEAD = 1, 2

# Each field's first byte, counted from 1 within its header, and its type.
_BINARY_FIELDS = {
    "traces_per_ensemble": (13, ">i2"),
    "interval": (17, ">u2"),
    "sample_count": (21, ">u2"),
    "format": (25, ">i2"),
    "fold": (27, ">i2"),
    "sorting": (29, ">i2"),
    "length_unit": (55, ">i2"),
    "revision": (301, "u1"),
    "fixed_length": (303, ">i2"),
}
_TRACE_FIELDS = {
    "sequence": (1, ">i4"),
    "iline_again": (5, ">i4"),
    "xline_again": (21, ">i4"),
    "kind": (29, ">i2"),
    "coordinate_scalar": (71, ">i2"),
    "x_again": (73, ">i4"),
    "y_again": (77, ">i4"),
    "coordinate_kind": (89, ">i2"),
    "delay": (109, ">i2"),
    "sample_count": (115, ">u2"),
    "interval": (117, ">u2"),
    "x": (181, ">i4"),
    "y": (185, ">i4"),
    "iline": (189, ">i4"),
    "xline": (193, ">i4"),
    "time_scalar": (215, ">i2"),
}


def write_cube(
    path: Path,
    geometry: Geometry,
    live: Booleans,
    first_time_ms: float,
    sample_interval_ms: float,
    sample_count: int,
    traces: TraceSource,
    description: Sequence[str],
    sample_format: Literal["ieee", "ibm"] = "ieee",
) -> None:
    """Write a trace at every node, inline by inline, in blocks of bounded size.

    Parameters
    ----------
    live
        A map. Other nodes get traces of zeros that are flagged dead, so the cube stays regular.
    first_time_ms
        Two-way time of the first sample, positive down.
    traces
        Called for live nodes only, in file order. Samples that are not finite become zero.
    description
        Lines for the top of the text header: what the samples are, and their unit.
    """
    interval = round(sample_interval_ms * 1000)
    if not (0 < interval < 2**16 and 0 < sample_count < 2**16) or not np.isclose(
        interval, sample_interval_ms * 1000
    ):
        raise InputError(
            f"{path}: SEG-Y cannot hold {sample_count} samples at {sample_interval_ms:g} ms. "
            "Use at most 65535 samples, a whole number of microseconds apart."
        )
    delay, time_scalar = _delay(path, first_time_ms)
    reach = max(np.abs(geometry.x).max(), np.abs(geometry.y).max())
    divisor = next((factor for factor in (100, 10, 1) if reach * factor < 2**31 - 1), None)
    if divisor is None:
        raise InputError(f"{path}: SEG-Y cannot hold a coordinate of {reach:g}. Check its scalar.")

    both_headers = {"interval": interval, "sample_count": sample_count}
    binary_header = _records(
        _BINARY_FIELDS,
        400,
        1,
        **both_headers,
        traces_per_ensemble=1,
        format=_FORMAT_CODES[sample_format],
        fold=1,
        sorting=4,
        length_unit=1 if geometry.xy_unit == "m" else 2,
        revision=1,
        fixed_length=1,
    )
    trace_bytes = 240 + 4 * sample_count
    sample_type = ">f4" if sample_format == "ieee" else ">u4"
    buffer = _records(
        {**_TRACE_FIELDS, "samples": (241, (sample_type, sample_count))},
        trace_bytes,
        _BLOCK_BYTES // trace_bytes,
        **both_headers,
        coordinate_scalar=-divisor,
        coordinate_kind=1,
        delay=delay,
        time_scalar=time_scalar,
    )
    layout = [
        f"Samples: {sample_count} of 4-byte {sample_format.upper()} float, big-endian",
        f"Two-way time: first sample {first_time_ms:g} ms, interval {sample_interval_ms:g} ms",
        f"Inlines {geometry.ilines[0]} to {geometry.ilines[-1]}, "
        f"crosslines {geometry.xlines[0]} to {geometry.xlines[-1]}",
        "Inline number: bytes 189-192, and again at 5-8",
        "Crossline number: bytes 193-196, and again at 21-24",
        "CDP X: bytes 181-184, and again at 73-76",
        "CDP Y: bytes 185-188, and again at 77-80",
        f"Coordinates in {'metres' if geometry.xy_unit == 'm' else 'feet'}, "
        f"scalar {-divisor} at bytes 71-72",
        "First sample's time: bytes 109-110, scalar at 215-216",
        "Bytes 29-30: 1 for a live trace, 2 for a dead one, which is all zeros",
    ]

    with atomic_path(path) as partial, partial.open("wb") as file:
        file.write(_text_header(description, layout))
        file.write(binary_header.view(np.uint8).data)
        for start in range(0, live.size, len(buffer)):
            nodes = np.arange(start, min(start + len(buffer), live.size))
            rows, columns = np.divmod(nodes, geometry.shape[1])
            block, alive = buffer[: len(nodes)], live[rows, columns]
            block["sequence"] = nodes + 1
            block["kind"] = np.where(alive, _LIVE, _DEAD)
            block["iline"] = block["iline_again"] = geometry.ilines[rows]
            block["xline"] = block["xline_again"] = geometry.xlines[columns]
            block["x"] = block["x_again"] = np.rint(geometry.x[rows, columns] * divisor)
            block["y"] = block["y_again"] = np.rint(geometry.y[rows, columns] * divisor)
            block["samples"][~alive] = 0
            if alive.any():
                samples = np.asarray(traces(rows[alive], columns[alive]), dtype=np.float32)
                finite = np.isfinite(samples)
                if not finite.all():
                    samples = np.where(finite, samples, np.float32(0))
                block["samples"][alive] = samples if sample_format == "ieee" else _ibm(samples)
            file.write(block.view(np.uint8).data)


def painted(
    values: Floats,
    top_time: Floats,
    base_time: Floats,
    first_time_ms: float,
    sample_interval_ms: float,
    sample_count: int,
) -> TraceSource:
    """Traces that hold a map's value between its picks (ms, positive down) and zero elsewhere.

    Where no sample lies between the picks, the one nearest their middle is painted. A node
    without a value or a pick gives zeros.
    """
    samples = np.arange(sample_count, dtype=np.float32)

    def traces(rows: Integers, columns: Integers) -> Floats:
        top, base = (
            (time[rows, columns, None] - first_time_ms) / sample_interval_ms
            for time in (top_time, base_time)
        )
        middle = np.rint((top + base) / 2)
        first = np.minimum(np.ceil(top), middle).astype(np.float32)
        last = np.maximum(np.floor(base), middle).astype(np.float32)
        value = np.nan_to_num(values[rows, columns, None].astype(np.float32), posinf=0, neginf=0)
        return np.where((samples >= first) & (samples <= last), value, np.float32(0))

    return traces


def _records(
    fields: Mapping[str, tuple[int, Any]], size: int, count: int, **constants: int
) -> NDArray[np.void]:
    """``count`` records of ``size`` bytes, zero but for the constants."""
    layout: Any = {
        "names": list(fields),
        "offsets": [byte - 1 for byte, _ in fields.values()],
        "formats": [kind for _, kind in fields.values()],
        "itemsize": size,
    }
    records = np.zeros(count * size, dtype=np.uint8).view(np.dtype(layout))
    for name, value in constants.items():
        records[name] = value
    return records


def _delay(path: Path, first_time_ms: float) -> tuple[int, int]:
    """The 16-bit delay and time scalar that give the first sample's time exactly."""
    for scalar, factor in ((1, 1), (-10, 10), (-100, 100), (-1000, 1000), (10, 0.1)):
        delay = round(first_time_ms * factor)
        if abs(delay) < 2**15 and abs(delay / factor - first_time_ms) < 1e-4:
            return delay, scalar
    raise InputError(
        f"{path}: SEG-Y cannot hold a first sample at {first_time_ms:g} ms. "
        "Start on a whole millisecond, before 32768 ms."
    )


def _text_header(description: Sequence[str], layout: Sequence[str]) -> bytes:
    ending = [*layout, "SEG Y REV1", "END TEXTUAL HEADER"]
    room = _CARD_COUNT - len(ending)
    # Double brackets open a stanza. EBCDIC code pages disagree on the other characters.
    cleaned = (re.sub(r"\(+", "(", plain_text(line, also_replace="[]!^|")) for line in description)
    lines = [part for line in cleaned for part in textwrap.wrap(line, _CARD_TEXT_WIDTH)][:room]
    lines += [""] * (room - len(lines)) + ending
    cards = (f"C{number:2d} {line}".ljust(80) for number, line in enumerate(lines, start=1))
    return "".join(cards).encode("cp037")


def _ibm(samples: Floats) -> Integers:
    """Finite float32 values as IBM words. Up to three bits of each fraction are cut."""
    bits = np.ascontiguousarray(samples).view(np.uint32)
    exponent = (bits >> 23) & 0xFF
    power_of_16 = (exponent + 133) >> 2
    fraction = ((bits & 0x7FFFFF) | 0x800000) >> (4 * power_of_16 - 130 - exponent)
    return ((bits & 0x80000000) | (power_of_16 << 24) | fraction) * (exponent > 0)
