"""Looking at a SEG-Y file a stretch at a time, so that memory does not grow with its size."""

import mmap
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import BinaryIO

import numpy as np

from thinres.arrays import Floats
from thinres.errors import InputError
from thinres.io.findings import open_input
from thinres.io.segy.fields import HeaderField
from thinres.io.segy.framing import read_rows
from thinres.io.segy.layout import SegyLayout
from thinres.io.segy.samples import Bytes

_STRETCH_BYTES = 32 << 20
_SAMPLE_RUNS = 256
_RUN_LENGTH = 8


def traces_per_stretch(layout: SegyLayout) -> int:
    return max(_STRETCH_BYTES // layout.trace_size, 1)


def open_traces(layout: SegyLayout) -> BinaryIO:
    """Open the file, having checked that it still holds all of its traces."""
    file = open_input(layout.path)
    if file.seek(0, 2) < layout.data_start + layout.trace_count * layout.trace_size:
        file.close()
        raise InputError(f"{layout.path}: it has shrunk since it was first read. Run again.")
    return file


def map_traces(file: BinaryIO, layout: SegyLayout, first: int, count: int) -> Bytes:
    """Consecutive traces as read-only rows of bytes, mapped for as long as the array lives."""
    start = layout.data_start + first * layout.trace_size
    lead = start % mmap.ALLOCATIONGRANULARITY
    size = count * layout.trace_size
    mapped = mmap.mmap(file.fileno(), lead + size, access=mmap.ACCESS_READ, offset=start - lead)
    return np.frombuffer(mapped, np.uint8, size, lead).reshape(count, layout.trace_size)


def sample_headers(layout: SegyLayout) -> Bytes:
    """Up to 2,048 trace headers in file order: short runs from all over the file."""
    traces = np.arange(min(layout.trace_count, _SAMPLE_RUNS * _RUN_LENGTH))
    if layout.trace_count > traces.size:
        # Even spacing could fall in step with the lines and see only a few crosslines.
        last = layout.trace_count - _RUN_LENGTH
        runs = np.append(np.random.default_rng(0).integers(0, last, _SAMPLE_RUNS - 2), [0, last])
        traces = np.unique(runs[:, None] + np.arange(_RUN_LENGTH))
    starts = [layout.data_start + int(trace) * layout.trace_size for trace in traces]
    with open_traces(layout) as file:
        return read_rows(file, starts, layout.examined_size)


def scan_fields(layout: SegyLayout, wanted: Iterable[HeaderField]) -> dict[HeaderField, Floats]:
    """The value of some header fields in every trace."""
    values: dict[HeaderField, Floats] = {
        field: np.empty(layout.trace_count, np.float32 if field.type == "int16" else np.float64)
        for field in wanted
    }
    stretch = traces_per_stretch(layout)

    def scan(first: int) -> None:
        count = min(stretch, layout.trace_count - first)
        with open_traces(layout) as file:
            headers = map_traces(file, layout, first, count)[:, : layout.examined_size].copy()
        for field, column in values.items():
            column[first : first + count] = field.read(headers, layout.byte_order)

    # One stretch is paged in while the last is decoded.
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(scan, range(0, layout.trace_count, stretch)))
    return values
