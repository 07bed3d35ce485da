"""Convolutional seismic stacks of a synthetic earth."""

from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage

from thinres.arrays import Floats
from thinres.synthetic.design import SurveyDesign
from thinres.synthetic.earth import Earth, gradient_impedance
from thinres.synthetic.fields import Places, smooth_map
from thinres.synthetic.horizons import pick_loops, tidy_picks

_MARGIN_MS = 96.0
_BLOCK_CELLS = 200_000
_NOISE_CORRELATION_TRACES = 1.5
_CORRELATED_NOISE_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class Recording:
    """Cubes ``(inlines, crosslines, samples)`` by name, and the picked horizons in ms."""

    cubes: dict[str, Floats]
    top: Floats
    base: Floats


def wavelet_spectrum(design: SurveyDesign, frequency: Floats) -> Floats:
    """The wavelet's amplitude spectrum, with a maximum of one."""
    if design.ricker_hz:
        squared = (frequency / design.ricker_hz) ** 2
        return squared * np.exp(1 - squared)
    return np.interp(frequency, design.band_hz, [0, 1, 1, 0])


def record(earth: Earth) -> Recording:
    """Shoot and pick the survey. Primaries only, with reflectivity linear in ln impedance."""
    design = earth.design
    signals, top, base = _signals(earth)
    gain = np.exp(design.gain_variation * smooth_map(design.random("gain"), design.shape, 0.3))
    scale = (design.amplitude_scale * gain[..., None]).astype(np.float32)
    level = design.noise * float(np.sqrt(np.mean(signals[0] ** 2, dtype=np.float64)))

    def stack(name: str, signal: Floats) -> Floats:
        return scale * (signal + level * _noise(design, name))

    cubes = {"seismic": stack("seismic", signals[0])}
    if design.angle_stacks:
        angles = np.radians([design.near_angle_deg, design.far_angle_deg])
        near, far = (np.sin(angles) ** 2).tolist()
        cubes["near"] = stack("near", signals[0] + near * signals[1])
        cubes["far"] = stack("far", signals[0] + far * signals[1])
        cubes["gradient"] = (cubes["far"] - cubes["near"]) / (far - near)
        cubes["intercept"] = cubes["near"] - near * cubes["gradient"]
    return Recording(cubes, *tidy_picks(earth, top, base))


def _signals(earth: Earth) -> tuple[Floats, Floats, Floats]:
    """The clean intercept cube, then the gradient if wanted, and the raw top and base picks."""
    design = earth.design
    oversampling = int(np.ceil(design.sample_interval_ms))
    step = design.sample_interval_ms / oversampling
    margin = round(_MARGIN_MS / step)
    count = fft.next_fast_len(design.sample_count * oversampling + 2 * margin, real=True)
    times = design.first_time_ms + step * (np.arange(count) - margin)
    kept = slice(margin, margin + design.sample_count * oversampling, oversampling)

    frequency = fft.rfftfreq(count, step / 1000)
    spectrum = wavelet_spectrum(design, frequency)
    # Second differences of a running integral share each reflection between its two nearest
    # samples. That filters it by a squared sinc, which is undone here.
    wavelet = spectrum / fft.irfft(spectrum, count)[0] / np.sinc(frequency * step / 1000) ** 2
    wavelet = (wavelet * np.exp(1j * np.radians(design.phase_deg))).astype(np.complex64)
    band = np.minimum(3 * spectrum, 1) if design.ricker_hz else spectrum
    to_impedance = (band / (1j * np.maximum(frequency, frequency[1]))).astype(np.complex64)
    if design.sand == "soft":
        to_impedance = -to_impedance

    edges = _cell_edges(earth)
    levels, cell_m = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    knots = np.concatenate([[times[0] - step], times, [times[-1] + step]])
    rows, columns = np.indices(design.shape, dtype=float).reshape(2, -1, 1)
    signals = np.empty((1 + design.angle_stacks, len(rows), design.sample_count), np.float32)
    picks = np.empty((2, len(rows)))
    block_size = max(1, _BLOCK_CELLS // len(levels))
    for start in range(0, len(rows), block_size):
        block = slice(start, start + block_size)
        places = Places(rows[block], columns[block])
        elastic = earth.rocks(places, levels, cell_m).elastic
        duration = 2000 * cell_m * np.exp(-elastic[0])
        edge_times = _running_sum(duration)
        edge_times += places.read(earth.zone_time) - edge_times[:, edges == 0]
        logarithms = [elastic[0] + elastic[2]]
        if design.angle_stacks:
            logarithms.append(gradient_impedance(elastic))
        spectra = []
        for logarithm in logarithms:
            integral = _running_sum(logarithm * duration)
            at_knots = [np.interp(knots, *pair) for pair in zip(edge_times, integral, strict=True)]
            spectra.append(fft.rfft((np.diff(at_knots, 2) / (2 * step)).astype(np.float32)))
        signals[:, block] = fft.irfft(np.array(spectra) * wavelet, count)[..., kept]
        limits = np.hstack([places.read(earth.first_sand), places.read(earth.last_sand)])
        sand_times = np.array(
            [np.interp(pair, edges, row) for pair, row in zip(limits, edge_times, strict=True)]
        )
        picks[:, block] = pick_loops(fft.irfft(spectra[0] * to_impedance, count), times, sand_times)
    top, base = picks.reshape(2, *design.shape)
    return signals.reshape(len(signals), *design.shape, -1), top, base


def _cell_edges(earth: Earth) -> Floats:
    """Levels half a metre apart in the reservoir zone, and a metre or two apart outside it."""
    zone = np.arange(0, earth.zone_m + 0.5, 0.5)
    outside = np.concatenate([np.arange(1, 100), np.arange(100, earth.reach_m, 2.0)])
    edges = np.concatenate([-outside[::-1], zone, zone[-1] + outside])
    return edges[np.abs(edges) < earth.reach_m - 1]


def _running_sum(values: Floats) -> Floats:
    return np.cumsum(np.pad(values, ((0, 0), (1, 0))), axis=1, dtype=np.float64)


def _noise(design: SurveyDesign, name: str) -> Floats:
    """Noise of unit RMS with the wavelet's spectrum, partly shared by neighbouring traces."""
    random = design.random(f"{name} noise")
    shape = (*design.shape, design.sample_count)
    own, shared = random.standard_normal((2, *shape), dtype=np.float32)
    shared = ndimage.gaussian_filter(shared, _NOISE_CORRELATION_TRACES, axes=(0, 1), mode="wrap")
    odds = _CORRELATED_NOISE_SHARE / (1 - _CORRELATED_NOISE_SHARE)
    white = own + shared * float(np.sqrt(odds) / shared.std())
    spectrum = wavelet_spectrum(design, fft.rfftfreq(shape[-1], design.sample_interval_ms / 1000))
    noise = fft.irfft(fft.rfft(white) * spectrum.astype(np.float32), shape[-1])
    return noise / noise.std()
