"""Each well's logs, and the impedance section through it."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from thinres.arrays import Floats
from thinres.physics.avo import ElasticReference
from thinres.project.steps import IntervalResult, TiedSurvey
from thinres.report import drawing
from thinres.report.drawing import Margins, Plate
from thinres.seismic.survey import Interval
from thinres.ties.stack_tie import StackTie
from thinres.wells.time_depth import to_time
from thinres.wells.well import Penetration

TRACES_ACROSS_PAGE = 360
STRIP_INCHES = 0.12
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
    found = f"net {crossing.net_m:.1f} of {crossing.gross_m:.1f} m"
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
        f"(dashed). Blue: {impedance_name(chi_deg)}, in km/s times g/cm³. Net and gross are true "
        f"vertical.{left_out}",
    )


def _well_strip(
    axes: Axes,
    seismic: StackTie,
    reference: ElasticReference,
    crossing: Penetration,
    place: float,
    image: AxesImage,
) -> None:
    """The log, filtered like the seismic and in its colours, with the net pay beside it."""
    well = crossing.well
    log = np.log(well.impedance(seismic.chi_deg, reference))
    axes.axvline(place, color=drawing.INK, linewidth=0.6, zorder=0.5)
    if well.time is None:
        return
    shifts = {each.name: each.shift_ms for each in seismic.tie.wells}
    time = well.time + shifts.get(well.name, 0)
    end, start = axes.get_ylim()
    grid = np.arange(start - 300, end + 300)
    seen = seismic.band_limited(to_time(time, log, grid), 1.0)
    seen[np.interp(grid, time, np.isfinite(log), left=0, right=0) < 0.5] = np.nan
    half = STRIP_INCHES / 2 * np.ptp(axes.get_xlim()) * axes.figure.dpi / axes.bbox.width
    axes.imshow(
        seen[:, None],
        image.cmap,
        clim=image.get_clim(),
        extent=(place - half, place + half, grid[-1] + 0.5, grid[0] - 0.5),
        aspect="auto",
        interpolation="nearest",
        zorder=3,
    )
    axes.vlines([place - half, place + half], start, end, drawing.INK, linewidth=0.6, zorder=4)
    inside = crossing.inside
    axes.fill_betweenx(
        time[inside],
        place + half,
        place + half * (1 + 1.8 * crossing.net[inside]),
        step="mid",
        color=drawing.YELLOW,
        linewidth=0,
        zorder=3,
    )


def _section(
    axes: Axes, tied: TiedSurvey, result: IntervalResult, node: np.ndarray, reach: int
) -> AxesImage:
    """Relative impedance along the inline through a node, or along the 2D line."""
    cube, operator, interval = tied.survey.seismic, tied.seismic.operator, result.interval
    assert interval.top is not None and interval.base is not None
    lines = cube.geometry.ilines, cube.geometry.xlines
    along = int(len(lines[1]) > 1)
    start = max(min(node[along] - reach, len(lines[along]) - 2 * reach - 1), 0)
    cut = [slice(index, index + 1) for index in node]
    cut[along] = slice(start, start + 2 * reach + 1)
    numbers = lines[along][cut[along]]
    horizons = np.array([grid[tuple(cut)].ravel() for grid in (interval.top, interval.base)])
    margin = 2 * result.calibration.probe.period_ms
    first, time = cube.stacks.samples_between(
        np.nanmin(horizons) - margin, np.nanmax(horizons) + margin
    )
    traces = cube.stacks.windows(
        cube.trace_numbers[tuple(cut)].ravel(),
        first - operator.half_length,
        len(time) + 2 * operator.half_length,
    )
    strongest = (
        1.5 * drawing.span(np.abs(result.calibration.evidence.sample.measured.mean_impedance))[1]
    )
    half_trace = np.ptp(numbers) / (2 * len(numbers) - 2) if len(numbers) > 1 else 0.5
    half_sample = operator.interval_ms / 2
    left, right = numbers[0] - half_trace, numbers[-1] + half_trace
    image = axes.imshow(
        operator.apply(tied.seismic.projection.apply(traces), operator.half_length).T,
        "RdBu",
        vmin=-strongest,
        vmax=strongest,
        extent=(left, right, time[-1] + half_sample, time[0] - half_sample),
        aspect="auto",
        interpolation="bilinear",
        interpolation_stage="data",
    )
    picks = result.maps[["top_time", "base_time"]].reindex(
        iline=lines[0][cut[0]], xline=lines[1][cut[1]]
    )
    axes.plot(numbers, horizons.T, color=drawing.GREEN, linewidth=1, linestyle="dashed")
    for pick in picks.values():
        axes.plot(numbers, pick.to_numpy().ravel(), color=drawing.INK, linewidth=0.9)
    names = "Inline", "Crossline"
    axes.set(xlim=(left, right), ylim=(time[-1], time[0]))
    across = 1 - along
    axes.set_xlabel(f"{names[along]}, on {names[across].lower()} {lines[across][node[across]]}")
    return image


def section_plates(tied: TiedSurvey, result: IntervalResult) -> Iterator[Plate]:
    """A section through each mapped well, or through the middle of the map if there is none."""
    calibration, geometry = result.calibration, tied.survey.seismic.geometry
    crossings = {each.well.name: each for each in result.interval.crossings}
    nodes = dict(zip(calibration.wells.names, calibration.wells.nodes, strict=True))
    names, left_out = drawing.some_wells(list(nodes), lambda name: crossings[name].net_m, "net pay")
    if not names:
        picked = np.argwhere(np.isfinite(result.maps["top_time"].to_numpy()))
        if not len(picked):
            return
        corner = (
            np.searchsorted(geometry.ilines, result.geometry.ilines[0]),
            np.searchsorted(geometry.xlines, result.geometry.xlines[0]),
        )
        names = ["The middle of the map"]
        nodes = {names[0]: picked[len(picked) // 2] + corner}
    columns = 2 if len(names) == 4 else drawing.even_columns(len(names), 3)
    margins = Margins(right=0.0)
    figure, made = drawing.panels(len(names), 3.2 if columns == 1 else 2.2, columns, margins)
    for axes, name in zip(made, names, strict=True):
        box = axes.get_position()
        axes.set_position((0.93 * box.x0 + 0.006, box.y0, 0.93 * box.width, box.height))
        node = nodes[name]
        image = _section(axes, tied, result, node, TRACES_ACROSS_PAGE // (2 * columns))
        axes.set_title(drawing.shortened(name, 30))
        if name in crossings:
            place = geometry.xlines[node[1]] if geometry.shape[1] > 1 else geometry.ilines[node[0]]
            _well_strip(
                axes, tied.seismic, result.reservoir.learnt.reference, crossings[name], place, image
            )
    for axes in made[::columns]:
        axes.set_ylabel("Two-way time (ms)")
    drawing.colour_bar(made[columns - 1], image, "both")
    yield Plate(
        "sections",
        figure,
        "Relative impedance, red where soft, with your horizons (dashed green) and the "
        "picks (black). The strip is the well's log in the same band and colours, drawn upright "
        f"where the well meets the reservoir; yellow beside it is net pay.{left_out}",
    )
