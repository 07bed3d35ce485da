"""Where SEG-Y keeps things. Bytes count from 1, as in the standard."""

from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats
from thinres.io.segy.samples import Bytes, ibm_to_float, stored_type

TEXT_HEADER_BYTES = 3200
FILE_HEADER_BYTES = 3600
TRACE_HEADER_BYTES = 240
FIELD_TYPES = ("int32", "int16", "ieee", "ibm")


def type_size(number_format: str) -> int:
    """Bytes in one number of a sample format or field type."""
    return stored_type(number_format).itemsize


class Field(NamedTuple):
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

    def write(self, headers: Bytes, value: float) -> None:
        """Set it, big-endian, in each row of ``headers``."""
        headers[:, self.span].view(stored_type(self.type))[:] = value


FILE_INTERVAL = Field(3217, "uint16")
FILE_SAMPLE_COUNT = Field(3221, "uint16")
FORMAT_CODE = Field(3225, "int16")
MEASUREMENT_SYSTEM = Field(3255, "int16")
LONG_SAMPLE_COUNT = Field(3269)
LONG_INTERVAL = Field(3273, "ieee64")
REVISION = Field(3501, "uint16")
FIXED_LENGTH = Field(3503, "int16")
EXTENDED_TEXT_COUNT = Field(3505, "int16")
# Revision 2.0 gives this count four bytes and revision 2.1 two.
EXTRA_TRACE_HEADER_COUNTS = (Field(3507, "int16"), Field(3507))
TRAILER_COUNT = Field(3529)

CDP = Field(21)
TRACE_KIND = Field(29, "int16")
OFFSET = Field(37)
COORDINATE_SCALAR = Field(71, "int16")
COORDINATE_UNITS = Field(89, "int16")
DELAY = Field(109, "int16")
TRACE_SAMPLE_COUNT = Field(115, "uint16")
TRACE_INTERVAL = Field(117, "uint16")
TIME_SCALAR = Field(215, "int16")

DEAD_KINDS = (2, 3)
POWERS_OF_TEN = (1, 10, 100, 1000, 10000)


def scaled(values: Floats, scalars: Floats | float) -> Floats:
    """Apply SEG-Y scalars: negative divides, positive multiplies and zero means one."""
    size = np.where(scalars == 0, 1.0, np.abs(scalars))
    return np.where(np.less(scalars, 0), values / size, values * size)


def delays_ms(delays: Floats, scalars: Floats) -> Floats:
    """First-sample times. Old files hold junk for a scalar, so only powers of ten count."""
    return scaled(delays, np.where(np.isin(np.abs(scalars), POWERS_OF_TEN), scalars, 1))
