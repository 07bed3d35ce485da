import numpy as np
import pytest

from thinres.seismic import picking

SINE = np.sin(2 * np.pi * (np.arange(120) - 10.3) / 30)[None]


def test_crossings_are_found_between_samples_and_across_loops():
    traces = np.repeat(SINE, 2, axis=0)
    top, base, missing = picking.pick(traces, np.array([38.0, 44]), np.array([57.0, 83]), 15.0)
    assert top == pytest.approx([40.3, 40.3], abs=0.01)
    assert base == pytest.approx([55.3, 85.3], abs=0.01)
    assert not missing.any()
    means = picking.mean_between(traces, top, base)
    assert means == pytest.approx([2 / np.pi, 2 / np.pi / 3], rel=0.01)


def test_without_a_crossing_the_horizon_is_kept_and_flagged():
    top, base, missing = picking.pick(np.ones((1, 50)), np.array([10.5]), np.array([20.0]), 8.0)
    assert (top[0], base[0], missing[0]) == (10.5, 20.0, True)


def test_kernels_agree_with_plain_interpolation():
    generator = np.random.default_rng(0)
    traces = generator.standard_normal((20, 80))
    top = generator.uniform(2, 30, 20)
    base = top + generator.uniform(0.6, 45, 20)
    means = picking.mean_between(traces, top, base)
    waveforms = picking.waveform(traces, top, base, 4, 2, 2.5)
    for trace, upper, lower, mean, waveform in zip(
        traces, top, base, means, waveforms, strict=True
    ):
        inner = upper + (lower - upper) * (np.arange(4000) + 0.5) / 4000
        assert mean == pytest.approx(np.interp(inner, range(80), trace).mean(), abs=1e-4)
        at = [upper - 5, upper - 2.5, *inner.reshape(4, -1).mean(axis=1), lower + 2.5, lower + 5]
        assert waveform == pytest.approx(np.interp(at, range(80), trace), abs=1e-5)


def test_extrema_are_found_between_samples():
    position, size = picking.extremum(SINE, np.array([60.0]), 7.0, -1)
    assert (position[0], size[0]) == pytest.approx((62.8, 1), abs=0.01)


@pytest.mark.parametrize(("threshold", "top"), [(0.2, 40.5), (0.8, 70.5)])
def test_an_interpreter_may_miss_a_weak_loop(threshold, top):
    trace = SINE * np.where(np.arange(120) < 60, 0.4, 1)
    picks = picking.outer_loops(trace, np.array([42.0]), np.array([84.0]), np.array([threshold]))
    assert np.ravel(picks).tolist() == [top, 85.5]
