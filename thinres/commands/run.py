"""The main job."""

from pathlib import Path

import xarray

from thinres.commands.common import Overrides, opened
from thinres.commands.refusal import explaining_refusal
from thinres.io.calibration_file import write_calibration
from thinres.io.records import write_json
from thinres.project.settings import CALIBRATION_FILE
from thinres.project.steps import IntervalResult, joined_maps, map_survey
from thinres.project.tying import TiedSurvey, write_ties
from thinres.project.writing import results_key, write_interval
from thinres.report.page import write_figures, write_index, write_report
from thinres.report.summary import heading, interval_summary, reservoir_summary, tie_summary
from thinres.report.terminal import closing_words
from thinres.runtime.results import SUMMARY
from thinres.runtime.scheduling import Scheduler


def run(
    project: str | Path,
    out: str | Path | None = None,
    scheduler: str | None = None,
    *,
    overrides: Overrides = None,
    quiet: bool = False,
) -> xarray.Dataset:
    """Map net pay, net-to-gross and their uncertainty, and write the results and the report.

    Parameters
    ----------
    project
        The project file, or a folder that holds ``survey.toml``.
    out
        The results folder; by default ``results`` beside the project file.
    scheduler
        The address of a ``dask.distributed`` scheduler whose workers share the file system.
    overrides
        Keys that replace the project file's, as in ``{"net": {"vshale_max": 0.4}}``.
    quiet
        Show no progress or warnings. The warnings are still in ``summary.json``.

    Returns
    -------
    The contents of ``maps.nc``, on dimensions ``iline`` and ``xline``, with thicknesses in true
    vertical metres. Several intervals add a leading dimension ``interval``.

    Raises
    ------
    InputError
        Listing every problem found in the inputs. Earlier results are then untouched. Where the
        files could be read, the error names figures of them in ``refused/``.
    """
    _, intervals = map_and_write(project, out, scheduler, overrides, quiet)
    return joined_maps(intervals)


def map_and_write(
    project: str | Path,
    out: str | Path | None,
    scheduler: str | None,
    overrides: Overrides,
    quiet: bool,
) -> tuple[TiedSurvey, list[IntervalResult]]:
    """Do all that `run` does, and return the records that it wrote from."""
    with opened(project, out, overrides, quiet) as (loaded, results, journal):
        workers = Scheduler(loaded.run.threads, scheduler)
        with explaining_refusal(loaded, results):
            tied, intervals = map_survey(loaded, workers, results.cache, journal)
        write_ties(results.staging / "ties", tied.survey, tied.seismic)
        appraisals, closing = {}, []
        for result, own in intervals:
            place, head = loaded.interval_folder(result.interval.name), heading("run", loaded, own)
            key = results_key(loaded, result)
            with own.stage("Writing"):
                write_interval(results, key, loaded, tied, result, own)
                # A run that reads a calibration has nothing to add, and must not overwrite it.
                if not loaded.calibration:
                    description = reservoir_summary(result.reservoir, tied.seismic.chi_deg)
                    path = results.staging / place / CALIBRATION_FILE
                    write_calibration(path, result.reservoir.learnt, description)
            if loaded.output.report:
                with own.stage("Reporting"):
                    pictures = write_figures(results, place, key, tied, result)
                    write_report(results.staging / place, head, tied, result, own.causes, pictures)
            summary = interval_summary(head, tied, result)
            if place.name:
                write_json(results.staging / place / SUMMARY, summary)
                journal.take_over(own, result.interval.name)
            appraisals[place] = result.appraisal
            closing.append(
                closing_words(
                    head, tied.seismic, result.appraisal, own.causes, results.folder / place
                )
            )
        if len(intervals) > 1:
            summary = heading("run", loaded, journal)._asdict() | tie_summary(tied)
            summary["intervals"] = {each.interval: place for place, each in appraisals.items()}
            if loaded.output.report:
                write_index(results.staging, loaded.path, appraisals)
        results.publish(summary)
        journal.say("\n".join(closing))
        return tied, [result for result, _ in intervals]
