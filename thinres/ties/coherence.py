"""How much of the seismic is random from trace to trace."""

import numpy as np
from scipy import fft

from thinres.arrays import Floats
from thinres.physics.spectra import edge_taper

UPSAMPLING = 8
"""Shifts are tried in steps of this part of a sample, so that dip is not taken for noise."""
GREATEST_SHARE = 0.9
"""Some signal is always assumed, since the coherent share is divided by."""


def incoherent_share(traces: Floats, neighbours: Floats) -> float:
    """One less the median correlation of trace pairs, each at its best relative shift.

    Both are ``(pairs, samples)``. The result is the share of power that is noise.
    """
    live = traces.any(axis=1) & neighbours.any(axis=1)
    if not live.any():
        return 0.0
    pair = np.array([traces[live], neighbours[live]], float) * edge_taper(traces.shape[1], 0.1)
    pair /= np.linalg.norm(pair, axis=2, keepdims=True)
    first, second = fft.rfft(pair)
    correlation = UPSAMPLING * fft.irfft(first * second.conj(), UPSAMPLING * traces.shape[1])
    return float(np.clip(1 - np.median(correlation.max(axis=1)), 0, GREATEST_SHARE))
