"""The traces that an interval's horizons pick, and the windows read around them."""

from dataclasses import dataclass, replace

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.errors import InputError
from thinres.seismic.probe import Measurements, Probe
from thinres.seismic.quality import Quality
from thinres.workflow.stack import Stack
from thinres.workflow.survey import Cube, Interval


@dataclass(frozen=True, eq=False)
class Picks:
    """Flat map indices, trace numbers and horizon times (two-way ms) of picked traces."""

    nodes: Integers
    trace_numbers: Integers
    top_ms: Floats
    base_ms: Floats

    def take(self, rows: Integers | slice) -> "Picks":
        return Picks(
            self.nodes[rows], self.trace_numbers[rows], self.top_ms[rows], self.base_ms[rows]
        )

    def windows(self, stack: Stack, probe: Probe) -> tuple[Floats, Floats, Floats, Floats]:
        """Each trace's window, the two horizons timed from its start, and that start."""
        origin = stack.layout.first_time_ms
        first = probe.first_samples(self.top_ms - origin, self.base_ms - origin)
        start = origin + first * probe.interval_ms
        windows = stack.windows(self.trace_numbers, first, probe.sample_count)
        return windows, self.top_ms - start, self.base_ms - start, start

    def measure(self, stack: Stack, probe: Probe) -> tuple[Measurements, Floats]:
        """Read and measure the traces. Also returns the time at which each window starts."""
        windows, top, base, start = self.windows(stack, probe)
        measured = probe.measure(windows, top, base)
        first, last = stack.layout.time_range_ms
        room = np.minimum(self.top_ms - first, last - self.base_ms)
        cut = np.uint16(Quality.NEAR_TRACE_END.value) * (room < probe.thickness_limit_ms)
        return replace(measured, quality=measured.quality | cut), start


def find_picks(interval: Interval, cube: Cube) -> tuple[Picks, Integers]:
    """The traces to measure, and a quality map that says why the others are not."""
    top, base = interval.top, interval.base
    assert top is not None and base is not None
    first, last = cube.volumes[0].layout.time_range_ms
    quality = (
        Quality.UNPICKED.value
        * ~((top >= first) & (top <= last) & (base >= first) & (base <= last))
        + Quality.DEAD_TRACE.value * (cube.trace_numbers < 0)
        + Quality.BASE_ABOVE_TOP.value * (base < top)
    ).astype(np.uint16)
    nodes = np.flatnonzero(quality == 0)
    if not len(nodes):
        raise InputError(
            f"No live trace has both horizons within the seismic's times ({first:g} to {last:g} "
            "ms). Check the horizons' unit and datum."
        )
    return Picks(nodes, cube.trace_numbers.take(nodes), top.take(nodes), base.take(nodes)), quality
