"""The distribution of a thickness or volume, given its mean and standard deviation.

It is a gamma distribution in Wilson and Hilferty's form, in which the cube root is normal: never
negative, nearly symmetric where the error is small, and skewed where it is not.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from thinres.arrays import Floats

NINETIETH = float(special.ndtri(0.9))
"""The normal score of the 90th percentile, which the industry calls P10."""

GREATEST_VARIATION = 1.5
"""The form holds up to this ratio of standard deviation to mean."""


def positive_mean(mean: Floats | float, sd: Floats | float) -> Floats:
    """The mean of a thickness, which cannot be near zero while its spread is wide."""
    return np.maximum(mean, sd / GREATEST_VARIATION + 1e-12)


def _root_spread(mean: Floats | float, sd: Floats | float) -> tuple[Floats, Floats]:
    mean = positive_mean(mean, sd)
    return mean, sd / (3 * mean) + 1e-12


def quantile(mean: Floats | float, sd: Floats | float, score: Floats | float) -> Floats:
    """The value at a standard normal score."""
    mean, spread = _root_spread(mean, sd)
    root = np.maximum(1 - spread**2 + score * spread, 0)
    return mean * root * root * root


def interval(mean: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """The 10th and 90th percentiles. A low case lost in the spread is none, as in a dry well."""
    low = quantile(mean, sd, -NINETIETH)
    return low * ~(low < 0.02 * sd), quantile(mean, sd, NINETIETH)


def exceedance(mean: Floats | float, sd: Floats | float, threshold: Floats | float) -> Floats:
    """The probability of a value above a threshold."""
    mean, spread = _root_spread(mean, sd)
    return special.ndtr((1 - spread**2 - np.cbrt(threshold / mean)) / spread)


class Thickness(NamedTuple):
    """A distribution in metres. Percentile "10" is the low case, which the industry calls P90."""

    mean_m: float
    sd_m: float
    percentiles_m: dict[str, float]


def distribution_summary(mean: float, sd: float) -> Thickness:
    """A thickness's mean, standard deviation and percentiles, in metres to the centimetre."""
    levels = np.array([1, *range(5, 100, 5), 99])
    values = quantile(mean, sd, special.ndtri(levels / 100)).round(2)
    percentiles = dict(zip(map(str, levels), values.tolist(), strict=True))
    return Thickness(round(mean, 2), round(sd, 2), percentiles)
