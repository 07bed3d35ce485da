"""Which figures there are, and saving them."""

import io
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from thinres.geology.reservoir import Reservoir
from thinres.io.atomic import atomic_path
from thinres.project.steps import IntervalResult
from thinres.project.tying import Refusal, TiedSurvey
from thinres.report.drawing import Plate, house_style
from thinres.report.map_sheet import MapSheet
from thinres.report.plates.estimators import blind_plates, calibration_plate, pseudo_well_plate
from thinres.report.plates.geology import geology_plates
from thinres.report.plates.logs import log_plates
from thinres.report.plates.maps import estimator_maps, map_plates
from thinres.report.plates.profiles import estimator_profiles, profile_plates
from thinres.report.plates.prospect import prospect_plates
from thinres.report.plates.refusal import survey_plates
from thinres.report.plates.sections import section_plates
from thinres.report.plates.ties import tie_plates
from thinres.seismic.survey import Interval


class Picture(NamedTuple):
    """A saved figure."""

    png: bytes
    caption: str


def well_plates(interval: Interval, reservoir: Reservoir, chi_deg: float) -> Iterator[Plate]:
    yield from log_plates(interval, chi_deg, reservoir.statistics.reference)
    yield from geology_plates(reservoir, chi_deg)


def run_plates(tied: TiedSurvey, result: IntervalResult) -> Iterator[Plate]:
    sheet = MapSheet.of(tied, result)
    yield from profile_plates(sheet) if sheet.is_line else map_plates(sheet)
    yield estimator_profiles(sheet) if sheet.is_line else estimator_maps(sheet)
    yield from section_plates(tied, result)
    yield from prospect_plates(result.appraisal.volumes)
    yield from tie_plates(tied)
    yield calibration_plate(sheet, result.calibration)
    yield from blind_plates(result.appraisal.blind_wells)
    yield pseudo_well_plate(result.calibration.evidence)
    yield from well_plates(result.interval, result.reservoir, tied.seismic.chi_deg)


def refusal_plates(refusal: Refusal) -> Iterator[Plate]:
    """The inputs and the logs of the interval at fault; and, once tied, its rocks and the ties."""
    survey, tied, number = refusal.survey, refusal.tied, refusal.interval_number
    yield from survey_plates(survey)
    if tied:
        yield from tie_plates(tied)
        yield from well_plates(
            survey.intervals[number], tied.reservoirs[number], tied.seismic.chi_deg
        )
    elif survey.reference:
        yield from log_plates(survey.intervals[number], 0.0, survey.reference)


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
