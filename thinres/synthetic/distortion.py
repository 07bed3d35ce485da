"""What acquisition and processing leave in a stack, beyond random noise."""

import numpy as np
from scipy import fft, ndimage, signal

from thinres.arrays import Floats
from thinres.synthetic.design import SurveyDesign, Troubles
from thinres.synthetic.fields import direction, positions, smooth_map

_PADDING_MS = 200.0
_MULTIPLE_DELAY_MS = (90.0, 190.0)
_COHERENT_LENGTH_TRACES = 4.0
_COHERENT_DIP_MS_PER_TRACE = 1.2
# The far stack has lost this share of its amplitude at the wavelet's central frequency, and
# more above it, as moveout stretch and absorption have it.
_FAR_LOSS = (0.15, 0.35)


def distort(
    design: SurveyDesign, troubles: Troubles, name: str, clean: Floats, centre_hz: float
) -> Floats:
    """A cube ``(inlines, crosslines, samples)`` with its multiple, blur and changing wavelet.

    All stacks share the overburden's effects. Those named near and far also have their own.
    """
    random = design.random("overburden")
    interval = design.sample_interval_ms
    count = clean.shape[-1]
    length = fft.next_fast_len(count + round(_PADDING_MS / interval), real=True)
    frequency = fft.rfftfreq(length, interval / 1000)

    def field(length: float) -> Floats:
        return smooth_map(random, design.shape, length)[..., None]

    dip = (positions(design.shape) * direction(random)).real[..., None]
    delay_ms = random.uniform(*_MULTIPLE_DELAY_MS) + 30 * dip + 4 * field(0.25)
    cube = clean - troubles.multiple * _delayed(clean, delay_ms, interval)
    blur = [troubles.blur_m / spacing for spacing in design.spacing_m]
    cube = ndimage.gaussian_filter(cube, blur, axes=(0, 1), mode="nearest")

    phase = np.radians(troubles.phase_drift_deg) * field(0.3)
    exponent = troubles.band_drift * field(0.3) * (frequency / centre_hz - 1) + 1j * phase
    if name != "seismic":
        own = design.random(f"{name} processing")
        gain, turn, shift_ms = troubles.stack_mismatch * own.normal(0, [0.15, 0.2, 2.0])
        exponent += gain + 1j * turn - 2j * np.pi * frequency * shift_ms / 1000
        if name == "far":
            loss = troubles.stack_mismatch * own.uniform(*_FAR_LOSS)
            exponent += loss * (1 - (frequency / centre_hz) ** 2)
    spectrum = fft.rfft(cube, length) * np.exp(exponent.astype(np.complex64))
    return fft.irfft(spectrum, length)[..., :count].astype(np.float32)


def uneven_gain(design: SurveyDesign, troubles: Troubles) -> Floats:
    """A map of gain: a smooth change, one dim patch, and stripes along the inlines."""
    random = design.random("uneven gain")
    smooth = np.exp(troubles.gain * smooth_map(random, design.shape, 0.2))
    nodes = positions(design.shape)
    distance = np.abs(nodes - random.choice(nodes.ravel())) / random.uniform(0.08, 0.15)
    patch = 1 - troubles.dim_patch * np.exp(-(distance**2) / 2)
    lines = np.arange(design.shape[0])[:, None]
    stripes = 1 + troubles.footprint * np.sin(2 * np.pi * lines / random.integers(4, 9))
    return smooth * patch * stripes


def coherent_noise(design: SurveyDesign, name: str, spectrum: Floats) -> Floats:
    """Two sets of dipping events, of unit RMS together, which a lateral filter does not remove.

    ``spectrum`` is their amplitude at the frequencies of a real transform of the traces.
    """
    random = design.random(f"{name} coherent noise")
    shape = (*design.shape, design.sample_count)
    frequency = fft.rfftfreq(shape[-1], design.sample_interval_ms / 1000)
    total = np.zeros((*design.shape, len(frequency)), np.complex64)
    for _ in range(2):
        white = random.standard_normal(shape, dtype=np.float32)
        flat = ndimage.gaussian_filter(white, _COHERENT_LENGTH_TRACES, axes=(0, 1), mode="wrap")
        along_traces = (positions(design.shape) * direction(random)).real * max(design.shape)
        delay_ms = _COHERENT_DIP_MS_PER_TRACE * random.uniform(0.2, 1) * along_traces[..., None]
        total += fft.rfft(flat) * spectrum * np.exp(-2j * np.pi * frequency * delay_ms / 1000)
    noise = fft.irfft(total, shape[-1])
    return noise / noise.std()


def _delayed(cube: Floats, delay_ms: Floats, interval_ms: float) -> Floats:
    """Traces made later. Their ends wrap round, and stand in for the rock above the window."""
    count = cube.shape[-1]
    frequency = fft.rfftfreq(count, interval_ms / 1000)
    tapered = cube * signal.windows.tukey(count, 0.1)
    return fft.irfft(fft.rfft(tapered) * np.exp(-2j * np.pi * frequency * delay_ms / 1000), count)
