"""A smooth stretch of a well's times, kept only if wrong traces gain less from the same freedom."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from thinres.arrays import Floats, running_integral
from thinres.physics.wavelets import Wavelet
from thinres.ties.tie import (
    GREATEST_CORRELATION,
    LOG_INTERVAL_MS,
    TieWindow,
    independent_samples,
    tie_evidence,
)
from thinres.wells.records import StretchTrial

KNOT_SPACING_MS = 120.0
"""The velocity change is linear between knots: several cycles apart, so no one loop is fitted."""
WRONG_TRACES = 19
"""A stretch that is no better than theirs beats them all one time in twenty."""
BOUND_IN_DEVIATIONS = 1.5
"""The prior on each knot's velocity change puts the bound this many deviations from zero."""
TRIAL_GRADIENTS = np.linspace(-1, 1, 9)
TRIAL_SHIFT_STEP_MS = 1.0
"""The search starts from the best of these even stretches, as shares of the bound, and shifts."""


@dataclass(frozen=True, eq=False)
class Stretch:
    """``delay_ms`` has a mean of zero, and is added to the well's times ``well_time_ms``."""

    well_time_ms: Floats
    delay_ms: Floats
    trial: StretchTrial

    def apply(self, time_ms: Floats) -> Floats:
        """A well's times, stretched. Beyond the tie's window they move as its ends do."""
        return time_ms + np.interp(time_ms, self.well_time_ms, self.delay_ms)


def _unit(values: Floats) -> Floats:
    centred = values - values.mean(axis=-1, keepdims=True)
    return centred / (np.linalg.norm(centred, axis=-1, keepdims=True) + 1e-300)


class _Warping:
    """A synthetic under any delay. Parameters are the shift, then each knot's share of the bound.

    The delay's gradient in seismic time is minus the relative change of velocity.
    """

    def __init__(self, window: TieWindow, wavelet: Wavelet, bound: float) -> None:
        time = self.time = window.time
        count = max(round(np.ptp(time) / KNOT_SPACING_MS), 1) + 1
        knots = np.linspace(time[0], time[-1], count)
        tents = bound * np.array([np.interp(time, knots, row) for row in np.eye(count)])
        ramps = running_integral(tents, time)
        ramps -= ramps.mean(axis=1, keepdims=True)
        self.basis = np.vstack([np.ones(len(time)), ramps])
        self.fine_time, self.fine = window.fine_synthetic(wavelet)
        self.slope = np.gradient(self.fine, LOG_INTERVAL_MS)
        self.samples = independent_samples(window, wavelet)
        reach = window.max_shift_ms
        self.bounds = [(-reach, reach)] + [(-1.0, 1.0)] * count
        shifts = np.linspace(-reach, reach, 2 * round(reach / TRIAL_SHIFT_STEP_MS) + 1)
        self.starts = np.array([[at] + [each] * count for each in TRIAL_GRADIENTS for at in shifts])
        self.trials = _unit(self.synthetic(self.starts))

    def synthetic(self, parameters: Floats) -> Floats:
        return np.interp(self.time - parameters @ self.basis, self.fine_time, self.fine)

    def _cost(self, parameters: Floats, trace: Floats) -> tuple[float, Floats]:
        """Minus the log posterior, and its gradient. ``trace`` is centred, and of unit length."""
        synthetic = self.synthetic(parameters)
        unit, size = _unit(synthetic), synthetic.std() * np.sqrt(len(trace)) + 1e-300
        correlation = float(np.clip(unit @ trace, 0, GREATEST_CORRELATION))
        slope = np.interp(self.time - parameters @ self.basis, self.fine_time, self.slope)
        rise = -self.basis @ (slope * (trace - correlation * unit)) / size
        pull = BOUND_IN_DEVIATIONS**2 * np.append(0, parameters[1:])
        cost = pull @ parameters / 2 - tie_evidence(correlation, self.samples)
        return float(cost), pull - self.samples * correlation / (1 - correlation**2) * rise

    def fit(self, trace: Floats) -> tuple[float, float, Floats]:
        """The correlation with a shift alone, that with a stretch too, and its parameters."""
        trace = _unit(trace)
        scores = self.trials @ trace
        level = int(np.argmax(np.where(self.starts[:, 1] == 0, scores, -1)))

        def refined(start: int, bounds: list[tuple[float, float]]) -> Floats:
            return minimize(self._cost, self.starts[start], (trace,), jac=True, bounds=bounds).x

        rigid = refined(level, self.bounds[:1] + [(0.0, 0.0)] * (len(self.bounds) - 1))
        found = [refined(start, self.bounds) for start in sorted({level, int(scores.argmax())})]
        best = min(found, key=lambda each: self._cost(each, trace)[0])
        before, after = _unit(self.synthetic(np.array([rigid, best]))) @ trace
        return float(before), float(after), best


def _wrong_traces(trace: Floats) -> list[Floats]:
    """The trace backwards, turned round by even steps: its spectrum without its geology."""
    steps = np.linspace(0, len(trace), WRONG_TRACES, endpoint=False).astype(int)
    return [(-1) ** number * np.roll(trace[::-1], step) for number, step in enumerate(steps)]


def find_stretch(window: TieWindow, wavelet: Wavelet, bound_percent: float) -> Stretch:
    """The stretch that ties a well best while changing no velocity by more than a bound.

    It is to be applied if it both reaches and gains more than it does on every wrong trace.
    """
    warping = _Warping(window, wavelet, bound_percent / 100)
    before, after, parameters = warping.fit(window.trace)
    wrong = np.array([warping.fit(each)[:2] for each in _wrong_traces(window.trace)])
    gains = np.diff(tie_evidence(np.vstack([(before, after), wrong]), warping.samples), axis=1)
    delay = parameters @ warping.basis
    change = -bound_percent * parameters[1:]
    trial = StretchTrial(
        applied=bool(gains[0, 0] > gains[1:].max() and after > wrong[:, 1].max()),
        correlation_before=before,
        correlation_after=after,
        wrong_trace_correlation=float(wrong[:, 1].max()),
        velocity_change_percent=(float(change.min()), float(change.max())),
        largest_ms=float(np.abs(delay - parameters[0]).max()),
    )
    return Stretch(window.time - delay, delay - parameters[0], trial)
