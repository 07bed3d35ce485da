"""How a SEG-Y file's bytes divide into traces, and its time axis."""

from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import BinaryIO, NamedTuple

import numpy as np

from thinres.io.findings import Explained, Findings, open_input
from thinres.io.segy import fields
from thinres.io.segy.fields import (
    FILE_HEADER_BYTES,
    TEXT_HEADER_BYTES,
    TRACE_HEADER_BYTES,
    HeaderField,
)
from thinres.io.segy.options import NO_OVERRIDES, SegyOptions
from thinres.io.segy.samples import SAMPLE_FORMATS, Bytes, true_float_format
from thinres.io.segy.text_header import count_extended_headers

_TRACES_EXAMINED = 48
# A shorter interval is milliseconds or metres in the field for microseconds.
_SHORTEST_INTERVAL_US = 50


@dataclass(frozen=True, eq=False)
class SegyLayout(Explained):
    """All that is needed to read samples from a file. It is small, and travels to workers.

    Attributes
    ----------
    first_time_ms
        Two-way time of sample 0.
    data_start, header_size
        Bytes before the first trace, and before the samples within each trace.
    delay_spread_ms
        How much later than ``first_time_ms`` the last-starting trace starts. Only
        :func:`open_segy` sees every trace and sets it.
    word_bytes
        First bytes of the four-byte fields known to hold line numbers and coordinates.
    """

    path: Path
    trace_count: int
    sample_count: int
    sample_interval_ms: float
    first_time_ms: float
    sample_format: str
    byte_order: str
    data_start: int
    header_size: int
    delay_spread_ms: float = 0.0
    word_bytes: tuple[int, ...] = ()

    @property
    def trace_size(self) -> int:
        """Bytes in one trace with its headers."""
        return self.header_size + self.sample_count * fields.type_size(self.sample_format)

    @property
    def time_range_ms(self) -> tuple[float, float]:
        """Times of the first and the last sample."""
        length = (self.sample_count - 1) * self.sample_interval_ms + self.delay_spread_ms
        return self.first_time_ms, self.first_time_ms + length


class FileHeader(NamedTuple):
    """The text and binary headers, as one row of bytes."""

    content: Bytes
    byte_order: str

    def value(self, field: HeaderField) -> float:
        return float(field.read(self.content, self.byte_order)[0])

    @property
    def is_revision_2(self) -> bool:
        return 2 in self.content[0, fields.REVISION.span]


class _Framing(NamedTuple):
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


def read_layout(path: Path | str, options: SegyOptions = NO_OVERRIDES) -> SegyLayout:
    """Work out a file's layout from its headers, its size and a few traces."""
    findings = Findings(Path(path))
    options.check(findings)
    with open_input(findings.path) as file:
        size = file.seek(0, 2)
        if size <= FILE_HEADER_BYTES + TRACE_HEADER_BYTES:
            raise findings.error(
                f"its {size} bytes are too few for SEG-Y headers and one trace. It is truncated "
                "or not SEG-Y: copy or export it again."
            )
        content = read_rows(file, [0], FILE_HEADER_BYTES)
        header = FileHeader(content, options.byte_order or _byte_order(content))
        sample_format = _sample_format(header, options, findings)
        framing = _find_framing(file, size, header, sample_format, options, findings)
        chosen = np.unique(np.linspace(0, framing.trace_count - 1, _TRACES_EXAMINED).astype(int))
        starts = [framing.data_start + int(trace) * framing.trace_size for trace in chosen]
        traces = read_rows(file, starts, framing.trace_size)
    live = ~np.isin(fields.TRACE_KIND.read(traces, header.byte_order), fields.DEAD_KINDS)
    live &= traces[:, :TRACE_HEADER_BYTES].any(axis=1)
    traces = traces[live] if live.any() else traces
    if options.sample_format is None and sample_format in ("ibm", "ieee"):
        samples = traces[:, framing.header_size :]
        sample_format = true_float_format(samples, sample_format, header.byte_order, findings)
    findings.note(f"the samples are {header.byte_order}-endian {sample_format}.")
    given = options.iline_byte, options.xline_byte, options.x_byte, options.y_byte
    return SegyLayout(
        path=findings.path.absolute(),
        trace_count=framing.trace_count,
        sample_count=framing.sample_count,
        sample_interval_ms=options.sample_interval_ms or _interval_ms(header, traces, findings),
        first_time_ms=_first_time_ms(traces, header.byte_order, options, findings),
        sample_format=sample_format,
        byte_order=header.byte_order,
        data_start=framing.data_start,
        header_size=framing.header_size,
        word_bytes=tuple(byte for byte in given if byte and options.line_number_type != "int16"),
        **findings.explanation(),
    )


