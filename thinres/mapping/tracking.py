"""A second look at the traces whose zero-crossing picks left their neighbours' loop."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from thinres.arrays import Integers
from thinres.estimators.waveform import WaveformPosterior
from thinres.mapping.blocks import TRACES_AT_ONCE, Mapper, Outputs
from thinres.seismic.blocks import Picks
from thinres.seismic.loops import REACH_NODES, find_jumps, find_strays, widened
from thinres.seismic.quality import Quality

PICKS = "top_time", "base_time"
OF_PICKS = Quality.NO_CROSSING | Quality.TOO_THICK | Quality.WRONG_SIGN


def keep_to_one_loop(
    outputs: Outputs, picks: Picks, mapper: Mapper, period_ms: float, each: Callable[..., Iterable]
) -> None:
    """Pick the strays again beside their neighbours, and flag the jumps that remain, in place.

    ``picks`` are the whole survey's. Those just outside what was mapped are picked too, so that a
    region's edge changes nothing. ``each`` is a ``map``. Waveforms do not depend on the picks.
    """
    mapped = np.isfinite(outputs["top_time"])
    horizons = np.full((2, *mapped.shape), np.nan, np.float32)
    horizons[0].put(picks.nodes, picks.top_ms)
    horizons[1].put(picks.nodes, picks.base_ms)
    times = [outputs[name].copy() for name in PICKS]
    others = tuple(one for one in mapper.estimators if not isinstance(one, WaveformPosterior))
    again = replace(mapper, estimators=others)

    def pick(rows: Integers, guides: np.ndarray | None = None) -> None:
        def part(start: int) -> tuple[Integers, Outputs]:
            some = slice(start, start + TRACES_AT_ONCE)
            chosen = picks.take(rows[some])
            traces = mapper.read.without_waveforms(
                chosen, None if guides is None else guides[:, some]
            )
            return chosen.nodes, again.values(traces)

        for nodes, values in each(part, range(0, len(rows), TRACES_AT_ONCE)):
            for time, name in zip(times, PICKS, strict=True):
                time.put(nodes, values[name])
            kept = mapped.take(nodes)
            where = np.unravel_index(nodes[kept], mapped.shape)
            flags = values.pop("quality")[kept]
            outputs["quality"][where] = outputs["quality"][where] & ~np.uint16(OF_PICKS) | flags
            for name, found in values.items():
                outputs[name][where] = found[kept]

    pick(np.flatnonzero((widened(mapped, REACH_NODES + 1) & ~mapped).take(picks.nodes)))
    pairs = list(zip(times, horizons, strict=True))
    strays = np.array([find_strays(*pair, period_ms).take(picks.nodes) for pair in pairs])
    rows = np.flatnonzero(np.isfinite(strays).any(axis=0))
    present = np.array([time.take(picks.nodes[rows]) for time in times])
    pick(rows, np.where(np.isnan(strays[:, rows]), present, strays[:, rows]))
    for pair in pairs:
        outputs["quality"][find_jumps(*pair, period_ms) & mapped] |= Quality.LOOP_JUMP.value
