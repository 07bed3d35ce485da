"""Grid searches that bring the inversion near the right cycle before any gradient is used."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from thinres.arrays import Floats
from thinres.errors import InputError
from thinres.thin_bed.model import BedModel, Parameter, bed_time_ms
from thinres.thin_bed.records import BedTraces, WellControl

_NEIGHBOURS = 9
_STEPS_PER_PERIOD = 40


class WellFit(NamedTuple):
    """The wavelet that best turns the wells' beds into the traces around them.

    Attributes
    ----------
    scale
        Trace units for a reflection coefficient of one.
    offset_ms
        The time of the bed's top after the horizon.
    correlation
        Between those traces and their synthetics.
    """

    model: BedModel
    scale: float
    phase_deg: float
    offset_ms: float
    correlation: float


def fit_at_wells(
    traces: BedTraces, wells: list[WellControl], model: BedModel, phase_deg: float | None
) -> WellFit:
    """Search the phase, unless it is given, and each well's top within 0.6 periods of the horizon.

    This needs no long log and no time-depth relation: the bed is the only reflector.
    """
    phases = np.arange(-180.0, 180, 5) if phase_deg is None else np.array([phase_deg])
    mixture = np.column_stack([np.cos(np.radians(phases)), np.sin(np.radians(phases))])
    shifts = model.period_ms * np.arange(-0.6, 0.601, 1 / _STEPS_PER_PERIOD)
    best = np.empty((len(wells), 3, len(phases)))
    energy = 0.0
    for index, well in enumerate(wells):
        distance = np.abs(traces.nodes - traces.nodes[well.trace]).max(axis=1)
        near = traces.take(np.flatnonzero(distance <= 1))
        energy += np.square(near.windows, dtype=float).sum()
        tops = np.add.outer(shifts, near.horizon_ms).ravel()
        parts = [model.predict(model.start(tops, well.thickness_m, angle)) for angle in (0, 90)]
        synthetics = (mixture @ np.reshape(parts, (2, -1))).reshape(len(phases), len(shifts), -1)
        products = synthetics @ (near.windows @ model.basis).ravel()
        powers = (synthetics**2).sum(axis=2)
        chosen = np.arange(len(phases)), (products / np.sqrt(powers + 1e-30)).argmax(axis=1)
        best[index] = products[chosen], powers[chosen], shifts[chosen[1]]
    product, power, shift = best.mean(axis=0)
    if not product.max() > 0:
        raise InputError(
            "The bed at the wells gives no reflection that matches the seismic. Check each well's "
            "position, top and base, and that the logs show a contrast there."
        )
    correlation = product / np.sqrt(power * energy / len(wells))
    at = correlation.argmax()
    scale = product[at] / power[at]
    return WellFit(model, *map(float, (scale, phases[at], shift[at], correlation[at])))


def search_beds(traces: BedTraces, fit: WellFit, thickest_m: float) -> Floats:
    """Starting parameters: each trace's best top and thickness, median-filtered laterally."""
    model = fit.model
    step_ms = model.period_ms / _STEPS_PER_PERIOD
    expected = traces.horizon_ms + fit.offset_ms
    reach = model.period_ms / 2
    top, thickness = (
        grid.ravel()
        for grid in np.meshgrid(
            np.arange(expected.min() - reach, expected.max() + reach, step_ms),
            np.arange(0, thickest_m, step_ms * model.prior.metres_per_ms),
        )
    )
    candidates = model.start(top, thickness, fit.phase_deg)
    synthetics = model.predict(candidates)
    powers = (synthetics**2).sum(axis=1)
    best = np.empty(len(traces), dtype=int)
    for part in np.array_split(np.arange(len(traces)), len(traces) // 500 + 1):
        data = traces.windows[part] @ model.basis / fit.scale
        misfit = (data**2).sum(axis=1, keepdims=True) - 2 * data @ synthetics.T + powers
        # A window holds about six independent samples of noise in the wavelet's band.
        noise = misfit.min(axis=1, keepdims=True) / 6 + 1e-6 * powers.max()
        best[part] = (misfit / noise + ((top - expected[part, None]) / (reach / 3)) ** 2).argmin(1)

    nearest = range(1, min(_NEIGHBOURS, len(traces)) + 1)
    around = KDTree(traces.nodes).query(traces.nodes, nearest)[1]
    middle = top[best] + bed_time_ms(candidates[best]) / 2 - expected
    parameters = model.start(
        expected + np.median(middle[around], axis=1),
        np.median(thickness[best][around], axis=1),
        fit.phase_deg,
    )
    parameters[:, Parameter.PICK] = 0.5
    return parameters
