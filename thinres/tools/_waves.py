"""The full response of a stack of layers, and the wavelet attributes of traces."""

from dataclasses import dataclass

import numpy as np
import xarray
from numpy.typing import ArrayLike

from thinres.arrays import TWO_WAY_MS_PER_S
from thinres.errors import InputError
from thinres.physics import kennett
from thinres.seismic import attributes
from thinres.tools._arguments import count, physical, positive
from thinres.tools._labels import DEPTH_NAMES, LATERAL_NAMES, Array, Traces, together

WAVELET_REACH_PERIODS = 2.5
"""PyWavelets' fourth complex Gaussian is zero beyond this many periods from its centre."""
WAVELET_ORDER = 4
LONGEST_WINDOW = 2000
"""Samples. The transform is a matrix, whose memory grows as the square of this."""


@dataclass(frozen=True, eq=False, kw_only=True)
class SlopeAndIntercept:
    """What `wavelet_attributes` returns."""

    slope: Array
    intercept: Array


def kennett_response(
    vp_m_s: ArrayLike, density_kg_m3: ArrayLike, thickness_m: ArrayLike, *, frequency_hz: ArrayLike
) -> Array:
    """The reflection spectrum of layers at normal incidence, with every internal multiple.

    Parameters
    ----------
    vp_m_s, density_kg_m3, thickness_m
        Each ``(..., layers)``, top down; or one list of layers, or one number, for all stacks. A
        DataArray's layers are its dimension named like ``layer`` or ``depth``, or else its last.
        The first and last layers go on for ever, so there is no free surface. The first's
        thickness only delays the response, and the last's is not used. Layers of no thickness
        can pad a short stack.
    frequency_hz
        One frequency, or a list. Even spacing is faster.

    Returns
    -------
    Complex, ``(..., frequencies)``, and NaN for a stack that holds NaN. Time zero is the top of
    the first layer, and a downward increase in impedance is positive. The signs are NumPy's: for
    a trace, multiply by a wavelet's `numpy.fft.rfft` and take `numpy.fft.irfft`.

    Notes
    -----
    The recursion of Kennett (1983), as Geohorizons (June 2010) uses it. From the bottom up, with
    ``R`` the response below a layer's base, ``r`` the coefficient there and ``t`` the two-way
    time through the layer, the response at its top is::

        exp(-2 pi i f t) (r + R) / (1 + r R)

    Examples
    --------
    >>> vp, density = [2900, 3850, 5200], [2400, 2320, 2540]
    >>> print(f"{kennett_response(vp, density, [0, 10, 0], frequency_hz=30):.4f}")
    0.2318-0.1536j
    """
    logs, nodes = together(
        **_in_every_stack(vp_m_s=vp_m_s, density_kg_m3=density_kg_m3, thickness_m=thickness_m)
    )
    dimension = nodes.find({"layer", "bed", *DEPTH_NAMES}, LATERAL_NAMES, "vp_m_s")
    vp, density, thickness = (nodes.rows(log, dimension) for log in logs)
    if vp.shape[1] < 2:
        raise InputError("A reflection needs two or more layers, along a plain array's last axis.")
    depth = nodes.coordinate(dimension)
    if str(dimension).lower() in DEPTH_NAMES and depth is not None and depth[0] > depth[-1]:
        raise InputError(f"Coordinate {dimension} falls. Sort the layers from the top down.")
    if (thickness[:, :-1] < 0).any() or np.isinf(thickness[:, :-1]).any():
        raise InputError("thickness_m must be finite and not negative. The first may be zero.")
    frequency = physical(frequency_hz, "frequency_hz")
    if frequency.ndim > 1 or not np.isfinite(frequency).all():
        raise InputError("frequency_hz must be one frequency or a list of them, with no NaN.")
    time_ms = TWO_WAY_MS_PER_S * thickness / vp
    response = kennett.kennett_response(vp * density, time_ms, frequency.ravel())
    last = {"frequency_hz": frequency} if frequency.ndim else {}
    return nodes.without(dimension).label(response, "response", "", **last)


def _in_every_stack(**given: ArrayLike) -> dict[str, ArrayLike]:
    """Plain arrays, with any that has one value for each layer repeated for every stack."""
    if any(isinstance(each, xarray.DataArray) for each in given.values()):
        return given
    logs = {name: physical(values, name) for name, values in given.items()}
    shape = max((log.shape for log in logs.values()), key=len)
    return {
        name: np.broadcast_to(log, shape) if log.shape == shape[-1:] else log
        for name, log in logs.items()
    }


