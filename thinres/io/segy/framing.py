"""Where a SEG-Y file's traces start, and how long each is."""

from itertools import product
from typing import BinaryIO, NamedTuple

import numpy as np

from thinres.io.findings import Findings
from thinres.io.segy import fields
from thinres.io.segy.fields import (
    FILE_HEADER_BYTES,
    TEXT_HEADER_BYTES,
    TRACE_HEADER_BYTES,
    HeaderField,
)
from thinres.io.segy.samples import Bytes
from thinres.io.segy.text_header import count_extended_headers, decode_text
from thinres.io.seismic_options import SegyOptions


class FileHeader(NamedTuple):
    """The text and binary headers, as one row of bytes."""

    content: Bytes
    byte_order: str

    def value(self, field: HeaderField) -> float:
        return float(field.read(self.content, self.byte_order)[0])

    @property
    def text(self) -> str:
        return decode_text(self.content[0, :TEXT_HEADER_BYTES].tobytes())

    @property
    def is_revision_2(self) -> bool:
        return 2 in self.content[0, fields.REVISION.span]


class Framing(NamedTuple):
    data_start: int
    header_size: int
    sample_count: int
    trace_size: int
    trace_count: int


def read_rows(file: BinaryIO, starts: list[int], size: int) -> Bytes:
    """``size`` bytes from each position, as rows; zeros beyond the end of the file."""
    rows = np.zeros((len(starts), size), np.uint8)
    for row, start in zip(rows, starts, strict=True):
        file.seek(start)
        file.readinto(row)  # type: ignore[attr-defined]
    return rows


def find_framing(
    file: BinaryIO,
    size: int,
    header: FileHeader,
    sample_format: str,
    options: SegyOptions,
    findings: Findings,
) -> Framing:
    """The first reading of the headers under which the file holds a whole number of traces."""
    declared_text = int(header.value(fields.EXTENDED_TEXT_COUNT))
    seen_text = count_extended_headers(file, until_end_mark=declared_text < 0)
    text_counts = [max(declared_text, seen_text), seen_text]
    starts = [FILE_HEADER_BYTES + texts * TEXT_HEADER_BYTES for texts in text_counts]
    declared = [options.sample_count or int(header.value(fields.FILE_SAMPLE_COUNT))]
    extra_counts, trailer_counts = [0], [0]
    if header.is_revision_2:
        if FILE_HEADER_BYTES <= (offset := int(header.value(fields.FIRST_TRACE_OFFSET))) < size:
            starts.insert(0, offset)
        extras = (int(header.value(field)) for field in fields.EXTRA_TRACE_HEADER_COUNTS)
        extra_counts = [*(count for count in extras if 0 < count < 100), 0]
        trailer_counts.insert(0, max(int(header.value(fields.TRAILER_COUNT)), 0))
        if not options.sample_count:
            declared.insert(0, int(header.value(fields.LONG_SAMPLE_COUNT)))

    def count_at(start: int) -> int:
        row = read_rows(file, [start], TRACE_HEADER_BYTES)
        return int(fields.TRACE_SAMPLE_COUNT.read(row, header.byte_order)[0])

    fitting: list[tuple[bool, Framing]] = []
    for start, extras_count, trailers in product(starts, extra_counts, trailer_counts):
        header_size = TRACE_HEADER_BYTES * (1 + extras_count)
        body = size - start - trailers * TEXT_HEADER_BYTES
        for count in declared if options.sample_count else [*declared, count_at(start)]:
            trace_size = header_size + count * fields.type_size(sample_format)
            if count <= 0 or body <= 0 or body % trace_size:
                continue
            traces = body // trace_size
            probed = sorted({0, min(1, traces - 1), traces // 2, traces - 1})
            stated = [count_at(start + trace * trace_size) for trace in probed]
            confirmed = set(stated) == {count}
            # A size can fit by chance; then only the first header is where it should be.
            is_chance = stated[0] == count and count not in stated[1:] and any(stated[1:])
            if confirmed or (count in declared and not is_chance):
                fitting.append((confirmed, Framing(start, header_size, count, trace_size, traces)))
    if not fitting:
        start = FILE_HEADER_BYTES + seen_text * TEXT_HEADER_BYTES
        count = declared[-1] or count_at(start)
        raise findings.error(_size_mismatch(size - start, count, sample_format))
    sure = [framing for confirmed, framing in fitting if confirmed]
    framing = min(sure, key=lambda framing: framing.data_start) if sure else fitting[0][1]
    texts = (framing.data_start - FILE_HEADER_BYTES) // TEXT_HEADER_BYTES
    if texts or declared_text:
        findings.note(f"it has {texts} extended text headers; byte 3505 says {declared_text}.")
    if framing.sample_count not in declared:
        findings.note(
            f"the binary header gives {declared[-1]} samples a trace, but the trace headers and "
            f"the file's size agree on {framing.sample_count}."
        )
    return framing


def _size_mismatch(body: int, count: int, sample_format: str) -> str:
    if count == 0:
        return "no header gives the samples in a trace. Set sample_count under [seismic]."
    trace_size = TRACE_HEADER_BYTES + count * fields.type_size(sample_format)
    whole, rest = divmod(body, trace_size)
    cause = (
        f"it looks truncated: it ends {rest} bytes into trace {whole + 1}, with {body} bytes of "
        f"traces where {body - rest + trace_size} or more were expected"
        if rest
        else "its trace headers are not where they should be"
    )
    message = (
        f"{cause}. With {count} {sample_format} samples a trace takes {trace_size} bytes. Copy or "
        "export it again, with traces of one length. If it is whole, set sample_count or "
        "sample_format under [seismic]."
    )
    for other in ("int8", "int16", "ieee", "ieee64"):
        other_size = TRACE_HEADER_BYTES + count * fields.type_size(other)
        if other_size != trace_size and body % other_size == 0:
            return f'{message} Its size would fit sample_format = "{other}".'
    return message
