"""From a project's files to the windows, wells and priors of a thin-bed inversion."""

from dataclasses import dataclass, replace

import numpy as np

from thinres.arrays import Booleans, Floats, Integers
from thinres.errors import InputError
from thinres.physics.spectra import frequency_axis, power_spectrum
from thinres.project.tables import ThinBedSettings
from thinres.runtime.journal import Journal
from thinres.thin_bed.inversion import WaveletPrior, thickest_bed_m, window_ms
from thinres.thin_bed.priors import (
    BedPrior,
    Disturbance,
    Layer,
    mean_prior,
    prior_from_logs,
)
from thinres.thin_bed.records import BedTraces, WellControl
from thinres.wells.well import Well
from thinres.workflow.region import Region
from thinres.workflow.stack import Stack, combine
from thinres.workflow.survey import Interval, Survey
from thinres.workflow.tying import fixed_sample

_SPECTRUM_REACH_MS = 100.0
_LEAST_ROOM_PERIODS = 0.8
_OFF_TRACE_M = 50.0


@dataclass(frozen=True, eq=False)
class BedWell:
    """A well through the bed. ``node`` is None if it is off the survey."""

    well: Well
    top_md_m: float
    thickness_m: float
    prior: BedPrior | None
    node: tuple[int, int] | None


@dataclass(frozen=True, eq=False)
class BedInputs:
    """The arguments of an inversion, and what ties them to the survey.

    ``horizon_ms`` is the horizon's two-way time at each trace. ``controls`` is keyed by well name,
    and lacks the ``wells`` that have no usable trace.
    """

    traces: BedTraces
    horizon_ms: Floats
    wells: list[BedWell]
    controls: dict[str, WellControl]
    prior: BedPrior
    wavelet: WaveletPrior
    thickest_m: float
    chi_deg: float


def gather_inputs(survey: Survey, region: Region, journal: Journal) -> BedInputs:
    """Read the windows of the region and of the wells. No well needs a tie, or checkshots."""
    project, cube = survey.project, survey.seismic
    interval, stack = _chosen_interval(survey), _stack(survey)
    assert interval.top is not None
    wells = _bed_wells(survey, interval.name, stack.chi_deg, journal)
    prior = _with_settings(
        mean_prior([each.prior for each in wells if each.prior]), project.thinbed
    )

    well_nodes = np.array([each.node for each in wells if each.node], dtype=int).reshape(-1, 2)
    first, last = stack.layout.time_range_ms
    picked = (cube.trace_numbers >= 0) & (interval.top >= first) & (interval.top <= last)
    if not (picked & region.wanted).any():
        raise InputError(
            f"{project.path}: no live trace in the region has the top horizon within the seismic's "
            f"times ({first:g} to {last:g} ms). Check the horizon's unit and datum."
        )
    picked &= region.with_support(well_nodes)
    peak_hz = project.wavelet.ricker_hz or _dominant_frequency(stack, survey, interval.top, picked)
    if peak_hz * stack.layout.sample_interval_ms > 250 or peak_hz < 3:
        raise InputError(
            f"{project.path}: a wavelet of {peak_hz:.3g} Hz does not suit seismic sampled every "
            f"{stack.layout.sample_interval_ms:g} ms. Set a better ricker_hz under [wavelet]."
        )
    drilled_m = max(each.thickness_m for each in wells)
    thickest_m = project.thinbed.thickest_m or thickest_bed_m(prior, drilled_m, peak_hz)
    if thickest_m < drilled_m:
        raise InputError(
            f"{project.path}: [thinbed] thickest_m is {thickest_m:g}, but a well has "
            f"{drilled_m:.1f} m. Raise it, or leave it out."
        )
    room_ms = _LEAST_ROOM_PERIODS * 1000 / peak_hz
    roomy = interval.top >= first + room_ms
    roomy &= interval.top <= last - room_ms - drilled_m / prior.metres_per_ms
    if cut := np.count_nonzero(picked & ~roomy):
        journal.warn(f"{cut} traces start or end too near the bed; they get no thin-bed answer.")

    nodes = np.argwhere(picked & roomy)
    windows, horizon_ms = _read(
        stack, survey, interval.top, nodes, window_ms(prior, peak_hz, thickest_m)
    )
    traces = BedTraces(
        windows, stack.layout.sample_interval_ms, horizon_ms, nodes, cube.geometry.spacing_m
    )
    live = windows.any(axis=1) & np.isfinite(windows).all(axis=1)
    traces = traces if live.all() else traces.take(np.flatnonzero(live))
    wavelet = WaveletPrior(peak_hz, bool(project.wavelet.ricker_hz), project.wavelet.phase_deg)
    return BedInputs(
        traces,
        interval.top[tuple(traces.nodes.T)],
        wells,
        _controls(survey, wells, traces.nodes, prior, journal),
        prior,
        wavelet,
        thickest_m,
        stack.chi_deg,
    )


def _chosen_interval(survey: Survey) -> Interval:
    name = survey.project.thinbed.interval
    chosen = [each for each in survey.intervals if name in (None, each.name)]
    if len(chosen) != 1:
        names = ", ".join(each.name for each in survey.intervals if each.name)
        remedy = f"Set it to one of {names}." if names else "Leave it out."
        raise InputError(
            f"{survey.project.path}: [thinbed] interval does not name one interval. {remedy}"
        )
    return chosen[0]


