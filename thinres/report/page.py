"""What the commands call to write figures and pages.

Each function imports the drawing code itself, so that a run without a report never loads it.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from thinres.workflow.preparation import Prepared
from thinres.workflow.reservoir import Reservoir
from thinres.workflow.running import MappedInterval
from thinres.workflow.survey import Interval


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Figures are many small objects, and searching them for garbage adds a sixth to the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def write_report(folder: Path, mapped: MappedInterval, heading: dict[str, Any]) -> None:
    """Write ``report.html`` and ``figures/``. ``heading`` is the rest of the run's summary."""
    from thinres.report.catalogue import run_plates, save_plates
    from thinres.report.map_sheet import FLAGS, MapSheet
    from thinres.report.markup import write_page
    from thinres.report.terminal import ESTIMATOR_LABELS
    from thinres.report.viewer import viewer_data
    from thinres.report.wording import net_pay_figures

    sheet = MapSheet(mapped)
    write_page(
        folder,
        "report.html",
        summary=heading | mapped.summary,
        project=mapped.prepared.survey.project.path,
        net_pay=net_pay_figures(mapped.maps),
        sheet=sheet,
        pictures=save_plates(folder, run_plates(sheet)),
        viewer=viewer_data(sheet),
        flags={flag.name.lower(): words for flag, (words, _) in FLAGS.items() if flag.name},
        estimators=ESTIMATOR_LABELS,
    )


def write_index(folder: Path, summaries: dict[Path, dict[str, Any]]) -> None:
    """Write a ``report.html`` that links to the report in each interval's own folder."""
    from thinres.report.markup import write_page

    project = Path(next(iter(summaries.values()))["project"])
    write_page(folder, "index.html", summaries=summaries, project=project)


def write_tie_figures(folder: Path, prepared: Prepared) -> None:
    """Write the ties, the wavelet and the operator to ``figures/``."""
    from thinres.report.catalogue import save_plates
    from thinres.report.tie_figures import tie_plates

    save_plates(folder, tie_plates(prepared))


def write_well_figures(
    folder: Path, interval: Interval, reservoir: Reservoir, description: dict[str, Any]
) -> None:
    """Write the logs, and the statistics of beds and rocks, to ``figures/``."""
    from thinres.report.catalogue import save_plates, well_plates

    save_plates(folder, well_plates(interval, reservoir, description))
