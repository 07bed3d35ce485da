"""Reading a window of samples from each of many traces."""

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.io.segy import fields
from thinres.io.segy.layout import SegyLayout
from thinres.io.segy.mapping import map_traces, open_traces, traces_per_stretch
from thinres.io.segy.samples import Bytes, decode

_BATCH_SAMPLES = 1 << 17


def read_windows(
    layout: SegyLayout, trace_numbers: Integers, first_samples: Integers | int, length: int
) -> Floats:
    """Read ``length`` samples from each trace. Safe to call from several threads.

    Parameters
    ----------
    trace_numbers
        Shape ``(n,)``: positions in the file from 0, in any order. -1 gives a row of zeros.
    first_samples
        One number, or shape ``(n,)``. Sample ``k`` lies at ``first_time_ms + k *
        sample_interval_ms``, also where traces start at different times.

    Returns
    -------
    float32, shape ``(n, length)``
        Zero beyond the ends of a trace and where a sample is not finite.
    """
    traces = np.asarray(trace_numbers, np.int64)
    firsts = np.broadcast_to(np.asarray(first_samples, np.int64), traces.shape)
    windows = np.zeros((traces.size, length), np.float32)
    if windows.size == 0:
        return windows
    if traces.max() >= layout.trace_count:
        raise IndexError(f"trace {traces.max()} is beyond the {layout.trace_count} in the file")
    order = np.argsort(traces, kind="stable")
    order = order[traces[order] >= 0]
    stretches = traces[order] // traces_per_stretch(layout)
    with open_traces(layout) as file:
        for rows in np.split(order, np.flatnonzero(np.diff(stretches)) + 1) if order.size else []:
            first, last = int(traces[rows[0]]), int(traces[rows[-1]])
            mapped = map_traces(file, layout, first, last - first + 1)
            _read_stretch(layout, mapped, traces[rows] - first, firsts[rows], rows, windows)
    return windows


def _read_stretch(
    layout: SegyLayout,
    mapped: Bytes,
    traces: Integers,
    firsts: Integers,
    rows: Integers,
    windows: Floats,
) -> None:
    """Fill some rows of ``windows``, in batches that stay in the processor's cache."""
    from thinres.io.segy._kernels import gather

    if layout.delay_spread_ms:
        headers = mapped[traces, : fields.TRACE_HEADER_BYTES]
        stored = (
            field.read(headers, layout.byte_order) for field in (fields.DELAY, fields.TIME_SCALAR)
        )
        late = (fields.delays_ms(*stored) - layout.first_time_ms) / layout.sample_interval_ms
        firsts = firsts - np.rint(late).astype(np.int64)
    size, length = fields.type_size(layout.sample_format), windows.shape[1]
    starts, offsets = traces * layout.trace_size + layout.header_size, firsts * size
    batch = min(max(_BATCH_SAMPLES // length, 1), rows.size)
    raw, decoded = np.empty((batch, length * size), np.uint8), np.empty((batch, length), np.float32)
    for begin in range(0, rows.size, batch):
        part = slice(begin, begin + batch)
        count = rows[part].size
        gather(mapped.ravel(), starts[part], offsets[part], layout.sample_count * size, raw[:count])
        decode(raw[:count], 0, layout.sample_format, layout.byte_order, decoded[:count])
        if layout.weight_sign:
            decoded[:count] *= layout.gains(mapped[traces[part], : fields.TRACE_HEADER_BYTES])
        windows[rows[part]] = decoded[:count]
