"""The survey's wavelet, well ties and inversion operator, which all its intervals share."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.errors import InputError
from thinres.physics.spectra import (
    PowerLaw,
    fit_power_law,
    frequency_axis,
    power_spectrum,
    single_hump,
    smooth_spectrum,
)
from thinres.physics.wavelets import Wavelet, ricker
from thinres.project.well_inputs import LoadedWell
from thinres.runtime.journal import Journal
from thinres.seismic.coherence import incoherent_share
from thinres.seismic.geometry import Geometry
from thinres.seismic.inversion import Operator, design_operator, find_band
from thinres.seismic.tie import (
    LOG_INTERVAL_MS,
    POOR_CORRELATION,
    Tie,
    TieWindow,
    tie_wells,
    untied,
    wrap_degrees,
)
from thinres.wells.time_depth import to_time
from thinres.workflow.stack import Stack
from thinres.workflow.survey import Survey

SAMPLE_TRACES = 1000
NEIGHBOUR_LAG = 3
RESERVOIR_MARGIN_MS = 260.0
LONGEST_WINDOW_MS = 1000.0
SHORTEST_WINDOW_MS = 60.0
WILD_AMPLITUDE = 4.0
CLIPPED_SHARE = 0.003
LOG_END_MS = 16.0


@dataclass(frozen=True, eq=False)
class SeismicCalibration:
    """What the wells and a fixed sample of traces say about the seismic.

    The amplitude densities of the seismic and of the wells' log impedance are on the wavelet's
    frequencies. ``impedance_law`` is fitted to the latter.
    """

    tie: Tie
    operator: Operator
    seismic_amplitude: Floats
    impedance_amplitude: Floats
    impedance_law: PowerLaw
    incoherent_share: float


def fixed_sample(geometry: Geometry, nodes: Integers, count: int) -> Integers:
    """The positions within ``nodes`` (flat map indices) of a scattered subset.

    The choice goes by a hash of the line numbers, so that a survey exported with a few traces
    more or fewer gives nearly the same sample.
    """
    if len(nodes) <= count:
        return np.arange(len(nodes))
    mixed = np.add.outer(geometry.ilines * 0.7548776662466927, geometry.xlines * 0.5698402909980532)
    return np.sort(np.argpartition(mixed.ravel()[nodes] % 1, count)[:count])


def _logged_span(time: Floats, known: np.ndarray, centre: float | None) -> tuple[float, float]:
    """The unbroken stretch of log about a time, or else the longest."""
    time = time[known]
    breaks = np.flatnonzero(np.diff(time) > 20)
    starts, ends = time[np.append(0, breaks + 1)], time[np.append(breaks, -1)]
    holds = (starts <= centre) & (centre <= ends) if centre is not None else np.zeros(len(ends))
    best = np.argmax(1e6 * holds + ends - starts)
    return float(starts[best]), float(ends[best])


def tie_window(
    loaded: LoadedWell, survey: Survey, stack: Stack, journal: Journal
) -> TieWindow | None:
    """The seismic along a well and its log in time; None, with a warning, if they do not meet."""
    well, cube, choice = loaded.well, survey.seismic, survey.project.wavelet
    if well.time is None or survey.reference is None:
        return None
    impedance = np.log(well.impedance(stack.chi_deg, survey.reference))
    reservoir = [well.at(well.time, depth) for pair in loaded.depths.values() for depth in pair]
    centre, known = float(np.mean(reservoir)) if reservoir else None, np.isfinite(impedance)
    start, end = _logged_span(well.time, known, centre)
    if not choice.window_ms and (known & well.density_logged).any():
        # A tie is better where density was measured, if that leaves enough to tie.
        upper, lower = _logged_span(well.time, known & well.density_logged, centre)
        if lower - upper >= RESERVOIR_MARGIN_MS and (centre is None or upper < centre < lower):
            start, end = upper, lower
    trim = float(np.clip((end - start - 100) / 2, 0, LOG_END_MS))
    start, end = start + trim, min(end - trim, stack.layout.time_range_ms[1])
    if choice.window_ms:
        start, end = max(start, choice.window_ms[0]), min(end, choice.window_ms[1])
    elif reservoir:
        start = max(start, min(reservoir) - RESERVOIR_MARGIN_MS)
        end = min(end, max(reservoir) + RESERVOIR_MARGIN_MS)
    else:
        start = max(start, end - LONGEST_WINDOW_MS)
    first, time = stack.samples_between(start, end)
    if len(time) * stack.layout.sample_interval_ms < SHORTEST_WINDOW_MS:
        journal.warn(
            f"Well {well.name} is not tied: its logs ({well.time[0]:.0f} to {well.time[-1]:.0f} "
            f"ms) share less than {SHORTEST_WINDOW_MS:.0f} ms with the seismic's tie window."
        )
        return None

    positions, sample_position = np.unique(
        [np.interp(time, well.time, curve) for curve in (well.x, well.y)],
        axis=1,
        return_inverse=True,
    )
    nodes = [cube.locate(x, y) for x, y in positions.T]
    numbers = np.array([-1 if node is None else cube.trace_numbers[node] for node in nodes])
    traces = stack.windows(numbers, first, len(time))
    live = np.any(traces, axis=1)[sample_position.ravel()]
    if live.sum() * stack.layout.sample_interval_ms < SHORTEST_WINDOW_MS:
        x, y = positions[:, 0]
        place = (
            f"at x {x:.0f}, y {y:.0f} is outside the survey, or on dead traces"
            if np.isfinite(x + y)
            else "has no position; give x and y under [[wells]]"
        )
        journal.warn(f"Well {well.name} {place}. It serves for rock and bed statistics only.")
        return None
    kept = slice(live.argmax(), len(live) - live[::-1].argmax())
    trace = traces[sample_position.ravel(), np.arange(len(time))].astype(float)
    log_time = np.arange(time[0] - 150, time[-1] + 150, LOG_INTERVAL_MS)
    log = to_time(well.time, impedance, log_time)
    return TieWindow(well.name, time[kept], trace[kept], log_time, log, choice.max_shift_ms)


def _sample_traces(survey: Survey, stack: Stack, windows: list[TieWindow]) -> tuple[Floats, Floats]:
    """Traces from all over the survey at the ties' times, and a near neighbour of each."""
    spans = [window.time[[0, -1]] for window in windows] or [
        np.nanmedian(each.top) + np.array([-RESERVOIR_MARGIN_MS, RESERVOIR_MARGIN_MS])
        for each in survey.intervals
        if each.top is not None
    ]
    start, end = np.median(spans, axis=0) if spans else stack.layout.time_range_ms
    widening = max(2 * RESERVOIR_MARGIN_MS - (end - start), 0) / 2
    first, time = stack.samples_between(start - widening, end + widening)
    cube = survey.seismic
    numbers, live = cube.trace_numbers, np.flatnonzero(cube.trace_numbers >= 0)
    nodes = live[fixed_sample(cube.geometry, live, SAMPLE_TRACES)]
    lag = (0, NEIGHBOUR_LAG) if numbers.shape[1] >= numbers.shape[0] else (NEIGHBOUR_LAG, 0)
    beside = np.pad(numbers, [(0, each) for each in lag], constant_values=-1)[lag[0] :, lag[1] :]
    traces, neighbours = (
        stack.windows(each.ravel()[nodes], first, len(time)).astype(float)
        for each in (numbers, beside)
    )
    energy = np.linalg.norm(traces, axis=1)
    if not energy.any():
        raise InputError(
            f"{stack.layout.path}: the traces are empty from {start:.0f} to {end:.0f} ms, where "
            "the wells are. Check the file, and the wells' checkshots."
        )
    neighbours[np.linalg.norm(neighbours, axis=1) > 10 * energy] = 0
    usual = (energy > 0) & (energy < 10 * np.median(energy[energy > 0]))
    return traces[usual], neighbours[usual]


