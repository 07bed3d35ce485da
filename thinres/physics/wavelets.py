"""Constant-phase wavelets, held as spectra so that they apply at any sample interval.

Polarity: at zero phase, a downward increase in impedance gives a positive peak. A phase of
``p`` degrees multiplies positive frequencies by ``exp(+i p)``, with NumPy's transform signs, so
180 degrees is reversed polarity. Time zero is the wavelet's centre.
"""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from thinres.arrays import Complexes, Floats

Corners = tuple[float, float, float, float]


@dataclass(frozen=True, eq=False)
class Wavelet:
    """An amplitude spectrum and one phase.

    Attributes
    ----------
    frequency
        Ascending, from 0 Hz.
    amplitude
        The continuous Fourier amplitude, in trace units times seconds for a reflection
        coefficient of one; zero beyond the last frequency.
    """

    frequency: Floats
    amplitude: Floats
    phase_deg: float = 0.0

    def spectrum(self, frequency: Floats) -> Complexes:
        """The complex spectrum at non-negative frequencies in Hz."""
        amplitude = np.interp(frequency, self.frequency, self.amplitude, right=0.0)
        return amplitude * np.exp(1j * np.radians(self.phase_deg))

    def sample(self, time_ms: Floats) -> Floats:
        """The wavelet at any times."""
        cycles = np.multiply.outer(np.asarray(time_ms) / 1000, self.frequency)
        waves = np.cos(2 * np.pi * cycles + np.radians(self.phase_deg))
        return 2 * np.trapezoid(self.amplitude * waves, self.frequency, axis=-1)

    @property
    def peak(self) -> float:
        """Height of the zero-phase form at time zero."""
        return float(2 * np.trapezoid(self.amplitude, self.frequency))

    @property
    def central_frequency(self) -> float:
        """Power-weighted mean frequency in Hz."""
        return float(np.average(self.frequency, weights=self.amplitude**2))

    def convolve(self, reflectivity: Floats, interval_ms: float) -> Floats:
        """Traces from reflection coefficients sampled along the last axis, without wrap-around."""
        count = reflectivity.shape[-1]
        length = fft.next_fast_len(count + round(500 / interval_ms), real=True)
        seconds = interval_ms / 1000
        response = self.spectrum(fft.rfftfreq(length, seconds)) / seconds
        return fft.irfft(fft.rfft(reflectivity, length) * response, length)[..., :count]


def ricker(peak_hz: float, phase_deg: float = 0.0) -> Wavelet:
    """A Ricker wavelet whose zero-phase form peaks at one."""
    frequency = np.linspace(0, 4.5 * peak_hz, 901)
    ratio = frequency / peak_hz
    amplitude = 2 / (np.sqrt(np.pi) * peak_hz) * ratio**2 * np.exp(-(ratio**2))
    return Wavelet(frequency, amplitude, phase_deg)


def nearest_constant_phase(time_ms: Floats, samples: Floats) -> tuple[Wavelet, float, float]:
    """The wavelet most like some even samples, the time of its centre, and their correlation."""
    seconds = float(np.mean(np.diff(time_ms))) / 1000
    length = fft.next_fast_len(max(4 * len(samples), round(2 / seconds)), real=True)
    spectrum = fft.rfft(samples, length) * seconds
    amplitude, finer = np.abs(spectrum), 64
    match = fft.ifft(amplitude * spectrum, finer * length)[: finer * len(samples)] * finer * length
    best = int(np.abs(match).argmax())
    wavelet = Wavelet(fft.rfftfreq(length, seconds), amplitude, float(np.angle(match[best], True)))
    centre_ms = float(time_ms[0] + 1000 * seconds * best / finer)
    return wavelet, centre_ms, float(np.abs(match[best]) / (amplitude @ amplitude))


def trapezoid(frequency: Floats, corners: Corners) -> Floats:
    """A pass band that is zero outside the outer corners (Hz) and one between the inner two."""
    return np.interp(np.abs(frequency), corners, [0.0, 1.0, 1.0, 0.0], left=0.0, right=0.0)
