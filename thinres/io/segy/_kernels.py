"""Compiled loops over SEG-Y samples. Only the functions that read samples import them."""

import numpy as np
from numpy.typing import NDArray

from thinres.arrays import Floats, Integers
from thinres.compiling import compiled

Words = NDArray[np.uint32]
# Some writers mute with subnormal numbers, which would look live and slow every sum.
_SMALLEST, _LARGEST = float(np.finfo(np.float32).tiny), float(np.finfo(np.float32).max)


@compiled(inline="always")
def _swapped(word: np.uint32) -> np.uint32:
    return np.uint32(
        (word >> 24) | ((word >> 8) & 0xFF00) | ((word & 0xFF00) << 8) | ((word & 0xFF) << 24)
    )


@compiled()
def decode_ibm(words: Words, skip: int, swap: bool, out: Floats) -> None:
    """IBM floats to float32, leaving out ``skip`` words of each row; zero if out of range."""
    for row in range(out.shape[0]):
        source, target = words[row, skip:], out[row]
        for index in range(target.size):
            word = np.int64(_swapped(source[index]) if swap else source[index])
            # The sign and 2**(4 exponent - 280), assembled as the bits of a double.
            bits = ((word >> 31) << 63) | ((((word >> 22) & 0x1FC) + 743) << 52)
            value = np.int32(word & 0xFFFFFF) * np.int64(bits).view(np.float64)
            target[index] = value if _SMALLEST <= abs(value) <= _LARGEST else 0.0


@compiled()
def decode_ieee(words: Words, skip: int, swap: bool, out: Floats) -> None:
    """IEEE floats to float32, leaving out ``skip`` words of each row; zero if out of range."""
    for row in range(out.shape[0]):
        source, target = words[row, skip:], out[row].view(np.uint32)
        for index in range(target.size):
            word = _swapped(source[index]) if swap else source[index]
            target[index] = word if 0 < (word & 0x7F800000) < 0x7F800000 else np.uint32(0)


@compiled()
def gather(
    source: NDArray[np.uint8],
    starts: Integers,
    offsets: Integers,
    trace_size: int,
    out: NDArray[np.uint8],
) -> None:
    """Copy a window of each trace's bytes to a row of ``out``, with zeros beyond the trace.

    A trace's ``trace_size`` bytes of samples begin at ``starts`` in ``source``, and its window
    ``offsets`` bytes after that.
    """
    width = out.shape[1]
    for row in range(out.shape[0]):
        low = min(max(-offsets[row], 0), width)
        high = max(min(trace_size - offsets[row], width), low)
        out[row, :low] = 0
        out[row, high:] = 0
        begin = starts[row] + offsets[row]
        window, target = source[begin + low : begin + high], out[row, low:high]
        for index in range(target.size):
            target[index] = window[index]
