"""Writing a copy of a SEG-Y file with other samples, in pieces and in any order."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from segyio import BinField

from thinres.arrays import Floats, Integers
from thinres.errors import InputError
from thinres.io.segy import fields
from thinres.io.segy.fields import FILE_HEADER_BYTES, TEXT_HEADER_BYTES, TRACE_HEADER_BYTES
from thinres.io.segy.layout import SegyLayout, read_rows
from thinres.io.segy.mapping import open_traces
from thinres.io.segy.samples import FORMAT_CODES, decode
from thinres.io.segy.text_header import encode_text

_BATCH_SAMPLES = 250_000
_BINARY_WORDS = (BinField.JobID, BinField.LineNumber, BinField.ReelNumber)
# Bytes 221-224 more often hold an inline number than part of the source's direction.
_TRACE_WORDS = (*(byte for byte in fields.TRACE_WORD_BYTES if byte != 219), 221)
_MOST_IN_TWO_BYTES = np.iinfo(np.uint16).max
_REVISION_2_SPANS = (slice(3260, 3300), slice(3506, 3532))


def _target_trace_size(layout: SegyLayout) -> int:
    return TRACE_HEADER_BYTES + 4 * layout.sample_count


def _swap_order(size: int, word_bytes: Sequence[int]) -> Integers:
    """The order of bytes that reverses every field: words where listed, else pairs of bytes.

    A word listed later replaces the fields that it overlaps.
    """
    order = np.arange(size) ^ 1
    for byte in word_bytes:
        order[byte - 1 : byte + 3] = np.arange(byte + 2, byte - 2, -1)
    return order


def create_like(layout: SegyLayout, target_path: Path | str, text_lines: Sequence[str]) -> None:
    """Create the file that :func:`filter_traces` fills: revision 1, big-endian IEEE floats.

    It has the source's binary header, and a text header of up to 38 lines of 76 characters.
    Extended text headers and the extra trace headers of revision 2 are left out.
    """
    if layout.sample_count > _MOST_IN_TWO_BYTES:
        raise InputError(
            f"{layout.path}: {layout.sample_count} samples a trace are more than a revision 1 "
            "file can hold. Export a shorter range of times."
        )
    with open_traces(layout) as source:
        header = read_rows(source, [0], FILE_HEADER_BYTES)
    if layout.byte_order == "little":
        header = header.take(_swap_order(FILE_HEADER_BYTES, _BINARY_WORDS), axis=1)
    for span in _REVISION_2_SPANS:
        header[:, span] = 0
    fields.FILE_SAMPLE_COUNT.write(header, layout.sample_count)
    fields.FORMAT_CODE.write(header, FORMAT_CODES["ieee"])
    fields.REVISION.write(header, fields.REVISION_1)
    fields.FIXED_LENGTH.write(header, 1)
    fields.EXTENDED_TEXT_COUNT.write(header, 0)
    interval_us = round(layout.sample_interval_ms * 1000)
    if interval_us <= _MOST_IN_TWO_BYTES:
        fields.FILE_INTERVAL.write(header, interval_us)
    with Path(target_path).open("wb") as target:
        target.write(encode_text(list(text_lines)) + header[0, TEXT_HEADER_BYTES:].tobytes())
        target.truncate(FILE_HEADER_BYTES + layout.trace_count * _target_trace_size(layout))


def filter_traces(
    layout: SegyLayout,
    target_path: Path | str,
    first_trace: int,
    count: int,
    function: Callable[[Floats], Floats],
) -> None:
    """Pass consecutive traces through a function into their places in the target file.

    Calls on different traces may run at once, in threads or in other processes.

    Parameters
    ----------
    target_path
        A file made by :func:`create_like`. Each trace keeps its header.
    first_trace, count
        Counted from 0; traces beyond the end of the file are ignored.
    function
        Takes float32 ``(n, sample_count)``, about 250,000 samples at a time, and returns that
        shape. It may overwrite its argument, and must not keep it.
    """
    stop = min(first_trace + count, layout.trace_count)
    batch = max(min(_BATCH_SAMPLES // layout.sample_count, count), 1)
    target_size = _target_trace_size(layout)
    stored = np.empty((batch, layout.trace_size), np.uint8)
    samples = np.empty((batch, layout.sample_count), np.float32)
    in_place = layout.trace_size == target_size
    written = stored if in_place else np.empty((batch, target_size), np.uint8)
    swap = _swap_order(TRACE_HEADER_BYTES, (*_TRACE_WORDS, *layout.word_bytes))
    with open_traces(layout) as source, Path(target_path).open("r+b") as target:
        source.seek(layout.data_start + first_trace * layout.trace_size)
        target.seek(FILE_HEADER_BYTES + first_trace * target_size)
        for begin in range(first_trace, stop, batch):
            rows = slice(min(batch, stop - begin))
            if source.readinto(stored[rows]) != stored[rows].size:  # type: ignore[attr-defined]
                raise InputError(f"{layout.path}: it shrank while it was being read. Run again.")
            decode(
                stored[rows],
                layout.header_size,
                layout.sample_format,
                layout.byte_order,
                samples[rows],
            )
            if layout.byte_order == "little":
                written[rows, :TRACE_HEADER_BYTES] = stored[rows].take(swap, axis=1)
            elif not in_place:
                written[rows, :TRACE_HEADER_BYTES] = stored[rows, :TRACE_HEADER_BYTES]
            written[rows, TRACE_HEADER_BYTES:].view(">f4")[...] = function(samples[rows])
            target.write(written[rows].data)
