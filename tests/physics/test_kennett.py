import numpy as np
import pytest
import tmm

from thinres.physics.kennett import kennett_response


def optical_response(impedance, time_ms, frequency):
    index = impedance / impedance[0]
    thickness = np.r_[np.inf, (time_ms / 2000 / index)[1:-1], np.inf]
    return -np.conj(tmm.coh_tmm("s", index, thickness, 0, 1 / frequency)["r"])


def test_matches_the_reference_value():
    impedance = np.array([[2900 * 2400, 3850 * 2320, 5200 * 2540]])
    response = kennett_response(impedance, np.array([[0, 20000 / 3850, 0]]), np.array([30.0]))
    assert response[0, 0] == pytest.approx(0.231755534072589 - 0.153647626296464j, abs=1e-13)


@pytest.mark.parametrize("frequency", [np.linspace(3, 90, 7), np.array([5.0, 11, 47])])
@pytest.mark.parametrize("layer_count", [2, 257, 300])
def test_matches_tmm(frequency, layer_count):
    rng = np.random.default_rng(0)
    impedance = rng.uniform(4e6, 8e6, (2, layer_count))
    time_ms = np.array([rng.exponential(0.5, layer_count), np.full(layer_count, 0.4)])
    time_ms[:, 0] = 0
    expected = [
        [optical_response(*well, hertz) for hertz in frequency]
        for well in zip(impedance, time_ms, strict=True)
    ]
    assert kennett_response(impedance, time_ms, frequency) == pytest.approx(np.array(expected))


def test_primaries_and_the_first_multiple_arrive_on_time():
    response = kennett_response([[1, 3, 1]], [10, 20, 0], np.fft.rfftfreq(1024, 0.001))
    trace = np.fft.irfft(response[0])
    assert trace[[10, 20, 30, 50]] == pytest.approx([0.5, 0, -0.375, -0.09375], abs=1e-9)


def test_layers_of_no_time_change_nothing():
    frequency = np.arange(50.0)
    padded = kennett_response([[1, 9, 2, 7, 3]], [4, 0, 6, 0, 0], frequency)
    assert padded == pytest.approx(kennett_response([[1, 2, 3]], [4, 6, 0], frequency))


def test_a_deep_stop_band_does_not_overflow():
    response = kennett_response(np.tile([1.0, 9.0], (1, 5000)), 5.0, np.array([100.0]))
    assert abs(response[0, 0]) == pytest.approx(1)
