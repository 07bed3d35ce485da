"""What is known of a well before any conditioning, in metres, two-way ms and SI units."""

from dataclasses import dataclass

from thinres.arrays import Floats


@dataclass(frozen=True, eq=False)
class Logs:
    """Curves on ascending measured depth. A curve that the well lacks is None.

    ``vp`` and ``vs`` are m/s, ``density`` kg/m3 and ``gamma_ray`` API; the rest are fractions.
    """

    measured_depth: Floats
    vp: Floats | None = None
    vs: Floats | None = None
    density: Floats | None = None
    gamma_ray: Floats | None = None
    vshale: Floats | None = None
    porosity: Floats | None = None
    water_saturation: Floats | None = None


@dataclass(frozen=True, eq=False)
class Checkshots:
    """Two-way time in ms against ascending depth in metres.

    ``depth_kind`` is one of `thinres.wells.depths.DEPTH_KINDS`, all positive down.
    """

    depth: Floats
    time: Floats
    depth_kind: str = "md"


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A well path at ascending measured depths, in metres.

    ``vertical_depth`` is positive down from the well's datum; ``east`` and ``north`` are offsets
    from the well head.
    """

    measured_depth: Floats
    vertical_depth: Floats
    east: Floats
    north: Floats


@dataclass(frozen=True)
class Suspect:
    """A stretch of one of the `Logs` that is no measurement, between two measured depths."""

    curve: str
    cause: str
    top_m: float
    base_m: float


@dataclass(frozen=True)
class WellChoices:
    """The user's own shift and tie window, and what the well is used for."""

    shift_ms: float | None = None
    window_ms: tuple[float, float] | None = None
    for_tie: bool = True
    for_net_pay: bool = True


@dataclass(frozen=True)
class StretchTrial:
    """What a stretch did for one well's tie, and what it does for wrong traces.

    Attributes
    ----------
    velocity_change_percent
        The least and greatest that it implies; positive is faster than the time-depth relation.
    largest_ms
        The most that it moves any time, beyond the bulk shift.
    wrong_trace_correlation
        The best that a shift and a stretch reach on any wrong trace.
    """

    applied: bool
    correlation_before: float
    correlation_after: float
    wrong_trace_correlation: float
    velocity_change_percent: tuple[float, float]
    largest_ms: float
