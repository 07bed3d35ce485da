"""Maps of a cube, in true coordinates and aspect."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, NullLocator
from matplotlib.transforms import Affine2D

from thinres.report import drawing
from thinres.report.drawing import Margins, Plate
from thinres.report.map_sheet import FLAGS, LAYERS, MapSheet

MARGINS = Margins(left=0.5, right=0.72)
ESTIMATES = ("net_pay", "waveform_net_pay", "connolly_net_pay", "reflectivity_net_pay")
MOST_NAMED_WELLS = 40


def _map_panels(
    sheet: MapSheet, count: int, margins: Margins = MARGINS
) -> tuple[Figure, list[Axes]]:
    """Two maps to a row, each of which just holds the survey at one scale for x and y."""
    width = drawing.WIDTH_INCHES / 2 - margins.left - margins.right
    extent = np.ptp(sheet.bounds, axis=1)
    height = float(np.clip(width * extent[1] / extent[0], 2.0, 4.6 if count == 2 else 3.6))
    half = np.array([width, height]) * max(extent / (width, height)) / 2
    centre = sheet.bounds.mean(axis=1)
    figure, made = drawing.panels(count, height, 2, margins)
    for number, axes in enumerate(made):
        axes.set(
            xlim=(centre[0] - half[0], centre[0] + half[0]),
            ylim=(centre[1] - half[1], centre[1] + half[1]),
            facecolor="#f6f7f9",
        )
        axes.spines[:].set_visible(True)
        for axis, label, inches, is_outer in (
            (axes.xaxis, sheet.axis_labels[0], width, number >= count - 2),
            (axes.yaxis, sheet.axis_labels[1], height, number % 2 == 0),
        ):
            ticks = MaxNLocator(int(inches) + 1, steps=[1, 2, 5, 10])
            axis.set_major_locator(ticks if is_outer else NullLocator())
            axis.set_label_text(label if is_outer else "")
        for northing in axes.get_yticklabels():
            northing.set(rotation=90, verticalalignment="center")
    return figure, made


def _scale_bar(axes: Axes, unit: str) -> None:
    width = float(np.ptp(axes.get_xlim()))
    power = 10 ** np.floor(np.log10(width / 4))
    length = max(step * power for step in (1, 2, 5) if step * power <= width / 4)
    ends = [0.04, 0.04 + length / width]
    axes.plot(
        ends,
        [0.03, 0.03],
        color=drawing.INK,
        linewidth=2.5,
        transform=axes.transAxes,
        solid_capstyle="butt",
    )
    backing = {"facecolor": "white", "alpha": 0.7, "edgecolor": "none", "pad": 1}
    axes.text(0.04, 0.055, f"{length:g} {unit}", size=8, transform=axes.transAxes, bbox=backing)


def _paint(axes: Axes, sheet: MapSheet, values: np.ndarray, **colours: Any) -> AxesImage:
    """Draw values on the survey's lattice, whatever its rotation and handedness, and the wells."""
    image = axes.imshow(
        values,
        origin="lower",
        interpolation="nearest",
        transform=Affine2D(sheet.lattice) + axes.transData,
        aspect="equal",
        **colours,
    )
    wells, locations = sheet.marks("wells"), sheet.marks("locations")
    drawing.mark_wells(axes, [each.x for each in wells], [each.y for each in wells])
    for each in locations:
        axes.plot(each.x, each.y, "*", color="white", markeredgecolor=drawing.INK, markersize=11)
    return image


def _annotate(axes: Axes, sheet: MapSheet, most_named: int = drawing.MOST_WELLS) -> None:
    """Names and a scale bar, which the first map of each figure carries for the others."""
    wells = sheet.marks("wells")
    for mark in (wells if len(wells) <= most_named else []) + sheet.marks("locations"):
        drawing.name_point(axes, mark.name, mark.x, mark.y)
    if sheet.is_located:
        _scale_bar(axes, sheet.geometry.xy_unit)


def _layer(axes: Axes, sheet: MapSheet, name: str, with_scale: bool = True) -> None:
    layer, values, (low, high) = LAYERS[name], sheet.values(name), sheet.limits(name)
    image = _paint(axes, sheet, values, cmap=layer.colours, vmin=low, vmax=high)
    axes.set_title(layer.label)
    if with_scale:
        drawing.colour_bar(axes, image, "max" if layer.family else "both")


def _maps(sheet: MapSheet, *names: str) -> Figure:
    figure, made = _map_panels(sheet, len(names))
    for number, (axes, name) in enumerate(zip(made, names, strict=True)):
        _layer(axes, sheet, name, with_scale=names != ESTIMATES or number == 0)
    _annotate(made[0], sheet)
    return figure


def flag_key(sheet: MapSheet) -> list[Patch]:
    """Legend entries for the flags that colour some node."""
    entries = list(FLAGS.values())
    return [
        Patch(label=entries[number][0], facecolor=entries[number][1], edgecolor=drawing.GREY)
        for number in np.unique(sheet.flag_classes())
    ]


def flag_colours() -> dict[str, Any]:
    """The arguments that colour an image of ``MapSheet.flag_classes``."""
    colours = ListedColormap([colour for _, colour in FLAGS.values()])
    return {"cmap": colours, "vmin": -0.5, "vmax": len(FLAGS) - 0.5}


def _quality(sheet: MapSheet) -> Figure:
    figure, (axes, structure) = _map_panels(sheet, 2, MARGINS._replace(bottom=0.85))
    _paint(axes, sheet, sheet.flag_classes(), **flag_colours())
    # This map is mostly blank, so it has room for more names than the others.
    _annotate(axes, sheet, MOST_NAMED_WELLS)
    axes.set_title("Quality flags")
    _layer(structure, sheet, "top_time")
    figure.legend(handles=flag_key(sheet), loc="lower left", ncols=7, columnspacing=1)
    return figure


def map_plates(sheet: MapSheet) -> Iterator[Plate]:
    yield Plate(
        "net_pay",
        _maps(sheet, "net_pay", "net_pay_sd"),
        "Net pay in true vertical metres, beside its uncertainty. Circles are wells, and stars "
        "any proposed locations.",
    )
    yield Plate(
        "net_to_gross",
        _maps(sheet, "net_to_gross", "net_to_gross_sd"),
        "Net over the true gross from first sand to last. It means little where net pay is thin.",
    )
    yield Plate(
        "attributes",
        _maps(sheet, "apparent_thickness", "mean_impedance"),
        "What the seismic shows: the time between the zero crossings, and the mean impedance "
        "between them. An impedance of -0.1 is about 10% softer than the surroundings.",
    )
    yield Plate(
        "quality",
        _quality(sheet),
        "Where to trust the maps less, beside the structure. A trace with several flags has the "
        "colour of the first in the key.",
    )


def estimator_maps(sheet: MapSheet) -> Plate:
    return Plate(
        "estimators",
        _maps(sheet, *ESTIMATES),
        "The recommended map, then three trace-by-trace estimates, on one colour scale. Trust a "
        "feature more where all of them show it.",
    )
