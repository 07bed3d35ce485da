"""A small neural network that gives quantities' means and standard deviations, and chances.

scikit-learn's networks fit a mean alone. Here the spread is learnt with it, by the Gaussian
likelihood with each example weighted by its own standard deviation (the beta-NLL loss of Seitzer
and others, 2022), so that easy examples do not take over the fit. Chances are logistic.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats
from thinres.compiling import compiled

BATCH = 256
LEARNING_RATE, WEIGHT_DECAY = 4e-3, 0.3
WARM_UP_STEPS = 100
WILDEST_INPUT = 1e3
"""In standard deviations. A spike beyond this would only overflow."""
LOG_SD_RANGE = (-4.0, 2.0)
"""Of a standardised quantity; it keeps the first steps from overflowing."""
DAMPING = 0.15
"""Directions in which examples hardly vary are damped by this share of an input's variance: real
traces differ there through details of the wavelet, which say nothing of the reservoir."""
WHITENING_ROWS = 8000


class Targets(NamedTuple):
    """``(examples, n)`` quantities and shares from 0 to 1, and how much each column counts."""

    quantities: Floats
    shares: Floats
    quantity_weights: Floats
    share_weights: Floats


class Prediction(NamedTuple):
    """A row for each input. ``distance`` is its whitened length, the less the more usual."""

    mean: Floats
    sd: Floats
    chance: Floats
    distance: Floats


def _logistic(values: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(0.5 * values)


@dataclass(frozen=True, eq=False)
class Network:
    """A whitening of the inputs, then layers with rectified-linear units between them.

    Each layer is a float32 matrix whose last row is the bias.
    """

    centre: Floats
    whitening: Floats
    layers: tuple[Floats, ...]
    quantity_mean: Floats
    quantity_scale: Floats

    def __call__(self, inputs: Floats) -> Prediction:
        white, count = (inputs - self.centre) @ self.whitening, len(self.quantity_mean)
        white.clip(-WILDEST_INPUT, WILDEST_INPUT, out=white)
        mean, log_sd, logits = np.split(forward(self.layers, white)[-1], [count, 2 * count], axis=1)
        return Prediction(
            self.quantity_mean + self.quantity_scale * mean,
            self.quantity_scale * np.exp(np.clip(log_sd, *LOG_SD_RANGE)),
            _logistic(logits),
            np.sqrt(np.einsum("ij,ij->i", white, white)),
        )


def forward(layers: tuple[Floats, ...], inputs: Floats) -> list[Floats]:
    """The inputs, then what each layer puts out."""
    values = [inputs]
    for layer in layers:
        output = values[-1] @ layer[:-1]
        output += layer[-1]
        values.append(output if layer is layers[-1] else np.maximum(output, 0, out=output))
    return values


def backpropagate(
    layers: tuple[Floats, ...], inputs: Floats, targets: Targets, slopes: tuple[Floats, ...]
) -> None:
    """Fill ``slopes``, shaped like the layers, with the gradient of the mean loss."""
    values, count = forward(layers, inputs), len(targets.quantity_weights)
    back = values[-1]
    mean, log_sd, logits = back[:, :count], back[:, count : 2 * count], back[:, 2 * count :]
    spread = np.exp(log_sd.clip(*LOG_SD_RANGE))
    # Clipping keeps a rare, far miss of a confident guess from wrecking a step.
    miss = ((mean - targets.quantities) / spread).clip(-6, 6)
    mean[:] = miss * targets.quantity_weights
    log_sd[:] = (1 - miss * miss) * spread * targets.quantity_weights
    logits[:] = (_logistic(logits) - targets.shares) * targets.share_weights
    back /= len(inputs)
    for layer, slope, value in zip(layers[::-1], slopes[::-1], values[-2::-1], strict=True):
        np.matmul(value.T, back, out=slope[:-1])
        back.sum(axis=0, out=slope[-1])
        if value is not inputs:
            back = back @ layer[:-1].T
            back *= value > 0


@compiled(error_model="numpy")
def _adam_step(
    weights: Floats, slope: Floats, momentum: Floats, power: Floats, rate: float
) -> None:
    single = np.float32
    for at in range(len(weights)):
        # The small constants keep a dead unit's averages out of the slow subnormal range.
        momentum[at] += single(0.1) * (slope[at] - momentum[at]) + single(1e-20)
        power[at] += single(0.01) * (slope[at] * slope[at] - power[at]) + single(1e-16)
        step = momentum[at] / np.sqrt(power[at]) + single(WEIGHT_DECAY) * weights[at]
        weights[at] -= single(rate) * step


def _whitening(inputs: Floats) -> Floats:
    """The matrix that takes inputs to uncorrelated ones of about unit variance."""
    scale = inputs.std(axis=0, dtype=float)
    scale[scale == 0] = 1
    values, vectors = np.linalg.eigh(np.cov((inputs[:WHITENING_ROWS] / scale).T))
    return ((vectors / np.sqrt(values + DAMPING)) @ vectors.T / scale[:, None]).astype(np.float32)


def train(
    inputs: Floats,
    targets: Targets,
    widths: tuple[int, ...],
    steps: int,
    generator: np.random.Generator,
) -> Network:
    """Fit hidden layers of some widths to float32 inputs, by Adam with a cosine schedule."""
    centre, whitening = inputs.mean(axis=0, dtype=float).astype(np.float32), _whitening(inputs)
    inputs = (inputs - centre) @ whitening
    mean, scale = targets.quantities.mean(axis=0), targets.quantities.std(axis=0) + 1e-6
    quantities, shares, *weighting = (
        np.asarray(each, np.float32) for each in ((targets.quantities - mean) / scale, *targets[1:])
    )
    sizes = (inputs.shape[1], *widths, 2 * len(mean) + shares.shape[1])
    shapes = [(rows + 1, columns) for rows, columns in pairwise(sizes)]
    weights = np.concatenate(
        [generator.standard_normal(rows * columns) / np.sqrt(rows) for rows, columns in shapes]
    ).astype(np.float32)
    slope, momentum, power = np.zeros((3, len(weights)), np.float32)
    ends = np.cumsum([rows * columns for rows, columns in shapes])[:-1]
    layers, slopes = (
        tuple(part.reshape(shape) for part, shape in zip(np.split(flat, ends), shapes, strict=True))
        for flat in (weights, slope)
    )
    layers[-1][:] *= 0.1

    draws = np.arange(steps * BATCH) % len(inputs)
    for step, rows in enumerate(generator.permutation(draws).reshape(steps, BATCH), start=1):
        batch = Targets(quantities[rows], shares[rows], *weighting)
        backpropagate(layers, inputs[rows], batch, slopes)
        schedule = min(step / WARM_UP_STEPS, 1) * np.cos(np.pi / 2 * step / steps) ** 2
        _adam_step(weights, slope, momentum, power, LEARNING_RATE * schedule)
    return Network(centre, whitening, layers, mean.astype(np.float32), scale.astype(np.float32))
