"""A small neural network that gives each target's mean and standard deviation.

scikit-learn's networks fit a mean alone. Here the spread is learnt with it, by the Gaussian
likelihood with each example weighted by its own standard deviation (the beta-NLL loss of Seitzer
and others, 2022), so that easy examples do not take over the fit.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from thinres.arrays import Floats

HIDDEN_WIDTHS = (96, 64)
BATCH = 256
LEARNING_RATE = 4e-3
WEIGHT_DECAY = 0.3
LOG_SD_RANGE = (-4.0, 2.0)


@dataclass(frozen=True, eq=False)
class Network:
    """Layers with rectified-linear units between them, for inputs of about unit variance.

    Each layer is a float32 matrix whose last row is the bias.
    """

    layers: tuple[Floats, ...]
    target_mean: Floats
    target_scale: Floats

    def __call__(self, inputs: Floats) -> tuple[Floats, Floats]:
        """Means and standard deviations, each ``(examples, targets)``."""
        mean, log_sd = np.split(forward(self.layers, inputs)[-1], 2, axis=1)
        spread = np.exp(np.clip(log_sd, *LOG_SD_RANGE))
        return self.target_mean + self.target_scale * mean, self.target_scale * spread


def forward(layers: tuple[Floats, ...], inputs: Floats) -> list[Floats]:
    """The inputs, then what each layer puts out."""
    values = [inputs]
    for layer in layers:
        output = values[-1] @ layer[:-1]
        output += layer[-1]
        values.append(output if layer is layers[-1] else np.maximum(output, 0, out=output))
    return values


def gradients(
    layers: tuple[Floats, ...], inputs: Floats, targets: Floats, importance: Floats
) -> list[Floats]:
    """Each layer's gradient of the mean loss; ``importance`` weighs the targets."""
    values = forward(layers, inputs)
    count = targets.shape[1]
    spread = np.exp(np.clip(values[-1][:, count:], *LOG_SD_RANGE))
    # Clipping keeps a rare, far miss of a confident guess from wrecking a step.
    miss = np.clip((values[-1][:, :count] - targets) / spread, -6, 6)
    back = np.hstack([miss * importance, (1 - miss**2) * spread * importance]) / len(inputs)
    result = []
    for layer, value in zip(layers[::-1], values[-2::-1], strict=True):
        result.append(np.vstack([value.T @ back, back.sum(axis=0)]))
        if value is not inputs:
            back = back @ layer[:-1].T
            back *= value > 0
    return result[::-1]


def train(
    inputs: Floats,
    targets: Floats,
    importance: Floats,
    steps: int,
    generator: np.random.Generator,
) -> Network:
    """Fit by Adam with a cosine schedule; ``importance`` weighs the targets."""
    mean, scale = targets.mean(axis=0), targets.std(axis=0) + 1e-9
    targets, importance = ((targets - mean) / scale).astype(np.float32), importance.astype("f4")
    widths = (inputs.shape[1], *HIDDEN_WIDTHS, 2 * targets.shape[1])
    shapes = [(rows + 1, columns) for rows, columns in pairwise(widths)]
    weights = np.concatenate(
        [generator.standard_normal(rows * columns) / np.sqrt(rows) for rows, columns in shapes]
    ).astype(np.float32)
    parts = np.split(weights, np.cumsum([rows * columns for rows, columns in shapes])[:-1])
    layers = tuple(part.reshape(shape) for part, shape in zip(parts, shapes, strict=True))
    layers[-1][:] *= 0.1

    momentum, power = np.zeros_like(weights), np.zeros_like(weights)
    draws = np.arange(steps * BATCH) % len(inputs)
    for step, rows in enumerate(generator.permutation(draws).reshape(steps, BATCH), start=1):
        slopes = gradients(layers, inputs[rows], targets[rows], importance)
        gradient = np.concatenate([each.ravel() for each in slopes])
        # The small constants keep a dead unit's averages out of the slow subnormal range.
        momentum += 0.1 * (gradient - momentum) + 1e-20
        power += 0.01 * (gradient * gradient - power) + 1e-16
        rate = float(LEARNING_RATE * min(step / 100, 1) * np.cos(np.pi / 2 * step / steps) ** 2)
        weights -= rate * (momentum / np.sqrt(power) + WEIGHT_DECAY * weights)
    return Network(layers, mean.astype(np.float32), scale.astype(np.float32))
