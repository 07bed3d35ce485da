"""Each well's logs through the interval."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from thinres.arrays import Floats
from thinres.physics.avo import ElasticReference
from thinres.report import drawing
from thinres.report.drawing import Margins, Plate
from thinres.seismic.survey import Interval
from thinres.wells.well import Penetration

MILLION = 1e6
"""Impedance is shown in km/s times g/cm3."""


def impedance_name(chi_deg: float) -> str:
    return f"EEI at {chi_deg:g}°" if chi_deg else "Acoustic impedance"


def _logs(axes: Axes, crossing: Penetration, near: np.ndarray, scaled: Floats) -> None:
    """Vshale from 0 to 1, and beside it impedance, which is ``scaled`` to the same range."""
    depth = crossing.well.measured_depth[near]
    for flags, colour in (
        (crossing.sand & ~(crossing.net & crossing.inside), drawing.PALE),
        (crossing.net & crossing.inside, drawing.ORANGE),
    ):
        axes.fill_betweenx(depth, 0, 1.0 * flags[near], step="mid", color=colour, linewidth=0)
    axes.plot(crossing.vshale[near], depth, color=drawing.INK, linewidth=0.7)
    axes.plot(1.4 + scaled, depth, color=drawing.BLUE, linewidth=0.7)
    axes.hlines([crossing.top, crossing.base], 0, 2.45, drawing.RED, "dashed", linewidth=0.9)
    axes.set(xlim=(-0.02, 2.45), ylim=drawing.span(depth, tail=0)[::-1])
    axes.set_title(drawing.shortened(crossing.well.name, 14), pad=18)
    found = f"net {crossing.net_m:.1f}, gross {crossing.gross_m:.1f} m"
    axes.text(0, 1.015, found, transform=axes.transAxes, size=8)


def log_plates(interval: Interval, chi_deg: float, reference: ElasticReference) -> Iterator[Plate]:
    crossings, left_out = drawing.some_wells(interval.crossings, lambda each: each.net_m, "net pay")
    if not crossings:
        return
    reach = max(0.75 * (each.base - each.top) for each in crossings) + 5
    near = [each.well.between(each.middle - reach, each.middle + reach) for each in crossings]
    logs = [
        each.well.impedance(chi_deg, reference)[rows] / MILLION
        for each, rows in zip(crossings, near, strict=True)
    ]
    least, greatest = drawing.span(*logs)
    low, high = np.floor(least), np.ceil(greatest)
    columns = max(drawing.even_columns(len(crossings), 6), 3)
    figure, made = drawing.panels(len(crossings), 3.6, columns, Margins(top=0.5))
    for axes, crossing, rows, log in zip(made, crossings, near, logs, strict=True):
        _logs(axes, crossing, rows, (log - low) / (high - low))
        axes.set_xticks([0, 1, 1.4, 2.4], ["0", "1", f"{low:g}", f"{high:g}"])
        for place, label, colour in ((0.21, "Vshale", drawing.INK), (0.78, "Imp.", drawing.BLUE)):
            axes.text(place, -0.11, label, transform=axes.transAxes, ha="center", color=colour)
    for axes in made[::columns]:
        axes.set_ylabel("Measured depth (m)")
    yield Plate(
        "logs",
        figure,
        "Vshale with net pay in orange and other sand in grey, between the interval's top and base "
        f"(dashed). Blue: {impedance_name(chi_deg)}, in km/s times g/cm³. Net and gross (first "
        f"sand to last) are true vertical.{left_out}",
    )
