"""The overrides for everything that the SEG-Y reader would otherwise work out."""

from dataclasses import dataclass

from thinres.arrays import METRES_PER_UNIT
from thinres.io.findings import Findings
from thinres.io.segy.fields import FIELD_TYPES, TRACE_HEADER_BYTES, type_size
from thinres.io.segy.samples import SAMPLE_FORMATS


@dataclass(frozen=True)
class SegyOptions:
    """The keys of ``[seismic]`` in the project file. None leaves the choice to the reader.

    Attributes
    ----------
    iline_byte, xline_byte, x_byte, y_byte
        First byte of each trace-header field, counting from 1. Give them in pairs.
    byte_order
        ``"big"`` or ``"little"``.
    sample_format
        ``"ibm"``, ``"ieee"``, ``"ieee64"``, ``"int8"`` to ``"int64"`` or ``"uint8"`` to
        ``"uint64"``, with ``"int24"`` among them; or the SEG-Y format code.
    sample_interval_ms, first_time_ms, sample_count
        The time axis of every trace.
    coordinate_scalar
        As in SEG-Y: negative divides, positive multiplies.
    xy_unit
        ``"m"`` or ``"ft"``.
    line_number_type, coordinate_type
        How those header fields are stored: ``"int32"``, ``"int16"``, ``"ieee"`` or ``"ibm"``.
    """

    iline_byte: int | None = None
    xline_byte: int | None = None
    x_byte: int | None = None
    y_byte: int | None = None
    byte_order: str | None = None
    sample_format: str | int | None = None
    sample_interval_ms: float | None = None
    first_time_ms: float | None = None
    coordinate_scalar: float | None = None
    xy_unit: str | None = None
    sample_count: int | None = None
    line_number_type: str | None = None
    coordinate_type: str | None = None

    def check(self, findings: Findings) -> None:
        """Refuse values that no file could have."""
        findings.check_choice("byte_order", self.byte_order, ("big", "little"))
        formats = [*SAMPLE_FORMATS.values(), *SAMPLE_FORMATS]
        findings.check_choice("sample_format", self.sample_format, formats)
        findings.check_choice("xy_unit", self.xy_unit, METRES_PER_UNIT)
        for first, second, type_key in (
            ("iline_byte", "xline_byte", "line_number_type"),
            ("x_byte", "y_byte", "coordinate_type"),
        ):
            findings.check_choice(type_key, getattr(self, type_key), FIELD_TYPES)
            pair = getattr(self, first), getattr(self, second)
            last = TRACE_HEADER_BYTES + 1 - type_size(getattr(self, type_key) or "int32")
            if pair != (None, None) and not all(byte and 1 <= byte <= last for byte in pair):
                raise findings.error(
                    f"set both {first} and {second} under [seismic], each from 1 to {last}."
                )
        for key in ("sample_interval_ms", "sample_count"):
            if getattr(self, key) is not None and not getattr(self, key) > 0:
                raise findings.error(f"{key} under [seismic] must be above zero.")


NO_OVERRIDES = SegyOptions()
