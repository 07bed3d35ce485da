"""Honouring the wells: a model of a map's errors, conditioned on the misties.

The error at a place is the sum of three independent parts: a few that the whole map shares, such
as its level and scale; one that is correlated over a distance; and one that changes from trace to
trace. Scaling to the wells and kriging what is left are then one Gaussian conditioning, which gives
each its due weight and narrows the error near a well.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.estimators.detuning import PRIOR_WELLS

NODES_AT_ONCE = 50_000
VARIOGRAM_POINTS = 700
LENGTH_FACTORS = 0.4, 2.5


def correlation(distance_m: Floats, length_m: float) -> Floats:
    """A function that falls to a half at about ``length_m``.

    Maps are wrong on more than one scale, so it is the mean of two Matern functions of order 3/2.
    """
    short, long = (distance_m * (3**0.5 / (factor * length_m)) for factor in LENGTH_FACTORS)
    return ((1 + short) * np.exp(-short) + (1 + long) * np.exp(-long)) / 2


def correlation_length(x: Floats, y: Floats, values: Floats) -> float:
    """The distance at which scattered values' correlation falls to a half, in the unit of x, y."""
    every = -(-len(values) // VARIOGRAM_POINTS)
    x, y, values = x[::every], y[::every], values[::every]
    first, second = np.triu_indices(len(values), 1)
    distance = np.hypot(x[first] - x[second], y[first] - y[second])
    if len(values) < 4 or not distance.any():
        return 1.0
    edges = np.geomspace(np.percentile(distance[distance > 0], 0.3), distance.max() / 2 + 1, 20)
    bins = np.searchsorted(edges, distance)
    count = np.bincount(bins)[: len(edges)]
    lag, variogram = (
        np.append(0, np.bincount(bins, each)[: len(edges)][count > 0] / count[count > 0])
        for each in (distance, (values[first] - values[second]) ** 2 / 2)
    )
    return max(float(np.interp(values.var() / 2, np.maximum.accumulate(variogram), lag)), 1.0)


@dataclass(frozen=True, eq=False)
class PriorField:
    """An estimate at some places, before the wells. Arrays have a row for each.

    Attributes
    ----------
    x, y
        Metres.
    shared
        ``(places, parts)``: the effect of one standard deviation of each map-wide error.
    correlated_sd, local_sd
        Of the part that is correlated over ``length_m``, and of the part that is not.
    """

    x: Floats
    y: Floats
    value: Floats
    shared: Floats
    correlated_sd: Floats
    local_sd: Floats
    length_m: float

    def take(self, rows: Integers | slice) -> Self:
        names = "x", "y", "value", "shared", "correlated_sd", "local_sd"
        return replace(self, **{name: getattr(self, name)[rows] for name in names})

    def pieces(self) -> list[tuple[slice, Self]]:
        """The places in runs of bounded memory."""
        starts = range(0, len(self.value), NODES_AT_ONCE)
        return [(rows, self.take(rows)) for rows in (slice(s, s + NODES_AT_ONCE) for s in starts)]

    def covariance(self, other: Self) -> Floats:
        """With other places, without the trace-to-trace part."""
        east, north = np.subtract.outer(self.x, other.x), np.subtract.outer(self.y, other.y)
        nearby = correlation(np.sqrt(east * east + north * north), self.length_m)
        return (
            nearby * np.outer(self.correlated_sd, other.correlated_sd)
            + self.shared @ other.shared.T
        )

    @property
    def variance(self) -> Floats:
        return (self.shared**2).sum(axis=1) + self.correlated_sd**2 + self.local_sd**2


@dataclass(frozen=True, eq=False)
class Kriging:
    """A field at the wells, and what they ``found``, each to within ``found_sd``."""

    wells: PriorField
    found: Floats
    found_sd: Floats
    least_inflation: float = 0.0

    @property
    def misties(self) -> Floats:
        return self.found - self.wells.value

    @property
    def unshared_variance(self) -> Floats:
        """The part of each mistie that says nothing about any trace."""
        return self.wells.local_sd**2 + self.found_sd**2

    @cached_property
    def precision(self) -> Floats:
        """The inverse of the misties' covariance."""
        return np.linalg.inv(self.wells.covariance(self.wells) + np.diag(self.unshared_variance))

    @cached_property
    def inflation(self) -> float:
        """The factor on every variance, as the misties are larger or smaller than expected."""
        squares = self.misties @ self.precision @ self.misties
        return max(
            float(PRIOR_WELLS + squares) / (PRIOR_WELLS + len(self.found)), self.least_inflation
        )

    @property
    def shared_scores(self) -> Floats:
        """Each map-wide error, given the wells, in its own standard deviations."""
        return self.wells.shared.T @ self.precision @ self.misties

    def at(self, field: PriorField) -> tuple[Floats, Floats]:
        """The mean and standard deviation at a field's places, given the wells."""
        mean, sd = np.empty((2, len(field.value)), np.float32)
        for rows, piece in field.pieces():
            covariance = piece.covariance(self.wells)
            weights = covariance @ self.precision
            variance = piece.variance - np.einsum("nw,nw->n", weights, covariance)
            mean[rows] = piece.value + weights @ self.misties
            sd[rows] = np.sqrt(self.inflation * np.maximum(variance, 0))
        return mean, sd
