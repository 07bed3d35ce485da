"""Writing a copy of a SEG-Y file with other samples, in pieces and in any order."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from segyio import BinField

from thinres.arrays import Floats, Integers
from thinres.errors import InputError
from thinres.io.segy import fields
from thinres.io.segy.fields import (
    FILE_HEADER_BYTES,
    TEXT_HEADER_BYTES,
    TRACE_HEADER_BYTES,
    HeaderField,
)
from thinres.io.segy.framing import read_rows
from thinres.io.segy.layout import SegyLayout
from thinres.io.segy.mapping import open_traces
from thinres.io.segy.samples import FORMAT_CODES, Bytes, decode
from thinres.io.segy.text_header import encode_text

_BATCH_SAMPLES = 500_000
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


def create_like(
    layout: SegyLayout,
    target_path: Path | str,
    text_lines: Sequence[str],
    xy_unit: str | None = None,
) -> None:
    """Create the file that :func:`filter_traces` fills: revision 1, big-endian IEEE floats.

    It has the source's binary header, and a text header of up to 38 lines of 76 characters.
    Extended text headers and the extra trace headers of revision 2 are left out. ``xy_unit``
    replaces the source's unit of the coordinates.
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
    if xy_unit:
        fields.MEASUREMENT_SYSTEM.write(header, fields.MEASUREMENT_CODES[xy_unit])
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
        A file made by :func:`create_like`. Each trace keeps its header, with the standard's
        fields set to the times, line numbers and position that it was read with.
    first_trace, count
        Counted from 0; traces beyond the end of the file are ignored.
    function
        Takes float32 ``(n, sample_count)``, about 500,000 samples at a time, and returns that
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
            headers = stored[rows, : layout.examined_size].copy()
            if layout.weight_sign:
                samples[rows] *= layout.gains(headers)
            if layout.byte_order == "little":
                written[rows, :TRACE_HEADER_BYTES] = stored[rows].take(swap, axis=1)
            elif not in_place:
                written[rows, :TRACE_HEADER_BYTES] = stored[rows, :TRACE_HEADER_BYTES]
            _restate_times(layout, headers, written[rows])
            _restate_place(layout, headers, written[rows], begin)
            written[rows, TRACE_HEADER_BYTES:].view(">f4")[...] = function(samples[rows])
            target.write(written[rows].data)


def _restate_times(layout: SegyLayout, source: Bytes, target: Bytes) -> None:
    """Give rows of ``target`` the time axis and scale that ``source`` headers were read with."""
    start: Floats | float = layout.first_time_ms
    if layout.delay_spread_ms:
        stored = (
            each.read(source, layout.byte_order) for each in (fields.DELAY, fields.TIME_SCALAR)
        )
        start = fields.delays_ms(*stored)
    if (delays := fields.stored_delays(start)) is None:
        raise InputError(
            f"{layout.path}: SEG-Y cannot hold a first sample at {np.max(start):g} ms. Correct "
            "first_time_ms under [seismic]."
        )
    stored_delays, scalar = delays
    is_unscaled = scalar == 1 and not fields.TIME_SCALAR.read(source, layout.byte_order).any()
    fields.write_start(target, stored_delays, 0 if is_unscaled else scalar)
    fields.TRACE_SAMPLE_COUNT.write(target, layout.sample_count)
    if (interval_us := round(layout.sample_interval_ms * 1000)) <= _MOST_IN_TWO_BYTES:
        fields.TRACE_INTERVAL.write(target, interval_us)
    fields.WEIGHT.write(target, 0)


def _restate_place(layout: SegyLayout, source: Bytes, target: Bytes, first_trace: int) -> None:
    """Put the line numbers and position that were read from ``source`` in the standard's bytes."""

    def read(byte: int, kind: str) -> Floats:
        return HeaderField(byte, kind).read(source, layout.byte_order)

    counted = np.ones(len(source)), first_trace + 1.0 + np.arange(len(source))
    lines = zip((fields.INLINE, fields.CROSSLINE), layout.line_bytes, counted, strict=False)
    for field, byte, otherwise in lines:
        field.write(target, read(byte, layout.line_type) if byte else otherwise)
    if not layout.position_bytes:
        return
    position = np.array([read(byte, layout.position_type) for byte in layout.position_bytes])
    pairs = [(fields.CDP_X, fields.CDP_Y)]
    if layout.position_type != "int32" or layout.coordinate_scalar is not None:
        scalars = fields.COORDINATE_SCALAR.read(source, layout.byte_order)
        given = layout.coordinate_scalar
        position = fields.scaled(position, scalars if given is None else given)
        divisor = fields.coordinate_divisor(np.abs(position).max()) or 1
        position = np.clip(np.rint(position * divisor), 1 - 2**31, 2**31 - 1)
        fields.COORDINATE_SCALAR.write(target, -divisor)
        # The scalar holds for these too.
        pairs += [(fields.SOURCE_X, fields.SOURCE_Y), (fields.GROUP_X, fields.GROUP_Y)]
    for east, north in pairs:
        east.write(target, position[0])
        north.write(target, position[1])
    fields.COORDINATE_UNITS.write(target, fields.LENGTHS)
