"""What decides the wavelet's phase besides the fit, and why the best correlation can lose."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats

EXPECTED_SHIFT_MS = 8.0
"""Checkshots usually come this near the seismic, unless the user allows for much more."""
ZERO_PHASE_ODDS, ZERO_PHASE_SD_DEG = 2, 20
"""The odds that zero phase has over any other, and how near to it processing comes."""


def shift_log_prior(shifts_ms: Floats, max_shift_ms: float) -> Floats:
    """Student's law with three degrees of freedom: most shifts are small, and a few are not."""
    expected = max(EXPECTED_SHIFT_MS, max_shift_ms / 3)
    return -2 * np.log1p((shifts_ms / expected) ** 2 / 3)


def phase_log_prior(phases_deg: Floats) -> Floats:
    """Processors aim at zero phase of either polarity, and often come near it."""
    from_zero = np.abs((phases_deg + 90) % 180 - 90)
    return np.log(1 + ZERO_PHASE_ODDS * np.exp(-0.5 * (from_zero / ZERO_PHASE_SD_DEG) ** 2))


class Ground(Enum):
    """The three terms of a phase's log probability."""

    FIT = 0
    SMALLER_SHIFTS = 1
    NEARER_ZERO_PHASE = 2


class PhaseTrial(NamedTuple):
    """The wells' mean correlation at one phase, and the mean size of the shifts that it needs."""

    phase_deg: float
    correlation: float
    shift_ms: float


class PhaseChoice(NamedTuple):
    """The phase used, the best-correlating one, and the term that most favours the former."""

    used: PhaseTrial
    best_correlating: PhaseTrial
    ground: Ground


def explain_choice(
    used_deg: float, phases_deg: Floats, scans: Floats, curve: Floats, max_shift_ms: float
) -> PhaseChoice:
    """``scans`` is ``(3, wells, phases)``, from `scan_phases`; ``curve`` is their mean fit."""
    pair = [np.abs((phases_deg - used_deg + 180) % 360 - 180).argmin(), curve.argmax()]
    scores, shifts, _ = scans[:, :, pair]
    of_shifts = shift_log_prior(shifts, max_shift_ms).sum(axis=0)
    terms = np.array([scores.sum(axis=0) - of_shifts, of_shifts, phase_log_prior(phases_deg[pair])])
    trials = np.column_stack([phases_deg[pair], curve[pair], np.abs(shifts).mean(axis=0)])
    used, best = (PhaseTrial(*row) for row in trials.tolist())
    return PhaseChoice(used, best, Ground(int(np.argmax(terms[:, 0] - terms[:, 1]))))
