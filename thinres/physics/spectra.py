"""Smooth power spectra and power laws."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, optimize

from thinres.arrays import Floats

FREQUENCY_STEP_HZ = 0.5


@dataclass(frozen=True)
class PowerLaw:
    """Amplitude density ``level * (f / 30 Hz) ** exponent``, in units per root hertz."""

    level: float
    exponent: float

    def __call__(self, frequency: Floats) -> Floats:
        """The law, held level below 2 Hz."""
        return self.level * (np.maximum(frequency, 2.0) / 30.0) ** self.exponent


def frequency_axis(interval_ms: float) -> Floats:
    """The frequencies on which spectra are kept: zero to Nyquist."""
    return np.arange(0, 500 / interval_ms + 1e-6, FREQUENCY_STEP_HZ)


def edge_taper(count: int, share: float) -> Floats:
    """Ones, falling as a cosine over ``share`` of the length at each end."""
    position = (np.arange(count) + 0.5) / count
    return np.sin(np.pi / 2 * np.minimum(np.minimum(position, 1 - position) / share, 1)) ** 2


def power_spectrum(traces: Floats, interval_ms: float, frequency: Floats) -> Floats:
    """Mean two-sided power density of ``(..., samples)`` traces, in units squared per hertz."""
    traces = np.atleast_2d(traces)
    taper = edge_taper(traces.shape[-1], 0.25)
    seconds = interval_ms / 1000
    length = fft.next_fast_len(max(4 * len(taper), round(1 / seconds)), real=True)
    centred = traces - np.average(traces, axis=-1, weights=taper)[:, None]
    power = np.mean(np.abs(fft.rfft(centred * taper, length)) ** 2, axis=0)
    density = power * seconds / np.sum(taper**2)
    return np.interp(frequency, fft.rfftfreq(length, seconds), density)


def smooth_spectrum(frequency: Floats, power: Floats, share: float = 0.12) -> Floats:
    """Smooth over a share of each frequency, which keeps the low-cut slope sharp."""
    width = np.clip(share * frequency, 0.5, 30 * share)[:, None]
    weight = np.exp(-0.5 * ((frequency - frequency[:, None]) / width) ** 2)
    return weight @ power / weight.sum(axis=1)


def single_hump(frequency: Floats, amplitude: Floats) -> Floats:
    """The nearest amplitude spectrum that is concave on logarithmic axes.

    Ricker, Ormsby and Butterworth wavelets all are, so this keeps a band's slopes and takes out
    the ripples that one stack of layers leaves in every trace.
    """
    relative = amplitude[1:] / amplitude.max()
    octaves = np.log2(frequency[1:])
    live = frequency[1:][relative > 0.01]
    knots = np.log2(np.linspace(np.sqrt(live[0]), np.sqrt(live[-1]), 40) ** 2)
    line = np.column_stack([np.ones(len(octaves)), octaves])
    basis = np.hstack([line, -line, -np.maximum(octaves[:, None] - knots, 0)])
    weight = np.sqrt(relative + 1e-4) * np.minimum(relative / 0.03, 1)
    target = weight * np.log(relative + 1e-4)
    fit, _ = optimize.nnls(weight[:, None] * basis, target, maxiter=100 * basis.shape[1])
    return amplitude.max() * np.append(0, np.exp(np.minimum(basis @ fit, 1)))


def fit_power_law(frequency: Floats, power: Floats, band_hz: tuple[float, float]) -> PowerLaw:
    """Fit a straight line to log amplitude against log frequency, each octave counting alike."""
    points = np.geomspace(*band_hz, 40)
    # Levelling the spectrum first stops its strong low end from leaking upwards.
    level = smooth_spectrum(frequency, power * frequency**1.5, 0.3)
    smooth = np.interp(points, frequency, level) / points**1.5
    amplitude = np.sqrt(np.maximum(smooth, 1e-30))
    exponent, intercept = np.polyfit(np.log(points / 30.0), np.log(amplitude), 1)
    return PowerLaw(float(np.exp(intercept)), float(exponent))