def _stack(survey: Survey) -> Stack:
    seismic = survey.project.seismic
    assert seismic is not None
    if seismic.kind == "impedance" or isinstance(seismic.chi_deg, str):
        raise InputError(
            f"{survey.project.path}: thin-bed inversion needs reflectivity at a known angle. Under "
            "[seismic], give a stack and not impedance, and give any chi_deg as a number."
        )
    return combine(seismic, survey.seismic.volumes, seismic.chi_deg or 0.0)


def _bed_wells(survey: Survey, interval: str, chi_deg: float, journal: Journal) -> list[BedWell]:
    """Every well with a top and base. One whose two are equal says that the bed is absent."""
    wells, problems = [], []
    for loaded in (each for each in survey.wells if interval in each.depths):
        assert survey.reference is not None
        well, depths = loaded.well, loaded.depths[interval]
        if depths[0] < well.measured_depth[0] or depths[1] > well.measured_depth[-1]:
            problems.append(
                f"Well {well.name}: its top and base ({depths[0]:.1f} and {depths[1]:.1f} m) are "
                "not both within its logs, so it is not used. Check them and their unit."
            )
            continue
        top, base = (well.at(well.vertical_depth, depth) for depth in depths)
        density = well.impedance(chi_deg, survey.reference) / well.vp
        prior = None
        try:
            if base > top:
                prior = prior_from_logs(well.vertical_depth, well.vp, density, top, base)
        except InputError as error:
            problems.append(f"Well {well.name}: {error}")
        if depths[1] - depths[0] > 1.15 * (base - top):
            journal.warn(
                f"Well {well.name} crosses the bed at over 30 degrees. Its vertical depth drilled "
                "is taken as the bed's thickness, which holds only where the bed is flat."
            )
        node = survey.seismic.well_node(well, float(np.mean(depths)))
        wells.append(BedWell(well, depths[0], max(base - top, 0), prior, node))
    if not any(each.prior for each in wells):
        raise InputError(
            "\n".join(problems)
            or f"{survey.project.path}: no well has the bed. Give its top and base under [[wells]]."
        )
    journal.warn(*problems)
    return wells


def _with_settings(prior: BedPrior, choice: ThinBedSettings) -> BedPrior:
    upper, lower = (
        Disturbance(
            Layer(each.velocity_m_s, each.density_kg_m3), each.thickness_m, each.thickness_sd_m
        )
        if each
        else None
        for each in (choice.upper, choice.lower)
    )
    keys = {"velocity_sd", "density_sd", "surroundings_sd", "gain_sd", "unresolved_m"}
    stated = choice.model_dump(include=keys, exclude_none=True)
    return replace(prior, upper=upper, lower=lower, **stated)


def _read(
    stack: Stack, survey: Survey, top_ms: Floats, nodes: Integers, span_ms: tuple[float, float]
) -> tuple[Floats, Floats]:
    """Windows from some ms before the horizon to some after, and the horizon's time in each."""
    interval_ms, at = stack.layout.sample_interval_ms, tuple(nodes.T)
    horizon_ms = top_ms[at] - stack.layout.first_time_ms
    first = np.rint((horizon_ms - span_ms[0]) / interval_ms).astype(int)
    length = round(sum(span_ms) / interval_ms) + 1
    windows = stack.windows(survey.seismic.trace_numbers[at], first, length)
    return windows, horizon_ms - first * interval_ms


def _dominant_frequency(stack: Stack, survey: Survey, top_ms: Floats, picked: Booleans) -> float:
    """The centre of the spectrum about the horizon, weighted so that broad noise hardly counts."""
    nodes = np.argwhere(picked)
    nodes = nodes[fixed_sample(survey.seismic.geometry, np.flatnonzero(picked), 500)]
    windows, _ = _read(stack, survey, top_ms, nodes, (_SPECTRUM_REACH_MS, _SPECTRUM_REACH_MS))
    peaks = np.abs(windows).max(axis=1, keepdims=True)
    live = np.isfinite(peaks[:, 0]) & (peaks[:, 0] > 0)
    if not live.any():
        raise InputError(
            f"{stack.layout.path}: the traces are empty at the top horizon. Check both."
        )
    frequency = frequency_axis(stack.layout.sample_interval_ms)
    power = power_spectrum(windows[live] / peaks[live], stack.layout.sample_interval_ms, frequency)
    return float(np.average(frequency, weights=np.maximum(power - power.max() / 4, 0)))


def _controls(
    survey: Survey, wells: list[BedWell], nodes: Integers, prior: BedPrior, journal: Journal
) -> dict[str, WellControl]:
    geometry, controls = survey.seismic.geometry, {}
    for each in wells:
        well = each.well
        apart = np.hypot(*(nodes - each.node).T) if each.node else np.empty(0)
        if not (apart <= 2).any():
            journal.warn(f"Well {well.name} has no picked, live trace; it gives only the rocks.")
            continue
        trace = int(apart.argmin())
        at = tuple(nodes[trace])
        east = geometry.x[at] - well.at(well.x, each.top_md_m)
        north = geometry.y[at] - well.at(well.y, each.top_md_m)
        if (distance := np.hypot(east, north) * geometry.metres_per_unit) > _OFF_TRACE_M:
            journal.warn(
                f"Well {well.name} is {distance:.0f} m from its trace, where the bed is taken to "
                "be as thick as in the well."
            )
        controls[well.name] = WellControl(trace, each.thickness_m, (each.prior or prior).bed)
    if not any(control.thickness_m for control in controls.values()):
        raise InputError(
            f"{survey.project.path}: no well meets the bed at a live trace on which the top "
            "horizon is picked. Check x and y under [[wells]], and that the traces reach about "
            "a period beyond the bed."
        )
    return controls
