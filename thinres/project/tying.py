"""The stretch of a survey's wells, and the files that hold its final ties."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from thinres.io.wells.tie_files import write_time_depth, write_wavelet
from thinres.project.settings import file_name
from thinres.runtime.journal import Journal
from thinres.seismic.survey import Survey
from thinres.ties.stack_tie import StackTie, tie_window
from thinres.ties.stretch import find_stretch
from thinres.ties.tie_traces import WellTrace


def stretch_wells(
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
