"""Coloured inversion of the whole volume."""

from pathlib import Path

from thinres.commands.common import Overrides, opened
from thinres.runtime.scheduling import Scheduler
from thinres.workflow.heading import summary_heading
from thinres.workflow.inverting import IMPEDANCE_FILE, invert_volume
from thinres.workflow.preparation import prepare
from thinres.workflow.tying import tie_summary


def invert(
    project: str | Path,
    out: str | Path | None = None,
    scheduler: str | None = None,
    *,
    overrides: Overrides = None,
    quiet: bool = False,
) -> Path:
    """Write ``impedance.sgy``, with the input's trace headers, and return its path.

    Takes the arguments of `run`. Samples are the band-limited natural logarithm of impedance:
    -0.1 is about 10% softer than the surroundings.
    """
    with opened(project, out, overrides, quiet) as (loaded, results, journal):
        workers = Scheduler(loaded.run.threads, scheduler)
        workers.check()
        prepared = prepare(loaded, set(), results.cache, journal)
        with journal.stage("Inverting"):
            invert_volume(
                prepared.stack,
                prepared.seismic.operator,
                loaded.run.block_traces,
                results,
                workers,
                journal,
            )
        summary = summary_heading("invert", loaded, journal)
        results.publish(summary | tie_summary(prepared.survey, prepared.seismic))
        journal.say(f"The impedance is in {results.folder / IMPEDANCE_FILE}")
        return results.folder / IMPEDANCE_FILE