def wavelet_attributes(
    traces: ArrayLike,
    *,
    frequency_range_hz: tuple[float, float],
    time_ms: ArrayLike | None = None,
    centre_ms: ArrayLike | None = None,
    length_ms: float | None = None,
    scale_count: int = 6,
) -> SlopeAndIntercept:
    """The slope and intercept of each trace's wavelet variance against scale.

    Parameters
    ----------
    traces
        ``(..., samples)``. A DataArray's time is its dimension named like ``time``, ``twt`` or
        ``samples``, or else its last.
    frequency_range_hz
        The centre frequencies of the longest and the shortest wavelet. Keep them within the
        seismic's band.
    time_ms
        Each sample's two-way time, evenly rising. A DataArray's coordinate serves.
    centre_ms, length_ms
        The window over which the variance is taken: its middle, as one time or one for each
        trace, and its length. Both are rounded to samples, and the trace around it still feeds
        the wavelets. By default, the whole trace, of up to 2,000 samples.
    scale_count
        The wavelets, evenly spaced in log scale.

    Returns
    -------
    slope, intercept
        One for each trace. NaN where the window leaves the trace, or it is dead or holds NaN
        within the wavelets' reach. Polarity changes neither. Doubling the amplitudes adds two to
        the intercept, so data and synthetics must share one scale.

    Notes
    -----
    After Geohorizons (June 2010). With ``W`` the transform by a fourth-order complex Gaussian at
    the scale ``a``, as an integral over ms, and ``a0`` the middle scale, they fit the line::

        log2(variance over time of |W|) = intercept + slope log2(a / a0)

    How they follow net-to-gross depends on the layering: learn that from synthetics.

    Examples
    --------
    >>> time = np.arange(0.0, 400.0, 2.0)
    >>> trace = np.random.default_rng(0).normal(size=200)
    >>> found = wavelet_attributes([trace, -2 * trace], time_ms=time, frequency_range_hz=(15, 50))
    >>> np.diff(found.intercept).round(3)
    array([2.])
    """
    seismic = Traces.of(traces, time_ms, "traces")
    interval_ms, sample_count = seismic.interval_ms, len(seismic.time_ms)
    band = physical(frequency_range_hz, "frequency_range_hz")
    if band.shape != (2,) or not band[0] >= 1:
        raise InputError("frequency_range_hz must be two frequencies from 1 Hz up, as (15, 50).")
    if (centre_ms is None) != (length_ms is None):
        raise InputError("Give both centre_ms and length_ms, or neither for the whole trace.")
    first, inside = np.zeros(len(seismic.rows), int), np.ones(len(seismic.rows), bool)
    length, margin = sample_count, 0
    if centre_ms is not None:
        half = round(positive(length_ms, "length_ms") / 2 / interval_ms)
        delay_ms = seismic.map.horizon(centre_ms, "centre_ms") - seismic.time_ms[0]
        middle = np.rint(delay_ms / interval_ms)
        inside = (middle >= half) & (middle + half < sample_count)
        if not inside.any():
            raise InputError(
                f"No window lies within the traces' {seismic.time_ms[0]:g} to "
                f"{seismic.time_ms[-1]:g} ms. Give centre_ms and length_ms in two-way ms."
            )
        margin = int(np.ceil(WAVELET_REACH_PERIODS * 1000 / band[0] / interval_ms)) + 1
        first = np.where(inside, middle, 0).astype(int) - half - margin
        length = 2 * (half + margin) + 1
    if length > LONGEST_WINDOW:
        raise InputError(
            f"The window and the wavelets span {length} samples, over the limit of "
            f"{LONGEST_WINDOW}. Choose a shorter one with centre_ms and length_ms, or resample."
        )
    transform = attributes.design_transform(
        length,
        interval_ms,
        (band[0], band[1]),
        central=slice(margin, length - margin),
        scale_count=count(scale_count, "scale_count", least=2),
        order=WAVELET_ORDER,
    )
    found = np.full((2, len(inside)), np.nan)
    for part in seismic.parts(inside, length):
        samples = first[part, None] + np.arange(length)
        recorded = (samples >= 0) & (samples < sample_count)
        windows = np.where(recorded, seismic.windows(part, first[part], length), 0)
        found[:, part] = attributes.wavelet_attributes(windows, transform)
    label = seismic.map.label
    return SlopeAndIntercept(slope=label(found[0], "slope"), intercept=label(found[1], "intercept"))
