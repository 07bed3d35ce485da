"""The yardstick: the script that a user would write for coloured inversion alone.

Usage: python scripts/plain_inversion.py INPUT.sgy OUTPUT.sgy
"""

import shutil
import sys

import numpy as np
import segyio
from scipy import fft

TRACES_AT_ONCE = 2000


def main(source: str, target: str) -> None:
    shutil.copyfile(source, target)
    with segyio.open(target, "r+", ignore_geometry=True) as file:
        file.mmap()
        count = len(file.samples)
        length = fft.next_fast_len(count + 100, real=True)
        frequency = fft.rfftfreq(length, segyio.tools.dt(file) / 1e6)
        gain = np.interp(frequency, [5, 10, 50, 60], [0, 1, 1, 0]) / np.maximum(frequency, 1)
        operator = (-1j * gain).astype(np.complex64)
        for start in range(0, file.tracecount, TRACES_AT_ONCE):
            block = slice(start, min(start + TRACES_AT_ONCE, file.tracecount))
            spectra = fft.rfft(file.trace.raw[block], length) * operator
            file.trace[block] = np.ascontiguousarray(fft.irfft(spectra, length)[:, :count])


if __name__ == "__main__":
    main(*sys.argv[1:])