def _screen(windows: list[TieWindow], traces: Floats, journal: Journal) -> list[TieWindow]:
    """Warn of clipped amplitudes, and drop the wells whose trace is wildly unlike the survey's."""
    size = np.abs(traces)
    clipped = np.count_nonzero(size > 0.9999 * size.max())
    if clipped > max(CLIPPED_SHARE * size.size, len(traces) / 4, 10):
        journal.alarm(
            f"The seismic looks clipped: {clipped / size.size:.1%} of its samples sit at the "
            "greatest amplitude, which distorts the brightest sands. Export it without clipping."
        )
    low, high = np.percentile(traces.std(axis=1), [5, 95])
    kept = [each for each in windows if low / 10 < each.trace.std() < WILD_AMPLITUDE * high]
    journal.warn(
        *(
            f"Well {each.name} is not tied: its trace is far stronger or weaker than the others."
            for each in windows
            if each not in kept
        )
    )
    return kept


def _impedance_power(
    windows: list[TieWindow], fallback: Floats | None, frequency: Floats
) -> Floats:
    """The mean power density of the wells' log impedance, less its straight-line trend."""
    if not windows and fallback is not None:
        return fallback
    logs = [
        window.log_impedance[
            np.abs(window.log_time - window.time.mean()) <= np.ptp(window.time) / 2
        ]
        for window in windows
    ]
    spectra = [
        power_spectrum(log - np.polyval(np.polyfit(ramp, log, 1), ramp), LOG_INTERVAL_MS, frequency)
        for log in logs
        for ramp in [np.arange(len(log))]
    ]
    return np.average(spectra, axis=0, weights=[len(log) for log in logs])


