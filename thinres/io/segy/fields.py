"""Where SEG-Y keeps things, by segyio's definitions. Bytes count from 1, as in the standard."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from segyio import BinField, TraceField

from thinres.arrays import Floats
from thinres.io.segy.samples import THREE_BYTE_FORMATS, Bytes, ibm_to_float, stored_type

TEXT_HEADER_BYTES = 3200
FILE_HEADER_BYTES = 3600
TRACE_HEADER_BYTES = 240
FIELD_TYPES = ("int32", "int16", "ieee", "ibm")


def type_size(number_format: str) -> int:
    """Bytes in one number of a sample format or field type."""
    return 3 if number_format in THREE_BYTE_FORMATS else stored_type(number_format).itemsize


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
AMPLITUDE_RECOVERY = HeaderField(BinField.AmplitudeRecovery, "int16")
MEASUREMENT_SYSTEM = HeaderField(BinField.MeasurementSystem, "int16")
REVISION = HeaderField(BinField.SEGYRevision, "uint16")
FIXED_LENGTH = HeaderField(BinField.TraceFlag, "int16")
EXTENDED_TEXT_COUNT = HeaderField(BinField.ExtendedHeaders, "int16")
LONG_SAMPLE_COUNT = HeaderField(BinField.ExtSamples)
# segyio does not name these fields of revision 2.
LONG_INTERVAL = HeaderField(3273, "ieee64")
FIRST_TRACE_OFFSET = HeaderField(3521, "uint64")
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
GROUP_X, GROUP_Y = HeaderField(TraceField.GroupX), HeaderField(TraceField.GroupY)
COORDINATE_UNITS = HeaderField(TraceField.CoordinateUnits, "int16")
LAG = HeaderField(TraceField.LagTimeA, "int16")
DELAY = HeaderField(TraceField.DelayRecordingTime, "int16")
TRACE_SAMPLE_COUNT = HeaderField(TraceField.TRACE_SAMPLE_COUNT, "uint16")
TRACE_INTERVAL = HeaderField(TraceField.TRACE_SAMPLE_INTERVAL, "uint16")
WEIGHT = HeaderField(TraceField.TraceWeightingFactor, "int16")
CDP_X, CDP_Y = HeaderField(TraceField.CDP_X), HeaderField(TraceField.CDP_Y)
INLINE, CROSSLINE = HeaderField(TraceField.INLINE_3D), HeaderField(TraceField.CROSSLINE_3D)
TIME_SCALAR = HeaderField(TraceField.ScalarTraceHeader, "int16")
# Revision 2's first extension follows the trace header: the CDP's position, then the source's.
EXTENSION_POSITIONS = tuple(
    (HeaderField(byte, "ieee64"), HeaderField(byte + 8, "ieee64"))
    for byte in (TRACE_HEADER_BYTES + 161, TRACE_HEADER_BYTES + 97)
)
EXTENSION_NAME = slice(2 * TRACE_HEADER_BYTES - 8, 2 * TRACE_HEADER_BYTES)

# The standard's codes.
REVISION_1 = 0x0100
LIVE, DEAD, IN_DEPTH = 1, 2, 25
DEAD_KINDS = tuple(range(DEAD, 11))
"""Dead and dummy traces, and auxiliary ones such as time breaks and source signatures."""
RECOVERED_BY_AGC = 3
LENGTHS = 1
MEASUREMENT_CODES = {"m": 1, "ft": 2}
POWERS_OF_TEN = (1, 10, 100, 1000, 10000)


def scaled(values: Floats, scalars: Floats | float) -> Floats:
    """Apply SEG-Y scalars: negative divides, positive multiplies and zero means one."""
    size = np.where(scalars == 0, 1.0, np.abs(scalars))
    return np.where(np.less(scalars, 0), values / size, values * size)


def delays_ms(delays: Floats, scalars: Floats) -> Floats:
    """First-sample times. Old files hold junk for a scalar, so only powers of ten count."""
    return scaled(delays, np.where(np.isin(np.abs(scalars), POWERS_OF_TEN), scalars, 1))


def stored_delays(times_ms: Floats | float) -> tuple[Floats, int] | None:
    """The 16-bit delays, and one time scalar, that give first-sample times exactly; if any do."""
    for scalar, factor in ((1, 1), (-10, 10), (-100, 100), (-1000, 1000), (10, 0.1)):
        delays = np.rint(np.multiply(times_ms, factor))
        if np.all((np.abs(delays) < 2**15) & (np.abs(delays / factor - times_ms) < 1e-4)):
            return delays, scalar
    return None


def write_start(headers: Bytes, delays: Floats | int, scalar: int) -> None:
    """Set the first sample's time. Some programs read it from byte 105 alone, negated."""
    DELAY.write(headers, delays)
    LAG.write(headers, np.negative(delays))
    TIME_SCALAR.write(headers, scalar)


def coordinate_divisor(reach: float) -> int | None:
    """The finest division of coordinates up to ``reach`` that four bytes hold; if any."""
    return next((factor for factor in (100, 10, 1) if reach * factor < 2**31 - 1), None)
