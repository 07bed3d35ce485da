"""Where SEG-Y keeps things, by segyio's definitions. Bytes count from 1, as in the standard."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from segyio import BinField, TraceField

from thinres.arrays import Floats
from thinres.io.segy.samples import Bytes, ibm_to_float, stored_type

TEXT_HEADER_BYTES = 3200
FILE_HEADER_BYTES = 3600
TRACE_HEADER_BYTES = 240
FIELD_TYPES = ("int32", "int16", "ieee", "ibm")


def type_size(number_format: str) -> int:
    """Bytes in one number of a sample format or field type."""
    return stored_type(number_format).itemsize


class HeaderField(NamedTuple):
    """One number in a header."""

    byte: int
    type: str = "int32"

    @property
    def span(self) -> slice:
        return slice(self.byte - 1, self.byte - 1 + type_size(self.type))

    def read(self, headers: Bytes, byte_order: str) -> Floats:
        """Its value, as float64, in each row of ``headers``; zero where that is not finite."""
        stored = headers[:, self.span].view(stored_type(self.type, byte_order))[:, 0]
        if self.type == "ibm":
            return ibm_to_float(stored)
        if stored.dtype.kind == "f":
            stored = np.where(np.isfinite(stored), stored, 0)
        return stored.astype(np.float64)

    def write(self, headers: Bytes, value: ArrayLike) -> None:
        """Set it, big-endian, in the rows of ``headers``: to one value, or one for each."""
        headers[:, self.span].view(stored_type(self.type))[:, 0] = value


_TRACE_FIELD_BYTES = {int(field) for field in TraceField.enums()}
TRACE_WORD_BYTES = sorted(byte for byte in _TRACE_FIELD_BYTES if byte + 2 not in _TRACE_FIELD_BYTES)
"""First bytes of the trace header's four-byte fields. The others have two."""

TRACES_PER_ENSEMBLE = HeaderField(BinField.Traces, "int16")
FILE_INTERVAL = HeaderField(BinField.Interval, "uint16")
FILE_SAMPLE_COUNT = HeaderField(BinField.Samples, "uint16")
FORMAT_CODE = HeaderField(BinField.Format, "int16")
FOLD = HeaderField(BinField.EnsembleFold, "int16")
SORTING = HeaderField(BinField.SortingCode, "int16")
MEASUREMENT_SYSTEM = HeaderField(BinField.MeasurementSystem, "int16")
REVISION = HeaderField(BinField.SEGYRevision, "uint16")
FIXED_LENGTH = HeaderField(BinField.TraceFlag, "int16")
EXTENDED_TEXT_COUNT = HeaderField(BinField.ExtendedHeaders, "int16")
LONG_SAMPLE_COUNT = HeaderField(BinField.ExtSamples)
# segyio does not name these fields of revision 2.
LONG_INTERVAL = HeaderField(3273, "ieee64")
TRAILER_COUNT = HeaderField(3529)
# Revision 2.0 gives this count four bytes and revision 2.1 two.
EXTRA_TRACE_HEADER_COUNTS = (HeaderField(3507, "int16"), HeaderField(3507))

SEQUENCE_IN_LINE = HeaderField(TraceField.TRACE_SEQUENCE_LINE)
SEQUENCE_IN_FILE = HeaderField(TraceField.TRACE_SEQUENCE_FILE)
RECORD_NUMBER = HeaderField(TraceField.FieldRecord)
CDP = HeaderField(TraceField.CDP)
TRACE_KIND = HeaderField(TraceField.TraceIdentificationCode, "int16")
OFFSET = HeaderField(TraceField.offset)
COORDINATE_SCALAR = HeaderField(TraceField.SourceGroupScalar, "int16")
SOURCE_X, SOURCE_Y = HeaderField(TraceField.SourceX), HeaderField(TraceField.SourceY)
COORDINATE_UNITS = HeaderField(TraceField.CoordinateUnits, "int16")
DELAY = HeaderField(TraceField.DelayRecordingTime, "int16")
TRACE_SAMPLE_COUNT = HeaderField(TraceField.TRACE_SAMPLE_COUNT, "uint16")
TRACE_INTERVAL = HeaderField(TraceField.TRACE_SAMPLE_INTERVAL, "uint16")
CDP_X, CDP_Y = HeaderField(TraceField.CDP_X), HeaderField(TraceField.CDP_Y)
INLINE, CROSSLINE = HeaderField(TraceField.INLINE_3D), HeaderField(TraceField.CROSSLINE_3D)
TIME_SCALAR = HeaderField(TraceField.ScalarTraceHeader, "int16")

# The standard's codes.
REVISION_1 = 0x0100
LIVE, DEAD, DUMMY = 1, 2, 3
DEAD_KINDS = (DEAD, DUMMY)
MEASUREMENT_CODES = {"m": 1, "ft": 2}
POWERS_OF_TEN = (1, 10, 100, 1000, 10000)


def scaled(values: Floats, scalars: Floats | float) -> Floats:
    """Apply SEG-Y scalars: negative divides, positive multiplies and zero means one."""
    size = np.where(scalars == 0, 1.0, np.abs(scalars))
    return np.where(np.less(scalars, 0), values / size, values * size)


def delays_ms(delays: Floats, scalars: Floats) -> Floats:
    """First-sample times. Old files hold junk for a scalar, so only powers of ten count."""
    return scaled(delays, np.where(np.isin(np.abs(scalars), POWERS_OF_TEN), scalars, 1))
