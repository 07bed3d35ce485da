"""Ties and wavelet alone."""

from pathlib import Path
from typing import Any

from thinres.commands.common import Overrides, opened
from thinres.io.records import to_plain
from thinres.report.page import write_tie_figures
from thinres.report.terminal import tie_words
from thinres.workflow.heading import summary_heading
from thinres.workflow.preparation import prepare
from thinres.workflow.tying import tie_summary


def tie(
    project: str | Path,
    out: str | Path | None = None,
    *,
    overrides: Overrides = None,
    quiet: bool = False,
) -> dict[str, Any]:
    """Estimate the wavelet and tie every well. Needs no horizons or tops.

    Takes the arguments of `run`. Returns the summary, whose ``wavelet`` has ``phase_deg`` (180 is
    reversed polarity) and whose ``wells`` have ``tie_correlation`` and ``shift_ms`` (added to the
    well's times).
    """
    with opened(project, out, overrides, quiet) as (loaded, results, journal):
        prepared = prepare(loaded, set(), results.cache, journal)
        if loaded.output.report:
            write_tie_figures(results.staging, prepared)
        summary = summary_heading("tie", loaded, journal)
        summary = to_plain(summary | tie_summary(prepared.survey, prepared.seismic))
        folder = results.publish(summary)
        journal.say(f"{tie_words(summary)}\nResults are in {folder}")
        return summary
