"""Running the mapper over blocks, each of which survives an interruption if there is a cache."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from thinres.mapping.blocks import Mapper, Outputs
from thinres.runtime.cache import Cache, fingerprint
from thinres.runtime.journal import Journal
from thinres.runtime.scheduling import Scheduler
from thinres.seismic.blocks import Picks


@dataclass(frozen=True, eq=False)
class _SavingMapper:
    mapper: Mapper
    cache: Cache

    def __call__(self, task: tuple[str, str, Picks]) -> None:
        name, key, picks = task
        self.cache.save(name, key, self.mapper(picks))


def map_blocks(
    mapper: Mapper,
    blocks: Sequence[Picks],
    files: Sequence[Path],
    scheduler: Scheduler,
    cache: Cache | None,
    journal: Journal,
) -> Iterator[tuple[Picks, Outputs]]:
    """Each block with its outputs. Saved ones are reused until the seismic's ``files`` change."""
    if cache is None:
        with journal.progress("Mapping", len(blocks)) as advance:
            outputs = scheduler.map(mapper, blocks, lambda _: advance(), journal.say)
        yield from zip(blocks, outputs, strict=True)
        return
    shared = fingerprint(mapper, *files)
    tasks = [
        (f"block-{number}", fingerprint(shared, block), block)
        for number, block in enumerate(blocks)
    ]
    cache.keep_only("block-*", {cache.path(name, key) for name, key, _ in tasks})
    pending = [task for task in tasks if not cache.path(*task[:2]).exists()]
    if len(pending) < len(tasks):
        journal.note(f"{len(tasks) - len(pending)} of {len(tasks)} blocks were already mapped.")
    with journal.progress("Mapping", len(pending)) as advance:
        scheduler.map(_SavingMapper(mapper, cache), pending, lambda _: advance(), journal.say)
    for name, key, block in tasks:
        yield block, cache.reuse(name, key, Outputs, partial(mapper, block))
