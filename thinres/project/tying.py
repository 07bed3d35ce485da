"""A project loaded and tied, with which every command on seismic starts, and the ties' files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats
from thinres.errors import Alarm, InputError
from thinres.geology.reservoir import Reservoir
from thinres.io.wells.tie_files import read_wavelet, write_time_depth, write_wavelet
from thinres.physics.spectra import frequency_axis
from thinres.project.loading import Need, load_survey
from thinres.project.reservoir import load_reservoir, resolve_chi
from thinres.project.settings import Settings, file_name
from thinres.runtime.cache import Cache
from thinres.runtime.journal import Journal, Problems
from thinres.seismic.stacks import Projection
from thinres.seismic.survey import Survey
from thinres.ties.stack_tie import StackTie, TieChoices, tie_stack, tie_window
from thinres.ties.stretch import find_stretch
from thinres.ties.tie_traces import TraceSample, WellTrace, sample_traces, traces_along_wells


class TiedSurvey(NamedTuple):
    """``reservoirs`` follows the survey's intervals, and is empty unless they were needed."""

    survey: Survey
    reservoirs: tuple[Reservoir, ...]
    seismic: StackTie
    along_wells: list[WellTrace]
    sample: TraceSample


class Refusal(InputError):
    """An error in data that could be read. It carries what was known, for figures to show."""

    survey: Survey
    tied: TiedSurvey | None
    interval_number: int

    def __reduce__(self) -> tuple[type[InputError], tuple[str]]:
        """Only the message passes to another process: a survey holds open files."""
        return InputError, (str(self),)


@contextmanager
def refusing(survey: Survey, tied: TiedSurvey | None = None, number: int = 0) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        refusal = Refusal(str(error))
        refusal.survey, refusal.tied, refusal.interval_number = survey, tied, number
        raise refusal from error


def _stretch_wells(
    survey: Survey,
    along_wells: Sequence[WellTrace],
    seismic: StackTie,
    bound_percent: float,
    journal: Journal,
) -> Survey:
    """The survey with each tied well's trial, and its times stretched where that passed."""
    assert survey.reference is not None
    wells = {each.well.name: each for each in survey.wells}
    tied = {each.name for each in seismic.tie.wells}
    for along in (each for each in along_wells if each.well.name in tied):
        well, reach = along.well, seismic.choices.max_shift_ms
        assert well.time is not None
        window = tie_window(along, seismic.projection, survey.reference, reach)
        stretch = find_stretch(window, seismic.tie.wavelet, bound_percent)
        trial = stretch.trial
        if trial.applied:
            well = replace(well, time=stretch.apply(well.time))
        wells[well.name] = replace(wells[well.name], well=well, stretch=trial)
        journal.note(
            f"Well {well.name} was {'' if trial.applied else 'not '}stretched: the correlation "
            f"goes from {trial.correlation_before:.2f} to {trial.correlation_after:.2f}, and "
            f"reaches {trial.wrong_trace_correlation:.2f} on a wrong trace."
        )
    intervals = tuple(
        replace(
            interval,
            crossings=tuple(
                replace(each, well=wells[each.well.name].well) for each in interval.crossings
            ),
        )
        for interval in survey.intervals
    )
    return replace(survey, wells=tuple(wells.values()), intervals=intervals)


def tie_choices(project: Settings, journal: Journal) -> TieChoices:
    """The project's choices, with any wavelet made elsewhere read from its file."""
    if project.wavelet.path is None:
        return project.tie_choices
    journal.record(file := read_wavelet(project.wavelet.path))
    return project.tie_choices._replace(phase_deg=file.wavelet.phase_deg, wavelet=file.wavelet)


def tie_projection(
    project: Settings,
    survey: Survey,
    projection: Projection,
    choices: TieChoices,
    journal: Journal,
    impedance_power: Floats | None = None,
) -> tuple[Survey, StackTie, list[WellTrace], TraceSample]:
    """The survey after any stretch, its tie, and the traces that the tie was made on."""

    def tie(survey: Survey, journal: Journal) -> tuple[StackTie, list[WellTrace], TraceSample]:
        window_ms = project.wavelet.window_ms
        along, warnings = traces_along_wells(survey.wells, survey.seismic, window_ms)
        journal.warn(*warnings)
        sample = sample_traces(survey, along)
        with project.named_in_errors():
            seismic, warnings = tie_stack(
                along, sample, projection, survey.reference, choices, impedance_power
            )
        journal.warn(*warnings)
        return seismic, along, sample

    if (bound := project.wavelet.stretch_percent) and survey.wells:
        seismic, along_wells, _ = tie(survey, Journal(quiet=True))
        survey = _stretch_wells(survey, along_wells, seismic, bound, journal)
    return survey, *tie(survey, journal)


def tie_survey(
    project: Settings,
    needs: set[Need],
    cache: Cache | None,
    journal: Journal,
    problems: Problems | None = None,
) -> TiedSurvey:
    """Load and check the inputs, learn the rocks, then tie the wells and design the inversion."""
    if project.calibration or (project.seismic and isinstance(project.seismic.chi_deg, str)):
        needs = needs | {"net"}
    with journal.stage("Reading"):
        survey = load_survey(project, needs | {"seismic"}, cache, journal, problems)
    with journal.stage("Tying wells"), refusing(survey):
        cube, intervals = survey.seismic, survey.intervals if "net" in needs else ()
        reservoirs = tuple(load_reservoir(project, survey, each, journal) for each in intervals)
        chi = resolve_chi(project, reservoirs[0] if reservoirs else None, journal)
        projection = Projection.to_chi(cube.stacks, chi)
        frequency = frequency_axis(cube.stacks.interval_ms)
        power = reservoirs[0].statistics.background_power(chi, frequency) if reservoirs else None
        survey, seismic, along_wells, sample = tie_projection(
            project, survey, projection, tie_choices(project, journal), journal, power
        )
        if len(seismic.tie.wells) > 1 and cube.trace_numbers.size == 1:
            journal.warn(
                Alarm("The seismic is a single trace, so every well was tied to that trace.")
            )
    return TiedSurvey(survey, reservoirs, seismic, along_wells, sample)


def write_ties(folder: Path, survey: Survey, seismic: StackTie) -> None:
    """Write the wavelet, and the time-depth table of each well that has times, with its shift."""
    wavelet = replace(seismic.tie.wavelet, phase_deg=seismic.phase_deg)
    if seismic.choices.integrated:
        wavelet = replace(wavelet, amplitude=wavelet.amplitude * np.pi * wavelet.frequency)
    write_wavelet(folder / "wavelet.txt", wavelet, seismic.operator.interval_ms)
    shifts = {each.name: each.shift_ms for each in seismic.tie.wells}
    taken: set[str] = set()
    for well in (each.well for each in survey.wells):
        if well.time is None:
            continue
        name = file_name(well.name)
        while name.casefold() in taken:
            name += "_"
        taken.add(name.casefold())
        path = folder / f"{name}_time_depth.txt"
        write_time_depth(path, well, well.time + shifts.get(well.name, 0.0))
