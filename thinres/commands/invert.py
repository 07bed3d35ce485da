"""Coloured inversion of the whole volume."""

from pathlib import Path

from thinres.commands.common import Overrides, opened
from thinres.project.steps import tie_survey
from thinres.report.summary import heading, tie_summary
from thinres.runtime.inversion import IMPEDANCE_FILE, invert_volume
from thinres.runtime.scheduling import Scheduler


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
        tied = tie_survey(loaded, set(), results.cache, journal)
        with journal.stage("Inverting"):
            invert_volume(
                tied.survey.seismic.stacks,
                tied.seismic,
                loaded.run.block_traces,
                results,
                workers,
                journal,
            )
        results.publish(heading("invert", loaded, journal)._asdict() | tie_summary(tied))
        journal.say(f"The impedance is in {results.folder / IMPEDANCE_FILE}")
        return results.folder / IMPEDANCE_FILE
