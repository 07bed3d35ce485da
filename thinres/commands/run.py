"""The main job."""

from collections.abc import Iterable
from pathlib import Path

import xarray

from thinres.arrays import Floats
from thinres.commands.common import Overrides, opened
from thinres.io.records import to_plain, write_json
from thinres.io.surfaces.polygons import read_polygons
from thinres.report.page import write_index, write_report
from thinres.report.terminal import closing_words
from thinres.report.wording import verdict
from thinres.runtime.cache import Cache
from thinres.runtime.journal import Journal, Problems
from thinres.runtime.results import SUMMARY
from thinres.runtime.scheduling import Scheduler
from thinres.workflow.export import chosen_formats
from thinres.workflow.heading import summary_heading
from thinres.workflow.preparation import prepare
from thinres.workflow.region import choose_region
from thinres.workflow.running import MappedInterval, run_interval
from thinres.workflow.tying import tie_summary


def _polygons(
    paths: Iterable[Path | None], journal: Journal, problems: Problems
) -> dict[str, Floats]:
    polygons: dict[str, Floats] = {}
    for path in filter(None, paths):
        with problems.noted():
            journal.record(file := read_polygons(path))
            for name, corners in file.polygons.items():
                polygons[f"{name} ({len(polygons) + 1})" if name in polygons else name] = corners
    return polygons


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
        Listing every problem found in the inputs. Earlier results are then untouched.
    """
    intervals = map_project(project, out, scheduler, overrides, quiet)
    if len(intervals) == 1:
        return intervals[0].maps
    datasets = [each.maps for each in intervals]
    maps = xarray.concat(datasets, "interval", coords="minimal", compat="override")
    return maps.assign_coords(interval=[each.interval.name for each in intervals])


def map_project(
    project: str | Path,
    out: str | Path | None,
    scheduler: str | None,
    overrides: Overrides,
    quiet: bool,
) -> list[MappedInterval]:
    """Do all that `run` does, and return each finished interval."""
    with opened(project, out, overrides, quiet) as (loaded, results, journal):
        problems, workers = Problems(), Scheduler(loaded.run.threads, scheduler)
        with problems.noted():
            chosen_formats(loaded.output)
        with problems.noted():
            workers.check()
        polygons = _polygons(loaded.volumes.polygons, journal, problems)
        outlines = _polygons([loaded.region.polygon], journal, problems)
        prepared = prepare(loaded, {"top", "base", "net"}, results.cache, journal, problems)
        region = choose_region(loaded.region, prepared.survey.seismic.geometry, outlines)

        intervals, summaries = [], {}
        for number, interval in enumerate(prepared.survey.intervals):
            place, own = loaded.interval_folder(interval.name), journal.branch()
            if place.name:
                own.say(f"Interval {interval.name}")
            folder, cache = results.staging / place, Cache(results.cache.folder / place)
            mapped = run_interval(prepared, number, region, polygons, folder, workers, cache, own)
            if loaded.output.report:
                with own.stage("Reporting"):
                    write_report(folder, mapped, to_plain(summary_heading("run", loaded, own)))
            intervals.append(mapped)
            summaries[place] = to_plain(summary_heading("run", loaded, own)) | mapped.summary
            summaries[place]["verdict"] = verdict(summaries[place])

        summary = summaries.get(Path())
        if summary is None:
            summary = summary_heading("run", loaded, journal)
            summary |= tie_summary(prepared.survey, prepared.seismic)
            summary["intervals"] = {each["interval"]: place for place, each in summaries.items()}
            for place, each in summaries.items():
                write_json(results.staging / place / SUMMARY, each)
            if loaded.output.report:
                write_index(results.staging, summaries)
        results.publish(summary)
        for place, each in summaries.items():
            journal.say(closing_words(each, results.folder / place))
        return intervals
