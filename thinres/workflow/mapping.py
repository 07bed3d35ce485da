"""Mapping an interval block by block: every estimator from one read of each trace's window."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.estimators.evidence import Estimator, MapSpecification
from thinres.runtime.cache import Cache, fingerprint
from thinres.runtime.journal import Journal
from thinres.runtime.scheduling import Scheduler
from thinres.seismic.probe import Probe
from thinres.seismic.quality import Quality
from thinres.workflow.picks import Picks
from thinres.workflow.stack import Stack

TRACES_AT_ONCE = 4096
"""Blocks are whole numbers of these, so that arithmetic rounds alike for any block size."""

PICK_MAPS = {
    "top_time": MapSpecification("ms", "Two-way time of the top zero crossing"),
    "base_time": MapSpecification("ms", "Two-way time of the base zero crossing"),
    "apparent_thickness": MapSpecification("ms", "Two-way time between the zero crossings"),
    "mean_impedance": MapSpecification(
        "1", "Mean relative impedance between the zero crossings; negative is soft"
    ),
}
Block = dict[str, np.ndarray]


@dataclass(frozen=True, eq=False)
class Mapper:
    """A pure function from picked traces to their map values. Threads and clusters run it alike."""

    stack: Stack
    probe: Probe
    estimators: tuple[Estimator, ...]

    def __call__(self, picks: Picks) -> Block:
        parts = [
            self._values(picks.take(slice(start, start + TRACES_AT_ONCE)))
            for start in range(0, len(picks.nodes), TRACES_AT_ONCE)
        ]
        return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}

    def _values(self, picks: Picks) -> Block:
        measured, start = picks.measure(self.stack, self.probe)
        values = {
            "top_time": start + measured.top_ms,
            "base_time": start + measured.base_ms,
            "apparent_thickness": measured.apparent_thickness_ms,
            "mean_impedance": self.probe.sand_sign * measured.mean_impedance,
        }
        quality = measured.quality
        for estimator in self.estimators:
            values |= estimator.estimate(measured)
            quality = quality | np.asarray(values.pop("quality", 0), np.uint16)
        dead = quality & Quality.DEAD_TRACE.value > 0
        block = {name: np.where(dead, np.nan, each).astype("f4") for name, each in values.items()}
        return block | {"quality": np.where(dead, np.uint16(Quality.DEAD_TRACE.value), quality)}


@dataclass(frozen=True, eq=False)
class _SavingMapper:
    mapper: Mapper
    cache: Cache

    def __call__(self, task: tuple[str, str, Picks]) -> None:
        name, key, picks = task
        self.cache.save(name, key, self.mapper(picks))


def map_blocks(
    mapper: Mapper,
    picks: Picks,
    quality: Integers,
    block_traces: int,
    scheduler: Scheduler,
    cache: Cache,
    journal: Journal,
) -> tuple[dict[str, Floats], Integers]:
    """Float32 maps, NaN where there is no answer, and ``quality`` with the traces' flags added.

    Each finished block is saved, and is not computed again for the same inputs.
    """
    size = -(-block_traces // TRACES_AT_ONCE) * TRACES_AT_ONCE
    shared = fingerprint(mapper, *(layout.path for layout in mapper.stack.layouts))
    tasks = [
        (f"block-{start // size}", fingerprint(shared, block), block)
        for start in range(0, len(picks.nodes), size)
        for block in [picks.take(slice(start, start + size))]
    ]
    cache.keep_only("block-*", {cache.path(name, key) for name, key, _ in tasks})
    pending = [task for task in tasks if not cache.path(*task[:2]).exists()]
    if len(pending) < len(tasks):
        journal.note(f"{len(tasks) - len(pending)} of {len(tasks)} blocks were already mapped.")
    with journal.progress("Mapping", len(pending)) as advance:
        scheduler.map(_SavingMapper(mapper, cache), pending, lambda _: advance())

    maps: dict[str, Floats] = {}
    quality = quality.copy()
    for name, key, block in tasks:
        values = cache.reuse(name, key, Block, partial(mapper, block))
        quality.ravel()[block.nodes] = values.pop("quality")
        for map_name, column in values.items():
            if map_name not in maps:
                maps[map_name] = np.full(quality.shape, np.nan, np.float32)
            maps[map_name].ravel()[block.nodes] = column
    return maps, quality