def _byte_order(content: Bytes) -> str:
    """The order in which the format code is valid or, failing that, the sample count small."""
    big, little = FileHeader(content, "big"), FileHeader(content, "little")
    for header in (big, little):
        if 1 <= header.value(fields.FORMAT_CODE) <= max(SAMPLE_FORMATS):
            return header.byte_order
    return min(big, little, key=lambda header: header.value(fields.FILE_SAMPLE_COUNT)).byte_order


def _sample_format(header: FileHeader, options: SegyOptions, findings: Findings) -> str:
    if isinstance(options.sample_format, str):
        return options.sample_format
    code = options.sample_format or int(header.value(fields.FORMAT_CODE))
    if code not in SAMPLE_FORMATS:
        raise findings.error(
            f"the sample format code at byte 3225 is {code}, which thinres cannot decode. If this "
            'is a SEG-Y file, set sample_format under [seismic], for example to "ibm" or "ieee".'
        )
    return SAMPLE_FORMATS[code]


def _find_framing(
    file: BinaryIO,
    size: int,
    header: FileHeader,
    sample_format: str,
    options: SegyOptions,
    findings: Findings,
) -> _Framing:
    """The first reading of the headers under which the file holds a whole number of traces."""
    declared_text = int(header.value(fields.EXTENDED_TEXT_COUNT))
    seen_text = count_extended_headers(file, until_end_mark=declared_text < 0)
    text_counts = [max(declared_text, seen_text), seen_text]
    declared = [options.sample_count or int(header.value(fields.FILE_SAMPLE_COUNT))]
    extra_counts, trailer_counts = [0], [0]
    if header.is_revision_2:
        extras = (int(header.value(field)) for field in fields.EXTRA_TRACE_HEADER_COUNTS)
        extra_counts = [*(count for count in extras if 0 < count < 100), 0]
        trailer_counts.insert(0, max(int(header.value(fields.TRAILER_COUNT)), 0))
        if not options.sample_count:
            declared.insert(0, int(header.value(fields.LONG_SAMPLE_COUNT)))

    def count_at(start: int) -> int:
        row = read_rows(file, [start], TRACE_HEADER_BYTES)
        return int(fields.TRACE_SAMPLE_COUNT.read(row, header.byte_order)[0])

    fitting: list[tuple[bool, _Framing]] = []
    for texts, extras_count, trailers in product(text_counts, extra_counts, trailer_counts):
        start = FILE_HEADER_BYTES + texts * TEXT_HEADER_BYTES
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
                fitting.append((confirmed, _Framing(start, header_size, count, trace_size, traces)))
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


def _interval_ms(header: FileHeader, traces: Bytes, findings: Findings) -> float:
    in_file = header.value(fields.FILE_INTERVAL)
    exact = header.value(fields.LONG_INTERVAL)
    if header.is_revision_2 and 1 <= exact <= 1e6 and (in_file == 0 or abs(exact - in_file) < 1):
        return exact / 1000
    in_traces = fields.TRACE_INTERVAL.read(traces, header.byte_order)
    stated = {in_file, *in_traces.tolist()} - {0.0}
    if len(stated) == 1 and min(stated) >= _SHORTEST_INTERVAL_US:
        return stated.pop() / 1000
    if len(stated) > 1:
        other = min(stated - {in_file})
        cause = f"the binary header has {in_file / 1000:g} ms and a trace {other / 1000:g} ms"
    elif stated:
        cause = f"the headers give {stated.pop():g} microseconds, too short for seismic"
    else:
        cause = "bytes 3217 and 117 are both zero"
    raise findings.error(
        f"the sample interval is in doubt: {cause}. Set sample_interval_ms under [seismic]."
    )


def _first_time_ms(
    traces: Bytes, byte_order: str, options: SegyOptions, findings: Findings
) -> float:
    if options.first_time_ms is not None:
        return float(options.first_time_ms)
    delays, scalars = (
        field.read(traces, byte_order) for field in (fields.DELAY, fields.TIME_SCALAR)
    )
    first = float(fields.delays_ms(delays, scalars).min())
    if delays[0] and abs(scalars[0]) > 1:
        action = "applied" if abs(scalars[0]) in fields.POWERS_OF_TEN else "ignored as junk"
        findings.note(
            f"the time scalar {scalars[0]:g} at byte 215 was {action}: the first sample is at "
            f"{first:g} ms. To change that, set first_time_ms under [seismic]."
        )
    return first
