"""An imagined interpreter, who picks pseudo-wells as the survey's own horizons were picked."""

from typing import NamedTuple

import numpy as np
from scipy import fft

from thinres.arrays import Complexes, Floats
from thinres.compiling import compiled
from thinres.physics.spectra import edge_taper
from thinres.seismic.blocks import TraceBlock
from thinres.seismic.waveforms import resample
from thinres.simulation.traits import Traits

OFFSET_SD_MS, OFFSET_PRIOR_WELLS = 4.0, 2
"""How far a horizon strays from the wells' markers before they say, and at how many's weight."""
GUIDE_SD_MS = 2.5
"""The error of the interpreter's first idea of where a marker is."""
REACH_PERIODS = 0.25, 0.85
"""From the least to the most that an interpreter looks from there for a better event."""
UNTRACKED_SHARE = 0.25
"""These horizons follow the markers, whatever events lie near."""
HUGGING_SHARE = 0.3
"""These follow the first and last sand, and not the interval's own top and base."""
JITTER_MS = 0.6, 2.6
"""The scale of a horizon's trace-to-trace error, from the steadiest interpreter to the least."""
SAME_TIME_MS = 0.02
"""Times that differ by less were rounded differently."""


class HorizonEvents(NamedTuple):
    """The stack whose events the horizons follow; for the top and base, the phase in radians, and
    the share of traces that keep to it."""

    stack: int
    phase: Floats
    steadiness: Floats


class HorizonOffsets(NamedTuple):
    """The top and base horizons less the wells' markers, in two-way ms: their usual, and spread.

    A third value of each is for the time between them.
    """

    median_ms: Floats
    sd_ms: Floats


def find_events(sample: TraceBlock, interval_ms: float) -> HorizonEvents:
    """Read from the instantaneous phase at the horizons whether peaks or troughs were picked."""
    windows = sample.windows * edge_taper(sample.windows.shape[-1], 0.1).astype(np.float32)
    quadrature = fft.irfft(-1j * fft.rfft(windows), windows.shape[-1])
    times = np.column_stack([sample.picks.top_ms, sample.picks.base_ms]) - sample.start_ms[:, None]
    real, imaginary = (resample(each, times / interval_ms) for each in (windows, quadrature))
    mean = np.exp(1j * np.arctan2(imaginary, real)).mean(axis=0)
    stack = int(np.abs(mean).sum(axis=1).argmax())
    # Noise scatters the phase even of a horizon that is always on its event.
    return HorizonEvents(stack, np.angle(mean[stack]), np.minimum(1.15 * np.abs(mean[stack]), 0.97))


def find_base_offset(sample: TraceBlock) -> float | None:
    """The time from the top to the base, if the base is a copy of the top."""
    isochron = sample.picks.base_ms - sample.picks.top_ms
    is_copy = np.ptp(isochron) < SAME_TIME_MS < np.ptp(sample.picks.top_ms)
    return float(isochron.mean()) if is_copy else None


def learn_offsets(offsets_ms: Floats) -> HorizonOffsets:
    """From ``(wells, 2)`` of horizon less marker, for any number of wells."""
    offsets_ms = np.column_stack([offsets_ms, offsets_ms[:, 1] - offsets_ms[:, 0]])
    median = np.median(offsets_ms, axis=0) if len(offsets_ms) else np.zeros(3)
    squares = ((offsets_ms - median) ** 2).sum(axis=0) + OFFSET_PRIOR_WELLS * OFFSET_SD_MS**2
    freedom = max(len(offsets_ms) - 1, 0) + OFFSET_PRIOR_WELLS
    return HorizonOffsets(median, np.sqrt(squares / freedom))


@compiled()
def best_peaks(traces: Floats, guide: Floats, reach: Floats) -> Floats:
    """The position of the strongest peak near each guide, nearer ones preferred; else the guide."""
    picks = guide.copy()
    for row in range(len(picks)):
        trace, best = traces[row], -np.inf
        first, last = int(guide[row] - reach[row]), int(guide[row] + reach[row]) + 2
        for at in range(max(first, 1), min(last, len(trace) - 1)):
            if trace[at] > trace[at - 1] and trace[at] >= trace[at + 1]:
                bend = 2 * trace[at] - trace[at + 1] - trace[at - 1]
                position = at + (trace[at + 1] - trace[at - 1]) / (2 * bend)
                distance = (position - guide[row]) / reach[row]
                score = max(trace[at], 1e-30) * (1 - 0.8 * distance**2)
                if abs(distance) < 1 and score > best:
                    best, picks[row] = score, position
    return picks


class Interpreter(NamedTuple):
    """``period_ms`` is one cycle of the wavelet.

    ``base_offset_ms`` is set where the base is the top moved down, and so tells nothing more.
    """

    events: HorizonEvents
    offsets: HorizonOffsets
    period_ms: float
    base_offset_ms: float | None = None

    @property
    def greatest_shortfall_ms(self) -> float:
        """How much thinner than the interval the horizons can be. A tracked one can skip a loop."""
        usual = max(-self.offsets.median_ms[2], 0) + 2.5 * self.offsets.sd_ms[2]
        return float(usual + self.period_ms * self.events.steadiness.max())

    def pick(
        self,
        spectra: Complexes,
        cell_ms: float,
        cell_count: int,
        limits_ms: Floats,
        traits: Traits,
        generator: np.random.Generator,
    ) -> tuple[Floats, Floats]:
        """The top and base horizons in ms from each window's start.

        ``spectra`` is ``(wells, stacks, frequencies)``. ``limits_ms`` is ``(wells, 4)``: the
        interval's top and base, then those of its sand.
        """
        count = len(spectra)
        hugs = traits.hugging[:, None] < HUGGING_SHARE
        markers = np.where(hugs, limits_ms[:, 2:], limits_ms[:, :2]).T
        habits = (traits.top_reach, traits.top_offset), (traits.base_reach, traits.base_offset)
        jitter_ms = np.interp(traits.unsteadiness**2, (0, 1), JITTER_MS)
        horizons = []
        for side, (reach, offset) in enumerate(habits):
            turn = np.complex64(np.exp(-1j * self.events.phase[side]))
            events = fft.irfft(spectra[:, self.events.stack] * turn, cell_count)
            # The wells' offset may be the interpreter's aim, or only where the event lay.
            aim = self.offsets.median_ms[side] * np.clip(1.4 * offset - 0.2, 0, 1)
            guide = generator.normal(markers[side] + aim, GUIDE_SD_MS)
            reach_ms = self.period_ms * np.interp(reach, (0, 1), REACH_PERIODS)
            tracked = cell_ms * best_peaks(events, guide / cell_ms, reach_ms / cell_ms)
            stray = self.offsets.sd_ms[side] * generator.uniform(0, 1.3, count)
            drawn = generator.normal(markers[side] + self.offsets.median_ms[side], stray)
            tracks = generator.random(count) < self.events.steadiness[side]
            tracks &= traits.tracking > UNTRACKED_SHARE
            horizons.append(
                np.where(tracks, tracked, drawn) + jitter_ms * generator.standard_t(4, count)
            )
        top, base = horizons
        if self.base_offset_ms is not None:
            return top, top + self.base_offset_ms
        return top, np.maximum(base, top + generator.uniform(0, OFFSET_SD_MS, count))
