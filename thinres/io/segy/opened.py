"""Files open in segyio: those that users hand in, and those that thinres has just written."""

from pathlib import Path
from threading import Lock

import segyio

from thinres.errors import InputError, ThinresError
from thinres.io.segy import fields
from thinres.io.segy.volume import SegyVolume, open_segy
from thinres.io.seismic_options import NO_OVERRIDES, SegyOptions

_OPENING = Lock()
"""segyio imports its extension as it first opens a file. A second thread can find it half done."""


def _source(file: segyio.SegyFile, options: SegyOptions) -> tuple[Path, SegyOptions]:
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
        byte_order = "big" if file.endian in ("big", "msb") else "little"
        options = options.model_copy(update={"byte_order": byte_order})
    is_default = line_bytes == (fields.INLINE.byte, fields.CROSSLINE.byte)
    if options.iline_byte is None and not (is_default and file.unstructured):
        is_short = [byte not in fields.TRACE_WORD_BYTES for byte in line_bytes]
        if any(is_short) and not all(is_short):
            raise InputError(
                f"{path}: it was opened with line numbers of two sizes, at bytes {line_bytes[0]} "
                f"and {line_bytes[1]}. Export it with both in four bytes."
            )
        lines = {"iline_byte": line_bytes[0], "xline_byte": line_bytes[1]}
        kind = {"line_number_type": "int16" if all(is_short) else "int32"}
        options = options.model_copy(update=lines | kind)
    return path, options


def volume_from_segyio(file: segyio.SegyFile, options: SegyOptions = NO_OVERRIDES) -> SegyVolume:
    """:func:`open_segy` on an open file, with its byte order and its line numbers' bytes.

    Samples are read from its path, block by block, so it may be closed afterwards.
    """
    volume = open_segy(*_source(file, options))
    if volume.layout.trace_count != file.tracecount:
        raise InputError(
            f"{volume.layout.path}: it holds {volume.layout.trace_count} traces, but the open file "
            f"has {file.tracecount}. Open it again, by its full path."
        )
    return volume


def check_written(path: Path, trace_count: int, sample_count: int) -> None:
    """Refuse a cube, before it takes its final name, unless segyio finds these traces in it."""
    try:
        with _OPENING, segyio.open(path, ignore_geometry=True) as file:
            found = f"{file.tracecount} traces of {len(file.trace[-1])} samples"
    except (OSError, RuntimeError, UnicodeError) as error:
        if isinstance(error, FileNotFoundError | UnicodeError) and path.is_file():
            return  # segyio cannot spell every path that Python can.
        found = f"no cube ({error})"
    if found != f"{trace_count} traces of {sample_count} samples":
        raise ThinresError(
            f"{path}: {trace_count} traces of {sample_count} samples were written, but segyio "
            f"finds {found}. Check the disk, and run again."
        )
