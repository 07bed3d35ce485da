"""The wedge: one uniform sand in shale, thickening from almost nothing (Simm, 2009)."""

import numpy as np
from scipy import fft

from thinres.arrays import Floats
from thinres.physics.wavelets import Corners, Wavelet, trapezoid
from thinres.seismic.inversion import Operator, shaping_taps
from thinres.simulation.synthetics import (
    SeismicModel,
    Synthetics,
    rasterise,
    stack_spectra,
    window_cells,
)

WEDGE_STEPS = 200
WIDEST_BAND_RATIO = 130
"""High cut over low cut. A band's filter grows with it, and no seismic has more."""
_SAMPLES_PER_SHORTEST_PERIOD = 30
"""Straight lines between samples this close misplace a mean amplitude by under 0.2%."""
_FILTER_HALF_CYCLES = 6
"""A band's filter reaches this many half cycles of its low cut each way: beyond any wedge."""
_FILTER_FREQUENCIES = 1000


def model_wedge(
    true_ms: Floats, contrast: float, wavelet: Wavelet, sample_count: int, interval_ms: float
) -> Synthetics:
    """Noiseless traces of sands of these two-way thicknesses: ``(sands, sample_count)``.

    Each is modelled as a pseudo-well is, in the middle of a periodic window. ``contrast`` is the
    natural logarithm of the sand's impedance over the shale's: negative for soft sand.
    """
    edges_ms = sample_count // 2 * interval_ms + np.outer(true_ms, [-0.5, 0.5])
    cell_ms, cell_count = window_cells(sample_count, interval_ms)
    log_impedance = rasterise(edges_ms / cell_ms, np.full((len(true_ms), 1), contrast), cell_count)
    frequency = fft.rfftfreq(sample_count, interval_ms / 1000)
    spectra = stack_spectra(log_impedance, cell_ms, frequency, SeismicModel(wavelet))
    signal = fft.irfft(spectra, sample_count, norm="forward")
    return Synthetics(signal, np.zeros_like(signal), edges_ms[:, 0], edges_ms[:, 1])


def band_filter(band_hz: Corners) -> Operator:
    """A finely sampled zero-phase trapezoid of four corners in Hz, with a gain of one."""
    interval_ms = 1000 / band_hz[3] / _SAMPLES_PER_SHORTEST_PERIOD
    half = round(_FILTER_HALF_CYCLES * 1000 / (band_hz[0] + band_hz[1]) / interval_ms)
    time_ms = interval_ms * np.arange(-half, half + 1)
    frequency = np.linspace(0, band_hz[3], _FILTER_FREQUENCIES)
    taps = shaping_taps(frequency, trapezoid(frequency, band_hz), 0.0, time_ms)
    return Operator(taps * interval_ms / 1000, interval_ms, band_hz)


def impedance_wavelet(band: Operator) -> Wavelet:
    """The wavelet whose traces are log impedance as seen through a zero-phase filter.

    Reflectivity is half the derivative of log impedance, so this integrates it and doubles it.
    """
    frequency = fft.rfftfreq(len(band.taps), band.interval_ms / 1000)
    gain = fft.rfft(fft.ifftshift(band.taps)).real
    return Wavelet(frequency, np.append(0, gain[1:] / (np.pi * frequency[1:])), -90.0)
