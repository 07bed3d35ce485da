"""Weights, gain control and blanks in a delivered cube are undone, or named."""

import numpy as np
import pytest
from deliveries import Delivery, alarm_of, all_samples, field, loads_clean, write_original
from reader_files import mentions
from scipy.ndimage import uniform_filter1d


@pytest.mark.parametrize("sign", [-1, 1])
def test_trace_weights_of_either_sign(delivery, clean, sign):
    delivery.samples *= 2000 / np.abs(delivery.samples).max()
    expected = delivery.samples.copy()
    power = np.floor(np.log2(32767 / np.maximum(np.abs(expected).max(axis=1), 1)))
    field(delivery.headers, 169, ">i2")[:] = -sign * power
    delivery.samples = np.rint(expected * 2 ** power[:, None])
    delivery.write_cube(kind=">i2")
    np.testing.assert_allclose(all_samples(loads_clean(delivery, clean)[0]), expected, atol=0.04)


GAINS = {
    "balanced": lambda traces: traces.std(axis=1, keepdims=True),
    "gated": lambda traces: np.abs(traces[:, 53:211]).mean(axis=1, keepdims=True),
    "normalised": lambda traces: np.abs(traces).max(axis=1, keepdims=True),
    "agc": lambda traces: np.sqrt(uniform_filter1d(traces**2, 75, axis=1)),
    "long agc": lambda traces: np.sqrt(uniform_filter1d(traces**2, 250, axis=1)),
}


@pytest.fixture(scope="module")
def wider(tmp_path_factory):
    """A long gate shows only by its shadow, which takes a wider range of reservoir to see."""
    return write_original(tmp_path_factory.mktemp("wider"), (24, 30))


@pytest.mark.parametrize("gain", GAINS)
def test_gain_control_is_found_in_the_samples(wider, tmp_path, gain):
    delivery = Delivery(wider, tmp_path / "delivery")
    delivery.samples /= np.maximum(GAINS[gain](delivery.samples), 1e-9)
    delivery.write_cube()
    assert "gain control" in alarm_of(delivery)


def test_gain_control_is_found_in_the_text_header(delivery, clean):
    delivery.write_cube("MIGRATION, 500 MS AGC, STACK")
    assert "lists 'AGC'" in alarm_of(delivery)
    delivery.samples *= np.linspace(0.7, 1.3, len(delivery.samples))[:, None]
    delivery.write_cube("MIGRATION, NO AGC, STACK")
    loads_clean(delivery, clean)


@pytest.mark.parametrize("value", [-999.25, 1e30])
def test_a_constant_that_blanks_part_of_a_cube(delivery, clean, value):
    expected = delivery.samples.copy()
    for part in (np.s_[:60], np.s_[60:120, :70], np.s_[120:150, :5]):
        delivery.samples[part], expected[part] = value, 0
    delivery.write_cube()
    survey, journal = loads_clean(delivery, clean)
    np.testing.assert_array_equal(all_samples(survey), expected)
    assert mentions(journal.warnings, "read as no data")


def test_a_blank_that_is_also_the_clip_leaves_the_clipped_samples(delivery, clean):
    limit = np.float32(np.percentile(np.abs(delivery.samples), 99))
    delivery.samples = np.clip(delivery.samples, -limit, limit)
    expected = delivery.samples.copy()
    delivery.samples[:60], expected[:60] = -limit, 0
    delivery.write_cube()
    np.testing.assert_array_equal(all_samples(delivery.load()[0]), expected)
