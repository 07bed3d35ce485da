"""SEG-Y files that the user has already opened with segyio."""

from dataclasses import replace
from pathlib import Path

import segyio

from thinres.errors import InputError
from thinres.io.segy.options import NO_OVERRIDES, SegyOptions
from thinres.io.segy.volume import SegyVolume, open_segy

_FIELD_BYTES = {int(field) for field in segyio.TraceField.enums()}


def segyio_source(
    file: segyio.SegyFile, options: SegyOptions = NO_OVERRIDES
) -> tuple[Path, SegyOptions]:
    """The path of an open file, and the options that read it as it was opened.

    What ``options`` sets comes first. Bytes 189 and 193 are segyio's defaults, so they count only
    if it found a grid there; if not, the line numbers are searched for as in any file.
    """
    # segyio has no public names for the path and the bytes that it was given.
    path, line_bytes = Path(file._filename).absolute(), (file._il, file._xl)
    if not file.readonly:
        try:
            file.flush()
        except OSError as error:
            raise InputError(f"{path}: segyio has closed it. Give its path instead.") from error
    if options.byte_order is None:
        options = replace(options, byte_order="big" if file.endian in ("big", "msb") else "little")
    is_default = line_bytes == (segyio.TraceField.INLINE_3D, segyio.TraceField.CROSSLINE_3D)
    if options.iline_byte is None and not (is_default and file.unstructured):
        is_short = [byte + 2 in _FIELD_BYTES for byte in line_bytes]
        if any(is_short) and not all(is_short):
            raise InputError(
                f"{path}: it was opened with line numbers of two sizes, at bytes {line_bytes[0]} "
                f"and {line_bytes[1]}. Export it with both in four bytes."
            )
        options = replace(
            options,
            iline_byte=line_bytes[0],
            xline_byte=line_bytes[1],
            line_number_type="int16" if all(is_short) else "int32",
        )
    return path, options


def volume_from_segyio(file: segyio.SegyFile, options: SegyOptions = NO_OVERRIDES) -> SegyVolume:
    """:func:`open_segy` on an open file, with its byte order and its line numbers' bytes.

    Samples are read from its path, block by block, so it may be closed afterwards.
    """
    volume = open_segy(*segyio_source(file, options))
    if volume.layout.trace_count != file.tracecount:
        raise InputError(
            f"{volume.layout.path}: it holds {volume.layout.trace_count} traces, but the open file "
            f"has {file.tracecount}. Open it again, by its full path."
        )
    return volume
