"""The wells that an interval's maps are tied to, and checks that they belong with its horizons."""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.runtime.journal import Journal
from thinres.seismic.probe import Measurements, Probe
from thinres.seismic.tie import Tie
from thinres.simulation.examples import Examples
from thinres.wells.well import Penetration
from thinres.workflow.picks import Picks
from thinres.workflow.stack import Stack
from thinres.workflow.survey import Cube, Interval
from thinres.workflow.tying import WILD_AMPLITUDE

UNTIED_WEIGHT = 0.5


@dataclass(frozen=True, eq=False)
class MappedWells:
    """The wells on picked, live traces: their rows and columns, findings, and ties' weights."""

    names: tuple[str, ...]
    nodes: Integers
    examples: Examples
    weights: Floats


def _check_tops(
    crossing: Penetration, horizons: Picks, shift_ms: float, reach_ms: float, journal: Journal
) -> None:
    """Raise the alarm where a well's top and base do not hold the sand that the horizons do."""
    well = crossing.well
    if well.time is None:
        return
    time, upper, lower = well.time + shift_ms, horizons.top_ms[0], horizons.base_ms[0]
    top, base = well.at(time, crossing.top), well.at(time, crossing.base)
    near = (time > upper - reach_ms) & (time < lower + reach_ms)
    left_out = well.sample_thickness[crossing.net & near & ~crossing.inside].sum()
    if max(top - lower, upper - base) > 0:
        problem = f"has its reservoir at {top:.0f} to {base:.0f} ms, but the horizons there are at "
        problem += f"{upper:.0f} and {lower:.0f} ms"
    elif left_out > max(0.75, 0.1 * crossing.net_m):
        problem = (
            f"has {left_out:.1f} m of net sand at the horizons that its top and base leave out"
        )
    else:
        return
    journal.alarm(
        f"Well {well.name} {problem}. The maps are scaled to its {crossing.net_m:.1f} m, so check "
        "its checkshots, and that its top and base are measured depths that hold all the sand."
    )


def find_mapped_wells(
    interval: Interval,
    cube: Cube,
    picks: Picks,
    stack: Stack,
    probe: Probe,
    tie: Tie,
    sample: Measurements,
    journal: Journal,
) -> MappedWells:
    """Measure the trace at each well. ``sample`` shows how strong the survey's traces get."""
    ties = {well.name: well for well in tie.wells}
    strongest = WILD_AMPLITUDE * np.percentile(np.abs(sample.waveform).max(axis=1), 95)
    kept, rows = [], []
    for crossing in interval.crossings:
        name = crossing.well.name
        if (node := cube.well_node(crossing.well, crossing.middle)) is None:
            continue
        row = np.flatnonzero(picks.nodes == np.ravel_multi_index(node, cube.geometry.shape))
        there = picks.take(row)
        if not 0 < np.abs(there.measure(stack, probe)[0].waveform).max(initial=0) < strongest:
            journal.warn(
                f"Well {name} is on a trace that is unpicked, dead or wild, so the maps are not "
                "tied to it."
            )
            continue
        shift = ties[name].shift_ms if name in ties else 0.0
        _check_tops(crossing, there, shift, probe.period_ms / 4, journal)
        kept.append(crossing)
        rows.append(row[0])
    chosen, names = picks.take(np.array(rows, int)), tuple(each.well.name for each in kept)
    return MappedWells(
        names,
        np.column_stack(np.unravel_index(chosen.nodes, cube.geometry.shape)),
        Examples(
            chosen.measure(stack, probe)[0],
            np.array([each.net_m for each in kept]),
            np.array([each.gross_m for each in kept]),
        ),
        np.array([ties[name].weight if name in ties else UNTIED_WEIGHT for name in names]),
    )
