"""Which figures there are, and saving them."""

import io
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from thinres.io.atomic import atomic_path
from thinres.report.drawing import Plate, house_style
from thinres.report.estimator_figures import blind_plates, calibration_plate, pseudo_well_plate
from thinres.report.geology_figures import geology_plates
from thinres.report.map_figures import estimator_maps, map_plates
from thinres.report.map_sheet import MapSheet
from thinres.report.profile_figures import estimator_profiles, profile_plates
from thinres.report.tie_figures import tie_plates
from thinres.report.well_figures import log_plates, section_plates
from thinres.workflow.reservoir import Reservoir
from thinres.workflow.survey import Interval


class Picture(NamedTuple):
    """A saved figure."""

    png: bytes
    caption: str


def well_plates(
    interval: Interval, reservoir: Reservoir, description: dict[str, Any]
) -> Iterator[Plate]:
    statistics = reservoir.statistics
    return chain(
        log_plates(interval, description["chi_deg"], statistics.reference),
        geology_plates(statistics, description),
    )


def run_plates(sheet: MapSheet) -> Iterator[Plate]:
    mapped = sheet.mapped
    yield from profile_plates(sheet) if sheet.is_line else map_plates(sheet)
    yield estimator_profiles(sheet) if sheet.is_line else estimator_maps(sheet)
    yield from section_plates(mapped)
    yield from tie_plates(mapped.prepared)
    yield calibration_plate(sheet)
    yield from blind_plates(mapped.summary["blind_wells"])
    yield pseudo_well_plate(mapped.calibration.evidence)
    yield from well_plates(mapped.interval, mapped.reservoir, mapped.summary["reservoir"])


def as_figures(plates: Iterable[Plate]) -> dict[str, Figure]:
    """Make the figures without drawing them."""
    with house_style():
        return {plate.name: plate.figure for plate in plates}


def _save(path: Path, pixels: np.ndarray, caption: str) -> Picture:
    buffer = io.BytesIO()
    Image.fromarray(pixels).convert("RGB").save(buffer, "png", compress_level=3)
    with atomic_path(path) as partial:
        partial.write_bytes(buffer.getvalue())
    return Picture(buffer.getvalue(), caption)


def save_plates(folder: Path, plates: Iterable[Plate]) -> dict[str, Picture]:
    """Write ``figures/NAME.png``. Each is compressed on a second thread while the next is drawn."""
    saving = {}
    with house_style(), ThreadPoolExecutor(1) as pool:
        for name, figure, caption in plates:
            canvas = FigureCanvasAgg(figure)
            canvas.draw()
            path = folder / "figures" / f"{name}.png"
            saving[name] = pool.submit(_save, path, np.asarray(canvas.buffer_rgba()), caption)
    return {name: each.result() for name, each in saving.items()}
