"""The real traces that an interval is calibrated on, and checks that they suit its horizons."""

import numpy as np

from thinres.errors import Alarm, InputError
from thinres.estimators.evidence import MappedWells
from thinres.seismic import picking
from thinres.seismic.blocks import BlockReader, Picks, TraceBlock
from thinres.seismic.geometry import Geometry, fixed_sample
from thinres.seismic.quality import Quality
from thinres.seismic.survey import Cube, Interval
from thinres.ties.stack_tie import WILD_AMPLITUDE
from thinres.ties.tie import Tie
from thinres.wells.well import Penetration

SURVEY_SAMPLE = 2000
"""Enough traces to show a survey's range of geology, whatever its size."""
UNTIED_WEIGHT = 0.5
"""A well with no tie counts as much as one whose tie has a correlation of about a half."""
LEAST_SAND_SIGN = 0.3
"""The horizons must enclose at least this share of the impedance that the picks do."""


def survey_sample(
    picks: Picks, geometry: Geometry, read: BlockReader
) -> tuple[TraceBlock, list[str]]:
    """A fixed sample of live traces, with an alarm if the horizons enclose no sand."""
    sample = read(picks.take(fixed_sample(geometry, picks.nodes, SURVEY_SAMPLE)))
    live = np.flatnonzero(sample.measured.quality & Quality.DEAD_TRACE.value == 0)
    if not len(live):
        raise InputError(
            f"{read.stacks.name}: the traces are empty at the horizons. Check that the horizons "
            "belong to this volume."
        )
    sample, probe = sample.take(live), read.probe
    windows = read.projection.apply(sample.windows)
    top = probe.position(sample.picks.top_ms - sample.start_ms)
    base = probe.position(sample.picks.base_ms - sample.start_ms)
    warnings: list[str] = []
    drawn = picking.mean_between(windows @ probe.impedance_matrix, top, np.maximum(base, top + 0.5))
    if drawn.mean() < LEAST_SAND_SIGN * np.abs(sample.measured.mean_impedance).mean():
        warnings.append(
            Alarm(
                "Between your horizons, the inverted data mostly lack the sign that the wells "
                "give to sand, so the picks moved to other loops and the maps may be of the wrong "
                "thing. Check the polarity and phase (phase_deg under [wavelet]), and the "
                "horizons."
            )
        )
    return sample, warnings


def _check_tops(
    crossing: Penetration, horizons: Picks, shift_ms: float, reach_ms: float
) -> list[str]:
    """Raise the alarm where a well's top and base do not hold the sand that the horizons do."""
    well = crossing.well
    if well.time is None:
        return []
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
        return []
    return [
        Alarm(
            f"Well {well.name} {problem}. The maps are scaled to its {crossing.net_m:.1f} m, so "
            "check its checkshots, and that its top and base are measured depths that hold all "
            "the sand."
        )
    ]


def find_mapped_wells(
    interval: Interval, cube: Cube, picks: Picks, read: BlockReader, tie: Tie, sample: TraceBlock
) -> tuple[MappedWells, list[str]]:
    """Measure the trace at each well. ``sample`` shows how strong the survey's traces get."""
    ties = {well.name: well for well in tie.wells}
    strongest = WILD_AMPLITUDE * np.percentile(np.abs(sample.measured.waveform).max(axis=1), 95)
    kept, rows, warnings = [], [], []
    for crossing in interval.crossings:
        name = crossing.well.name
        if (node := cube.well_node(crossing.well, crossing.middle)) is None:
            continue
        row = np.flatnonzero(picks.nodes == np.ravel_multi_index(node, cube.geometry.shape))
        there = picks.take(row)
        if not 0 < np.abs(read(there).measured.waveform).max(initial=0) < strongest:
            warnings.append(
                f"Well {name} is on a trace that is unpicked, dead or wild, so the maps are not "
                "tied to it."
            )
            continue
        shift = ties[name].shift_ms if name in ties else 0.0
        warnings += _check_tops(crossing, there, shift, read.probe.period_ms / 4)
        kept.append(crossing)
        rows.append(row[0])
    chosen, names = picks.take(np.array(rows, int)), tuple(each.well.name for each in kept)
    wells = MappedWells(
        names,
        np.column_stack(np.unravel_index(chosen.nodes, cube.geometry.shape)),
        read(chosen),
        np.array([each.net_m for each in kept]),
        np.array([each.gross_m for each in kept]),
        np.array([ties[name].weight if name in ties else UNTIED_WEIGHT for name in names]),
    )
    return wells, warnings
