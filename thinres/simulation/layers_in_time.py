"""From pseudo-wells' layers in depth to their impedance and pay on cells of two-way time."""

from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats
from thinres.compiling import compiled
from thinres.geology.facies import Facies
from thinres.geology.restretching import Layers

THINNEST_SAND_M = 0.15
"""A thinner film of sand would not show on a log, and does not count towards gross."""
PAY, TIGHT_SAND = int(Facies.PAY_SAND), int(Facies.TIGHT_SAND)


class TimedWells(NamedTuple):
    """Pseudo-wells whose intervals lie in the middle of a window. Cell ``i`` is centred on ``i``.

    Attributes
    ----------
    impedance
        ``(wells, stacks, cells)``: ln elastic impedance, less the shale's.
    pay, sand
        ``(wells, cells)``: the share of each cell that is the interval's pay, and any of its sand.
    limits
        ``(wells, 4)``, in cells: the interval's top and base, then those of its sand.
    contact
        In cells.
    """

    impedance: Floats
    pay: Floats
    sand: Floats
    limits: Floats
    contact: Floats
    net_m: Floats
    gross_m: Floats


@compiled(inline="always")
def _step(steps: Floats, time: float, change: float) -> None:
    """Add a change at a time to a series of steps, shared between the two cells that it splits."""
    position = min(max(time + 0.5, 0.0), len(steps) - 1.001)
    cell = int(position)
    steps[cell] += change * (1 - position + cell)
    steps[cell + 1] += change * (position - cell)


@compiled()
def _lay_interval(
    steps: Floats, layers: Layers, powers: Floats, cells_per_m: Floats, contact_m: Floats
) -> Floats:
    """Fill ``(wells, stacks + 2, cells)`` steps. Returns rows of limits, contact, net and gross."""
    stacks, facts = len(powers), np.zeros((len(steps), 7))
    for well in range(len(steps)):
        thickness, elastic, brine = (
            layers.thickness_m[well],
            layers.elastic[well],
            layers.brine[well],
        )
        heights, cells = np.zeros((2, len(thickness), 2))
        depth = 0.0
        for layer in range(len(thickness)):
            dry = min(max(contact_m[well] - depth, 0.0), thickness[layer])
            depth += thickness[layer]
            for wet, height in enumerate((dry, thickness[layer] - dry)):
                if height > 0:
                    slowness = np.exp(-elastic[layer, 0] - wet * brine[layer, 0])
                    heights[layer, wet] = height
                    cells[layer, wet] = height * slowness * cells_per_m[well]
        top = (steps.shape[2] - cells.sum()) / 2
        time, depth, net = top, 0.0, 0.0
        first, last, first_m, last_m = top, top + cells.sum(), -1.0, -1.0
        for layer in range(len(thickness)):
            facies = layers.facies[well, layer]
            for wet in range(2):
                height, end = heights[layer, wet], time + cells[layer, wet]
                if height == 0:
                    continue
                is_pay, is_sand = facies == PAY and wet == 0, PAY <= facies <= TIGHT_SAND
                for row in range(stacks + 2):
                    value = 1.0 * (is_pay if row == stacks else is_sand)
                    if row < stacks:
                        value = 0.0
                        for log in range(3):
                            value += powers[row, log] * (
                                elastic[layer, log] + wet * brine[layer, log]
                            )
                    _step(steps[well, row], time, value)
                    _step(steps[well, row], end, -value)
                if is_sand and height > THINNEST_SAND_M:
                    if first_m < 0:
                        first, first_m = time, depth
                    last, last_m = end, depth + height
                net += height * is_pay
                time, depth = end, depth + height
        beyond_m = contact_m[well] - heights[:, 0].sum()
        contact = top + cells[:, 0].sum() + beyond_m * cells_per_m[well]
        facts[well] = top, time, first, last, contact, net, last_m - first_m
    return facts


@compiled()
def _lay_outward(
    steps: Floats, layers: Layers, powers: Floats, cells_per_m: Floats, start: Floats, way: int
) -> None:
    """Add layers up (``way`` -1) or down (1) from ``start``, until the window is full."""
    for well in range(len(steps)):
        elastic = layers.elastic[well]
        for row in range(len(powers)):
            time, before = start[well], 0.0
            for layer in range(len(elastic)):
                if not 0 <= time <= steps.shape[2]:
                    break
                value = 0.0
                for log in range(3):
                    value += powers[row, log] * elastic[layer, log]
                if layers.thickness_m[well, layer] > 0:
                    _step(steps[well, row], time, way * (value - before))
                    cells = layers.thickness_m[well, layer] * cells_per_m[well]
                    time, before = time + way * cells * np.exp(-elastic[layer, 0]), value
            _step(steps[well, row], time, -way * before)


def lay_in_time(
    above: Layers,
    inside: Layers,
    below: Layers,
    powers: Floats,
    cells_per_m: Floats,
    contact_m: Floats,
    cell_count: int,
) -> TimedWells:
    """Average the layers over cells, with brine below a contact. Beyond the layers is shale.

    ``powers`` is ``(stacks, 3)``: those of vp, vs and density in each stack's impedance.
    ``cells_per_m`` is each well's in shale, and ``contact_m`` is below the interval's top.
    """
    steps = np.zeros((len(contact_m), len(powers) + 2, cell_count), np.float32)
    facts = _lay_interval(steps, inside, powers, cells_per_m, contact_m)
    _lay_outward(steps, above, powers, cells_per_m, facts[:, 0].copy(), -1)
    _lay_outward(steps, below, powers, cells_per_m, facts[:, 1].copy(), 1)
    logs = steps.cumsum(axis=2)
    return TimedWells(logs[:, :-2], logs[:, -2], logs[:, -1], facts[:, :4], *facts[:, 4:].T)
