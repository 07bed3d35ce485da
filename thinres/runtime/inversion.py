"""Coloured inversion of a whole volume, in blocks that survive an interruption."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from thinres import __version__
from thinres.arrays import Floats
from thinres.io.segy import check_written, create_like, filter_traces
from thinres.io.segy.layout import SegyLayout
from thinres.io.sources import SegySource
from thinres.runtime.cache import fingerprint
from thinres.runtime.journal import Journal
from thinres.runtime.results import Results
from thinres.runtime.scheduling import Scheduler
from thinres.seismic.inversion import Operator
from thinres.seismic.stacks import Projection, Stacks
from thinres.ties.stack_tie import StackTie

IMPEDANCE_FILE = "impedance.sgy"


@dataclass(frozen=True, eq=False)
class _Inverter:
    layout: SegyLayout
    stacks: Stacks
    projection: Projection
    operator: Operator
    target: Path
    block_traces: int

    def __call__(self, first_trace: int) -> None:
        done = first_trace

        def invert(traces: Floats) -> Floats:
            nonlocal done
            if len(self.stacks.members) > 1:
                numbers = done + np.arange(len(traces))
                done += len(traces)
                traces = self.projection.apply(self.stacks.windows(numbers, 0, traces.shape[1]))
            return self.operator.apply(traces)

        filter_traces(self.layout, self.target, first_trace, self.block_traces, invert)


def invert_volume(
    stacks: Stacks,
    seismic: StackTie,
    size: int,
    results: Results,
    scheduler: Scheduler,
    journal: Journal,
) -> None:
    """Stage ``impedance.sgy`` in blocks of ``size`` traces, resuming an interrupted run."""
    layouts = [each.source.layout for each in stacks.members if isinstance(each.source, SegySource)]
    layout, projection, operator = layouts[0], seismic.projection, seismic.operator
    key = fingerprint(stacks, projection, operator, size, *(each.path for each in layouts))
    folder = results.work / "inversion"
    target, record = folder / f"{key}.unfinished", folder / f"{key}.done"
    if not (target.exists() and record.exists()):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        band = "-".join(f"{corner:g}" for corner in operator.band_hz)
        text = [
            f"thinres {__version__}: coloured inversion, {band} Hz, "
            f"chi {seismic.chi_deg:g} degrees",
            "Samples: band-limited natural logarithm of impedance; negative is soft",
        ]
        create_like(layout, target, text)
        record.touch()
    # A line that a kill cut short lacks its closing mark, and matches no block.
    finished = set(record.read_text(encoding="ascii").splitlines())
    pending = [first for first in range(0, layout.trace_count, size) if f"{first};" not in finished]
    if finished:
        journal.note(f"The inversion was resumed with {len(pending)} blocks to go.")
    with (
        record.open("a", encoding="ascii") as file,
        journal.progress("Inverting", len(pending)) as advance,
    ):

        def note_done(first: int) -> None:
            print(f"\n{first};", file=file, flush=True)
            advance()

        scheduler.map(
            _Inverter(layout, stacks, projection, operator, target, size), pending, note_done
        )
    check_written(target, layout.trace_count, layout.sample_count)
    target.replace(results.staging / IMPEDANCE_FILE)
    shutil.rmtree(folder)
