"""The overrides for everything that the readers of cubes would otherwise work out."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field


class SegyOptions(BaseModel):
    """The keys of ``[seismic]`` that say how to read a cube. None leaves the choice to the reader.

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

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    iline_byte: int | None = None
    xline_byte: int | None = None
    x_byte: int | None = None
    y_byte: int | None = None
    byte_order: str | None = None
    sample_format: str | int | None = None
    sample_interval_ms: Annotated[float, Field(gt=0)] | None = None
    first_time_ms: float | None = None
    coordinate_scalar: float | None = None
    xy_unit: Literal["m", "ft"] | None = None
    sample_count: Annotated[int, Field(gt=0)] | None = None
    line_number_type: str | None = None
    coordinate_type: str | None = None


NO_OVERRIDES = SegyOptions()
