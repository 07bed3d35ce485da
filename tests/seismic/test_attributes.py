import numpy as np
import pytest
import pywt

from thinres.errors import InputError
from thinres.physics.wavelets import ricker
from thinres.seismic.attributes import design_transform, wavelet_attributes


@pytest.mark.parametrize(("count", "interval"), [(64, 4.0), (101, 2.0), (90, 1.5)])
def test_matches_pywavelets(count, interval):
    windows = np.random.default_rng(0).normal(size=(150, count)).astype(np.float32)
    central = slice(10, -12, 2)
    transform = design_transform(count, interval, (12, 55), central)
    coefficients, frequency = pywt.cwt(
        windows.astype(float), transform.scales_ms / interval, "cgau4", interval / 1000
    )
    variance = interval * np.abs(coefficients)[..., central].var(axis=-1)
    octaves = np.log2(transform.scales_ms / transform.reference_scale_ms)
    expected = np.polyfit(octaves, np.log2(variance), 1)
    assert frequency[[0, -1]] == pytest.approx([55, 12])
    assert np.array(wavelet_attributes(windows, transform)) == pytest.approx(expected, abs=1e-4)


def test_the_sample_interval_hardly_matters():
    results = []
    for interval in (1.0, 2.0):
        time = np.arange(-150, 150, interval)
        trace = ricker(30).sample(time) - ricker(30).sample(time - 14)
        transform = design_transform(len(time), interval, (15, 50))
        results.append(np.ravel(wavelet_attributes(trace[None], transform)))
    assert results[0] == pytest.approx(results[1], abs=0.06)


def test_gain_moves_only_the_intercept_and_dead_windows_give_nan():
    window = np.random.default_rng(1).normal(size=60)
    windows = np.outer([1, -2, 2.0**80, 0, np.nan], window).astype(np.float32)
    slope, intercept = wavelet_attributes(windows, design_transform(60, 4, (10, 50)))
    assert slope[:3] == pytest.approx(slope[0])
    assert intercept - intercept[0] == pytest.approx([0, 2, 160, np.nan, np.nan], nan_ok=True)


def test_the_block_size_changes_nothing_beyond_rounding():
    windows = np.random.default_rng(2).normal(size=(300, 50)).astype(np.float32)
    transform = design_transform(50, 4, (10, 50))
    parts = [wavelet_attributes(part, transform) for part in np.split(windows, [1, 78])]
    np.testing.assert_allclose(np.hstack(parts), wavelet_attributes(windows, transform), atol=1e-5)


def test_a_band_beyond_nyquist_is_refused():
    with pytest.raises(InputError, match="125 Hz"):
        design_transform(50, 4, (10, 130))
