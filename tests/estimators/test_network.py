import numpy as np
import pytest
from scipy import special

from thinres.estimators.network import Targets, backpropagate, forward, train


def test_gradients_match_finite_differences():
    generator = np.random.default_rng(0)
    layers = tuple(0.3 * generator.standard_normal(shape) for shape in [(4, 6), (7, 5)])
    inputs, known = generator.standard_normal((30, 3)), 0.5 * generator.standard_normal((30, 2))
    targets = Targets(known, generator.random((30, 1)), np.array([1.0, 0.3]), np.array([0.7]))
    weight = targets.quantity_weights * np.exp(forward(layers, inputs)[-1][:, 2:4])

    def loss():
        mean, log_sd, logit = np.split(forward(layers, inputs)[-1], [2, 4], axis=1)
        gaussian = weight * (log_sd + 0.5 * ((mean - known) / np.exp(log_sd)) ** 2)
        return (gaussian.sum() + 0.7 * np.sum(np.logaddexp(0, logit) - targets.shares * logit)) / 30

    slopes = tuple(np.empty_like(layer) for layer in layers)
    backpropagate(layers, inputs, targets, slopes)
    for layer, slope in zip(layers, slopes, strict=True):
        for index in np.ndindex(layer.shape):
            before = loss()
            layer[index] += 1e-7
            assert (loss() - before) / 1e-7 == pytest.approx(slope[index], abs=1e-5)
            layer[index] -= 1e-7


def test_a_known_mean_spread_and_chance_are_learnt_whatever_the_inputs_scale():
    generator = np.random.default_rng(0)
    inputs = generator.uniform(-1.7, 1.7, (20000, 2)).astype("f4")
    mean, spread = 10 + 3 * inputs[:, :1] ** 2, np.exp(0.5 * inputs[:, 1:])
    chance = special.expit(2 * inputs[:, :1])
    drawn = generator.normal(mean, spread), generator.random(chance.shape) < chance
    scaled = inputs * np.float32([1e4, 1e-4]) + np.float32([5e4, 0])
    learnt = train(scaled, Targets(*drawn, np.ones(1), np.ones(1)), (96, 64), 800, generator)(
        scaled
    )
    assert np.std(learnt.mean - mean) < 0.15
    assert np.median(np.abs(learnt.sd / spread - 1)) < 0.06
    assert np.std(learnt.chance - chance) < 0.03
