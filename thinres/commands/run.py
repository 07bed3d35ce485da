"""The main job."""

from pathlib import Path

import xarray

from thinres.appraisal.volumes import realisations
from thinres.commands.common import Overrides, opened
from thinres.commands.refusal import explaining_refusal
from thinres.io.calibration_file import write_calibration
from thinres.io.export.netcdf import write_netcdf
from thinres.io.records import write_json
from thinres.project.export import GRIDDED_MAPS, layer_of, write_cubes
from thinres.project.formats import write_grids, write_realisations, write_zgy_copies
from thinres.project.settings import CALIBRATION_FILE, Settings
from thinres.project.steps import IntervalResult, joined_maps, map_survey
from thinres.project.tying import TiedSurvey, write_ties
from thinres.report.page import write_index, write_report
from thinres.report.summary import heading, interval_summary, reservoir_summary, tie_summary
from thinres.report.terminal import closing_words
from thinres.runtime.journal import Journal
from thinres.runtime.results import MAPS_FILE, SUMMARY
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


def _export(
    folder: Path, project: Settings, tied: TiedSurvey, result: IntervalResult, journal: Journal
) -> None:
    """Write all of an interval's files but its report and summary."""
    cube, region, output = tied.survey.seismic, tied.survey.region, project.output
    assert region is not None
    maps, geometry = result.maps, result.geometry
    write_netcdf(folder / MAPS_FILE, maps)
    chances = [str(name) for name in maps if str(name).startswith("probability")]
    layers = {
        name: layer_of(maps[name])
        for name in (*GRIDDED_MAPS, *chances)
        if maps[name].notnull().any()
    }
    write_grids(folder / "grids", geometry, layers, output, journal)
    draws = realisations(
        result.tied_maps, cube.geometry, project.volumes.realisations, project.run.seed
    )
    write_realisations(folder / "realisations", geometry, map(region.crop, draws), output, journal)
    if output.segy:
        numbers, threads = region.crop(cube.trace_numbers, -1), Scheduler(project.run.threads)
        write_cubes(
            folder / "segy",
            geometry,
            maps,
            numbers,
            cube.stacks,
            tied.seismic,
            result.pay_volume,
            output,
            threads,
        )
        write_zgy_copies(folder / "segy", folder / "zgy", output, journal)
    # A run that reads a calibration has nothing to add to it, and must not overwrite it.
    if not project.calibration:
        description = reservoir_summary(result.reservoir, tied.seismic.chi_deg)
        write_calibration(folder / CALIBRATION_FILE, result.reservoir.learnt, description)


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
            with own.stage("Writing"):
                _export(results.staging / place, loaded, tied, result, own)
            if loaded.output.report:
                with own.stage("Reporting"):
                    write_report(results.staging / place, head, tied, result, own.causes)
            summary = interval_summary(head, tied, result)
            if place.name:
                write_json(results.staging / place / SUMMARY, summary)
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
