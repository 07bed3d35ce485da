import numpy as np
import pytest
from scipy import signal

from thinres.physics.wavelets import ricker
from thinres.ties.stretch import find_stretch
from thinres.ties.tie import LOG_INTERVAL_MS, TieWindow

TIME = np.arange(1150.0, 1650, 4)


def drift_ms(time):
    """Its gradient, and so the sonic's error, reaches 4%."""
    return 8 * np.sin((time - 1400) / 200)


def window(seed, drift, noise):
    """A closed-form Ricker's trace, and a log whose times are early by the drift."""
    generator = np.random.default_rng(seed)
    true_time = np.arange(1000, 1800, LOG_INTERVAL_MS)
    log = signal.lfilter([0.01], [1, -0.95], generator.standard_normal(len(true_time)))
    square = (np.pi * 0.03 * np.arange(-200, 200.1, LOG_INTERVAL_MS)) ** 2
    fine = np.convolve(np.gradient(log), (1 - 2 * square) * np.exp(-square), "same")
    trace = np.interp(TIME, true_time, fine)
    trace += noise * trace.std() * generator.standard_normal(len(TIME))
    drifted = np.interp(true_time, true_time - drift * drift_ms(true_time), log)
    return TieWindow("W", TIME, trace, true_time, drifted, 24.0)


@pytest.mark.parametrize("seed", range(3))
def test_a_known_drift_is_recovered(seed):
    stretch = find_stretch(window(seed, 1, 0.3), ricker(30), 6)
    trial = stretch.trial
    assert trial.applied
    assert trial.correlation_before + 0.15 < trial.correlation_after > 0.9
    assert trial.wrong_trace_correlation < 0.7
    assert np.std(stretch.apply(TIME - drift_ms(TIME)) - TIME) < 0.6
    assert trial.velocity_change_percent[0] == pytest.approx(-4, abs=1.2)


def test_the_velocity_change_keeps_to_its_bound():
    stretch = find_stretch(window(0, 1, 0.3), ricker(30), 2)
    ratio = np.diff(TIME) / np.diff(stretch.apply(TIME))
    assert np.abs(ratio - 1).max() == pytest.approx(0.02, abs=1e-3)


@pytest.mark.parametrize("noise", [0.7, 100])
def test_noise_buys_no_stretch(noise):
    trials = [find_stretch(window(seed, 0, noise), ricker(30), 6).trial for seed in range(3)]
    assert not any(each.applied for each in trials)
