"""The normal-incidence reflection response of layers, with every multiple (Kennett, 1983)."""

import numpy as np

from thinres.arrays import Complexes, Floats
from thinres.compiling import compiled

_LAYERS_BETWEEN_RESCALING = 256
"""The recursion's terms at most double in a layer, so this many cannot overflow."""


def kennett_response(impedance: Floats, two_way_time_ms: Floats, frequency: Floats) -> Complexes:
    """The reflection spectrum of each stack of layers.

    From the bottom up, the response above an interface of coefficient ``r`` is
    ``(r + R) / (1 + r R)``, where ``R`` is the response below it, delayed by the layer between.

    Parameters
    ----------
    impedance
        ``(wells, layers)``, top down, in any unit. The first and last layers extend for ever:
        there is no free surface.
    two_way_time_ms
        Time through each layer; it broadcasts to ``impedance``. The first delays the whole
        response and the last is not used. A layer of no time has no effect, so it can pad.
    frequency
        Hz. Even spacing is several times faster.

    Returns
    -------
    ``(wells, frequencies)``, with time zero at the top of the first layer. A downward increase in
    impedance is positive, and a delay ``t`` multiplies by ``exp(-2 pi i f t)``, as in NumPy.
    """
    impedance = np.array(impedance, dtype=float, order="C")
    if impedance.ndim != 2 or impedance.shape[1] == 0:
        raise ValueError(f"impedance has shape {impedance.shape}, not (wells, layers)")
    time_ms = np.array(np.broadcast_to(two_way_time_ms, impedance.shape), dtype=float, order="C")
    radians_per_ms = -2e-3 * np.pi * np.asarray(frequency, dtype=float)
    steps = np.diff(radians_per_ms)
    even = len(steps) > 0 and bool(np.allclose(steps, steps[0], rtol=1e-11, atol=0))
    response = np.empty((len(impedance), len(radians_per_ms)), dtype=complex)
    _recurse(impedance, time_ms, radians_per_ms, even, response)
    return response


@compiled(fastmath={"contract"})
def _fill_delay(
    time_ms: float, radians_per_ms: Floats, even: bool, real: Floats, imaginary: Floats
) -> None:
    """Write a delay's spectrum. At even spacing, each filled part is turned to give the next."""
    count = len(radians_per_ms)
    filled = 1 if even else count
    for k in range(filled):
        real[k] = np.cos(radians_per_ms[k] * time_ms)
        imaginary[k] = np.sin(radians_per_ms[k] * time_ms)
    if even:
        angle = (radians_per_ms[-1] - radians_per_ms[0]) / (count - 1) * time_ms
        cosine, sine = np.cos(angle), np.sin(angle)
        while filled < count:
            # Unsigned indices need no check for wrap-around, which lets the loop vectorise.
            offset = np.uint64(filled)
            for source in range(np.uint64(min(filled, count - filled))):
                x, y = real[source], imaginary[source]
                real[offset + source] = x * cosine - y * sine
                imaginary[offset + source] = x * sine + y * cosine
            cosine, sine = cosine * cosine - sine * sine, 2 * cosine * sine
            filled *= 2


@compiled(fastmath={"contract"}, error_model="numpy")
def _recurse(
    impedance: Floats, time_ms: Floats, radians_per_ms: Floats, even: bool, response: Complexes
) -> None:
    """Carry the response as up-going over down-going waves, which spares a division a layer."""
    count = len(radians_per_ms)
    up_real, up_imaginary = np.empty(count), np.empty(count)
    down_real, down_imaginary = np.empty(count), np.empty(count)
    delay_real, delay_imaginary = np.empty(count), np.empty(count)
    delay_ms = np.nan
    for well in range(len(impedance)):
        response[well] = 0
        for stop in range(impedance.shape[1] - 1, 0, -_LAYERS_BETWEEN_RESCALING):
            up_real[:], up_imaginary[:] = response[well].real, response[well].imag
            down_real[:], down_imaginary[:] = 1.0, 0.0
            for layer in range(stop - 1, max(stop - _LAYERS_BETWEEN_RESCALING, 0) - 1, -1):
                above, below = impedance[well, layer], impedance[well, layer + 1]
                reflection = (below - above) / (below + above)
                if time_ms[well, layer] != delay_ms:
                    delay_ms = time_ms[well, layer]
                    _fill_delay(delay_ms, radians_per_ms, even, delay_real, delay_imaginary)
                for k in range(count):
                    x = up_real[k] + reflection * down_real[k]
                    y = up_imaginary[k] + reflection * down_imaginary[k]
                    down_real[k] += reflection * up_real[k]
                    down_imaginary[k] += reflection * up_imaginary[k]
                    up_real[k] = x * delay_real[k] - y * delay_imaginary[k]
                    up_imaginary[k] = x * delay_imaginary[k] + y * delay_real[k]
            for k in range(count):
                up = complex(up_real[k], up_imaginary[k])
                response[well, k] = up / complex(down_real[k], down_imaginary[k])
