"""Parts of the papers that their reproductions need, and no run does."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from thinres.arrays import Floats
from thinres.estimators.wavelet_bayes import WaveletLikelihood
from thinres.geology.markov import MarkovChain, fixed_step_chain
from thinres.geology.reflectivity import complete_rows

Medium = Sequence[Floats | float] | Floats
"""``(vp, vs, density)`` in m/s and kg/m3: three numbers, or three arrays that broadcast."""


class TwoTerm(NamedTuple):
    """The two coefficients of amplitude against ``sin(theta)**2``."""

    intercept: Floats
    gradient: Floats


def alternating_chain(alternation: float, step_m: float = 0.5) -> MarkovChain:
    """Table 1 of the wavelet-attribute paper (Geohorizons, June 2010), which calls it ``x``.

    With probability ``alternation`` the two sandy facies pass to shale and the two shaly ones to
    sand. Sand's share of thickness is ``x / 2 + (1 - x) / 6``.
    """
    matrix = np.full((4, 4), (1 - alternation) / 3)
    matrix[:2, 3] = matrix[2:, 0] = alternation
    return fixed_step_chain(matrix, step_m)


def intercept_gradient(upper: Medium, lower: Medium) -> TwoTerm:
    """Shuey's two-term approximation at an interface, for small contrasts and up to 30 degrees."""
    sums = [np.add(above, below) for above, below in zip(upper, lower, strict=True)]
    vp, vs, density = (
        2 * np.subtract(below, above) / total
        for above, below, total in zip(upper, lower, sums, strict=True)
    )
    k = (sums[1] / sums[0]) ** 2
    return TwoTerm((vp + density) / 2, vp / 2 - 2 * k * (density + 2 * vs))


def simulate_intercept_gradient(
    upper: Floats, lower: Floats, rng: np.random.Generator, draw_count: int = 2000
) -> TwoTerm:
    """Intercepts and gradients of interfaces between rocks drawn independently from two sets."""
    above = rng.choice(complete_rows(upper, "upper rock"), draw_count)
    below = rng.choice(complete_rows(lower, "lower rock"), draw_count)
    return intercept_gradient(above.T, below.T)


def posterior_distribution(
    likelihood: WaveletLikelihood, prior: Floats, slope: Floats, intercept: Floats
) -> Floats:
    """The whole posterior of a few traces, with the cells of `NET_TO_GROSS` as a last axis."""
    weights = prior * likelihood.density(slope, intercept)
    return weights / weights.sum(axis=-1, keepdims=True)