def calibrate_seismic(
    survey: Survey, stack: Stack, journal: Journal, impedance_power: Floats | None = None
) -> SeismicCalibration:
    """Tie the wells and design the coloured inversion.

    ``impedance_power``, on ``frequency_axis`` of the survey's interval, stands in for the logs'
    spectrum where no well can be tied.
    """
    project, interval = survey.project, stack.layout.sample_interval_ms
    choice, integrated = project.wavelet, project.integrated
    windows = [each for well in survey.wells if (each := tie_window(well, survey, stack, journal))]
    traces, neighbours = _sample_traces(survey, stack, windows)
    windows = _screen(windows, traces, journal)
    if not windows and (choice.phase_deg is None or impedance_power is None):
        raise InputError(
            f"{project.path}: no well can be tied to the seismic, because each is outside the "
            "survey or its times, or lacks checkshots; see the warnings. Check x, y and the "
            "checkshots. To map without a tie, state phase_deg under [wavelet]."
        )
    frequency = frequency_axis(interval)
    power = power_spectrum(traces, interval, frequency)
    amplitude = np.sqrt(smooth_spectrum(frequency, power))
    log_power = _impedance_power(windows, impedance_power, frequency)
    reflections = amplitude * frequency**0.7 if integrated else amplitude
    band = project.inversion.band_hz or find_band(frequency, reflections)
    law = fit_power_law(frequency, log_power, (max(band[0], 4.0), band[3]))

    if choice.ricker_hz:
        if not band[0] < choice.ricker_hz < band[3]:
            raise InputError(
                f"{project.path}: ricker_hz under [wavelet] is {choice.ricker_hz:g}, but the "
                f"seismic's band is {band[0]:.0f} to {band[3]:.0f} Hz. Correct it, or remove it."
            )
        shape = ricker(choice.ricker_hz).spectrum(frequency).real
        shape = shape / np.maximum(frequency, 0.5) if integrated else shape
    else:
        floor = min(np.median(power[frequency > 0.85 * frequency[-1]]), 0.05 * amplitude.max() ** 2)
        shape = np.sqrt(np.maximum(smooth_spectrum(frequency, power, 0.05) - floor, 0))
        shape *= np.minimum(frequency / max(band[0], 2.0), 1) ** 2
        shape = single_hump(frequency, shape / (np.maximum(frequency, 0.5) * law(frequency)))
    phases = None if choice.phase_deg is None else [choice.phase_deg]
    if integrated:
        phases = [phase - 90 for phase in phases or (0, 180)]
    phases = phases and [float(wrap_degrees(phase)) for phase in phases]
    incoherent = incoherent_share(traces[::4], neighbours[::4])
    start = Wavelet(frequency, shape)
    if windows:
        tie = tie_wells(
            windows,
            start,
            phases_deg=phases,
            keep_shape=bool(choice.ricker_hz),
            incoherent_share=incoherent,
        )
    else:
        tie = untied(replace(start, phase_deg=(phases or [0])[0]), amplitude, law, incoherent)
    journal.warn(*tie.warnings)
    if tie.wells and max(well.correlation for well in tie.wells) < POOR_CORRELATION:
        journal.alarm(
            "No well ties well, so the polarity and scale may be wrong. A datum that differs "
            "between checkshots and seismic does this: try a larger max_shift_ms under [wavelet]."
        )
    if len(tie.wells) > 1 and survey.seismic.trace_numbers.size == 1:
        journal.alarm("The seismic is a single trace, so every well was tied to that trace.")
    target = None if integrated else law
    operator = design_operator(
        frequency, single_hump(frequency, amplitude), target, tie.wavelet, interval, band
    )
    log_amplitude = np.sqrt(smooth_spectrum(frequency, log_power))
    return SeismicCalibration(tie, operator, amplitude, log_amplitude, law, incoherent)


def tie_summary(survey: Survey, calibration: SeismicCalibration) -> dict[str, Any]:
    """The ``wavelet``, ``inversion`` and ``wells`` entries of a summary."""
    tie, operator = calibration.tie, calibration.operator
    ties = {well.name: well for well in tie.wells}
    phase = tie.wavelet.phase_deg
    if survey.project.integrated:
        phase = float(wrap_degrees(phase + 90))
    return {
        "wavelet": {
            "phase_deg": phase,
            "phase_given": survey.project.wavelet.phase_deg is not None,
            "phase_sd_deg": tie.phase_sd_deg,
            "polarity": "normal" if abs(phase) <= 90 else "reversed",
            "central_frequency_hz": tie.wavelet.central_frequency,
            "amplitude_scale": tie.wavelet.peak,
            "amplitude_scale_relative_sd": tie.scale_sd,
            "noise_to_signal": tie.noise_to_signal,
        },
        "inversion": {
            "band_hz": operator.band_hz,
            "impedance_exponent": calibration.impedance_law.exponent,
            "thickness_limit_ms": operator.thickness_limit_ms,
        },
        "wells": [
            {
                "name": name,
                "tie_correlation": well and well.correlation,
                "shift_ms": well and well.shift_ms,
                "tie_weight": well and well.weight,
                "tie_window_ms": well and well.time[[0, -1]],
            }
            for name in (each.well.name for each in survey.wells)
            for well in [ties.get(name)]
        ],
    }
