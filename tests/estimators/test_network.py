import numpy as np
import pytest

from thinres.estimators.network import forward, gradients, train


def test_gradients_match_finite_differences():
    generator = np.random.default_rng(0)
    layers = tuple(0.3 * generator.standard_normal(shape) for shape in [(4, 6), (7, 4)])
    inputs, targets = generator.standard_normal((30, 3)), 0.5 * generator.standard_normal((30, 2))
    importance = np.array([1.0, 0.3])
    weight = importance * np.exp(forward(layers, inputs)[-1][:, 2:])

    def loss():
        mean, log_sd = np.split(forward(layers, inputs)[-1], 2, axis=1)
        return np.sum(weight * (log_sd + 0.5 * ((mean - targets) / np.exp(log_sd)) ** 2)) / 30

    for layer, slopes in zip(layers, gradients(layers, inputs, targets, importance), strict=True):
        for index in np.ndindex(layer.shape):
            before = loss()
            layer[index] += 1e-7
            assert (loss() - before) / 1e-7 == pytest.approx(slopes[index], abs=1e-5)
            layer[index] -= 1e-7


def test_a_known_mean_and_spread_are_learnt():
    generator = np.random.default_rng(0)
    inputs = generator.uniform(-1.7, 1.7, (20000, 2)).astype("f4")
    mean, spread = 10 + 3 * inputs[:, :1] ** 2, np.exp(0.5 * inputs[:, 1:])
    network = train(inputs, generator.normal(mean, spread), np.ones(1), 800, generator)
    learnt_mean, learnt_spread = network(inputs)
    assert np.std(learnt_mean - mean) < 0.15
    assert np.median(np.abs(learnt_spread / spread - 1)) < 0.06
