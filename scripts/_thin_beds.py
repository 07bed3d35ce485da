"""Seismic over one thin bed of known thickness, for testing its inversion.

The defaults are the wedge of the thin-bed paper (69th EAGE Conference, 2007): sandstone between
shale and limestone, with a disturbance layer of up to a metre at each contact. Traces are made
from the wavelet in time, and share no code with the inversion's model.
"""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
from scipy import ndimage

from thinres.arrays import Floats
from thinres.physics.wavelets import Wavelet, ricker
from thinres.thin_bed.inversion import thickest_bed_m, window_ms
from thinres.thin_bed.priors import BedPrior, Disturbance, Layer
from thinres.thin_bed.records import BedTraces, WellControl

SHALE, SANDSTONE, LIMESTONE = Layer(2900, 2400), Layer(3850, 2320), Layer(5200, 2540)
UPPER = Disturbance(Layer(2700, 2400), 0.5, 0.1)
LOWER = Disturbance(Layer(5300, 2540), 0.5, 0.1)
WAVELENGTH_M = SANDSTONE.velocity / 30
PUBLISHED_WAVELET = ricker(30, 30)
_LAGS_MS = np.arange(-150, 150, 0.05)


@dataclass(frozen=True, eq=False)
class BedDesign:
    """A bed on a lattice. A line has one row.

    Attributes
    ----------
    thickness_m
        ``(rows, columns)``.
    overburden_m
        The thickness of the top layer, from time zero; it broadcasts to the lattice.
    velocity_factor, gain
        Multiply the bed's velocity and the traces; they broadcast likewise.
    disturbance_m
        Each disturbance layer's thickness is uniform from zero to this, at every trace anew.
    noise_sd
        For a wavelet that peaks at one.
    coloured_noise
        Whether the noise has the wavelet's spectrum, or is white.
    noise_reach
        The standard deviation, in traces, of a Gaussian that smooths the noise laterally.
    """

    thickness_m: Floats = field(default_factory=lambda: np.linspace(WAVELENGTH_M / 5, 0, 400)[None])
    overburden_m: Floats | float = 100.0
    velocity_factor: Floats | float = 1.0
    gain: Floats | float = 1.0
    layers: tuple[Layer, Layer, Layer] = (SHALE, SANDSTONE, LIMESTONE)
    disturbance_m: float = 1.0
    wavelet: Wavelet = PUBLISHED_WAVELET
    interval_ms: float = 1.0
    length_ms: float = 200.0
    noise_sd: float = 0.005
    coloured_noise: bool = False
    noise_reach: float = 0.0


@dataclass(frozen=True, eq=False)
class BedSurvey:
    """``(rows, columns, samples)`` traces from time zero, and the truth at each."""

    design: BedDesign
    traces: Floats
    top_ms: Floats
    upper_m: Floats
    lower_m: Floats

    def picked_ms(self) -> Floats:
        """The time of each trace's strongest peak, to the nearest sample: a rough horizon."""
        return self.traces.argmax(axis=-1) * self.design.interval_ms

    def inversion_input(
        self, horizon_ms: Floats, well_node: tuple[int, int] = (0, 0)
    ) -> tuple[BedTraces, list[WellControl], BedPrior]:
        """Windows around a horizon, which is NaN in holes, and one well with perfect logs."""
        design = self.design
        nodes = np.argwhere(np.isfinite(horizon_ms))
        rows, columns = nodes.T
        above, bed, below = design.layers
        factor = np.broadcast_to(design.velocity_factor, horizon_ms.shape)[well_node]
        bed = Layer(bed.velocity * factor, bed.density)
        prior = BedPrior(above, bed, below, float(design.thickness_m[well_node]))
        trace = int(np.flatnonzero((nodes == well_node).all(axis=1))[0])
        wells = [WellControl(trace, prior.thickness_m, bed)]
        peak_hz = design.wavelet.central_frequency
        before, after = window_ms(prior, peak_hz, thickest_bed_m(prior, prior.thickness_m, peak_hz))
        horizon = horizon_ms[rows, columns]
        first = np.rint((horizon - before) / design.interval_ms).astype(int)
        samples = first[:, None] + np.arange(round((before + after) / design.interval_ms))
        windows = self.traces[rows[:, None], columns[:, None], samples]
        traces = BedTraces(windows, design.interval_ms, horizon - first * design.interval_ms, nodes)
        return traces, wells, prior


@cache
def _pulse(wavelet: Wavelet) -> Floats:
    return wavelet.sample(_LAGS_MS)


def simulate_bed(design: BedDesign, rng: np.random.Generator) -> BedSurvey:
    """Convolve the four interfaces with the wavelet, and add noise."""
    shape = design.thickness_m.shape
    above, bed, below = design.layers
    # The disturbances keep the paper's contrasts with whatever rocks surround the bed.
    upper_velocity = above.velocity * UPPER.layer.velocity / SHALE.velocity
    lower_velocity = below.velocity * LOWER.layer.velocity / LIMESTONE.velocity
    velocity = [above.velocity, upper_velocity, bed.velocity * design.velocity_factor]
    velocity += [lower_velocity, below.velocity]
    density = [above.density, above.density, bed.density, below.density, below.density]
    upper, lower = rng.uniform(0, design.disturbance_m, (2, *shape))
    thickness = [design.overburden_m, upper, design.thickness_m, lower]
    times = np.cumsum(
        [np.broadcast_to(2000 * thickness[k] / velocity[k], shape) for k in range(4)], 0
    )

    time_ms = np.arange(0, design.length_ms, design.interval_ms)
    pulse = _pulse(design.wavelet)
    traces = rng.standard_normal((*shape, len(time_ms)), dtype=np.float32)
    if design.coloured_noise:
        traces = design.wavelet.convolve(traces, design.interval_ms).astype(np.float32)
    traces = ndimage.gaussian_filter(traces, design.noise_reach, mode="wrap", axes=(0, 1))
    traces *= design.noise_sd / traces.std()
    for k, arrival in enumerate(times):
        first, second = velocity[k] * density[k], velocity[k + 1] * density[k + 1]
        reflection = np.broadcast_to((second - first) / (second + first), shape)
        for row in range(shape[0]):
            shifted = np.interp(time_ms - arrival[row, :, None], _LAGS_MS, pulse, left=0, right=0)
            traces[row] += reflection[row, :, None] * shifted
    traces *= np.broadcast_to(design.gain, shape)[..., None]
    return BedSurvey(design, traces, times[1], upper, lower)
