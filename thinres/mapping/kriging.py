"""Honouring the wells: a model of a map's errors, conditioned on the misties.

The error at a trace is the sum of four independent parts:

- a factor on the whole map, from the amplitude scale and the sand's properties;
- a bias shared by all traces of like value, from the pseudo-wells being unlike the real geology;
- a part that is correlated over a distance, from layering and overburden;
- a part that changes from trace to trace.

Scaling to the wells and kriging what is left are then one Gaussian conditioning, which gives each
its due weight and narrows the error near a well.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from thinres.arrays import Booleans, Floats, Integers
from thinres.estimators.detuning import PRIOR_WELLS, SHARED_SHARE

CORRELATED_SHARE = 0.5
LOCAL_SHARE = 0.15
VALUE_CLASSES = 3

NODES_AT_ONCE = 50_000


def correlation(distance_m: Floats, length_m: float) -> Floats:
    """Matern's function of order 3/2, which falls to a half at about ``length_m``."""
    scaled = distance_m * (np.sqrt(3) / length_m)
    return (1 + scaled) * np.exp(-scaled)


@dataclass(frozen=True, eq=False)
class PriorField:
    """An estimate at the mapped nodes, before the wells. Arrays have shape ``(nodes,)``.

    ``x`` and ``y`` are metres. ``scale_sd`` is the relative doubt about the whole map.
    """

    x: Floats
    y: Floats
    value: Floats
    sd: Floats
    scale_sd: float
    length_m: float

    @cached_property
    def _classes(self) -> Floats:
        return np.linspace(0, np.percentile(self.value, 98) + 1e-9, VALUE_CLASSES)

    def shared(self, nodes: Integers | slice) -> Floats:
        """``(nodes, parts)``: the effect of one standard deviation of each map-wide error."""
        value = self.value[nodes]
        tents = np.array([np.interp(value, self._classes, row) for row in np.eye(VALUE_CLASSES)])
        tents *= self.sd[nodes] * np.sqrt(SHARED_SHARE / (tents**2).sum(axis=0))
        return np.column_stack([self.scale_sd * value, *tents])

    def covariance(self, nodes: Integers | slice, others: Integers) -> Floats:
        """Between two sets of nodes, without the trace-to-trace part."""
        east, north = (np.subtract.outer(each[nodes], each[others]) for each in (self.x, self.y))
        nearby = correlation(np.sqrt(east * east + north * north), self.length_m)
        nearby *= np.outer(CORRELATED_SHARE * self.sd[nodes], self.sd[others])
        return nearby + self.shared(nodes) @ self.shared(others).T

    def variance(self, nodes: Integers | slice) -> Floats:
        return self.sd[nodes] ** 2 + (self.scale_sd * self.value[nodes]) ** 2


@dataclass(frozen=True, eq=False)
class Kriging:
    """A field and what wells found at some of its nodes, each to within ``well_sd``."""

    field: PriorField
    well_nodes: Integers
    well_values: Floats
    well_sd: Floats

    @property
    def misties(self) -> Floats:
        return self.well_values - self.field.value[self.well_nodes]

    @property
    def unshared_variance(self) -> Floats:
        """The part of each mistie that says nothing about any other trace."""
        return LOCAL_SHARE * self.field.sd[self.well_nodes] ** 2 + self.well_sd**2

    @cached_property
    def precision(self) -> Floats:
        """The inverse of the misties' covariance."""
        covariance = self.field.covariance(self.well_nodes, self.well_nodes)
        return np.linalg.inv(covariance + np.diag(self.unshared_variance))

    @cached_property
    def inflation(self) -> float:
        """The factor on every variance, as the misties are larger or smaller than expected."""
        surprise = self.misties @ self.precision @ self.misties
        return float((PRIOR_WELLS + surprise) / (PRIOR_WELLS + len(self.well_nodes)))

    @property
    def scale_factor(self) -> float:
        """The part of the correction that is one factor on the whole map."""
        effect = self.field.shared(self.well_nodes)[:, 0]
        return float(1 + self.field.scale_sd * effect @ self.precision @ self.misties)

    def at(self, nodes: Integers | slice) -> tuple[Floats, Floats]:
        """The mean and standard deviation, given the wells."""
        covariance = self.field.covariance(nodes, self.well_nodes)
        weights = covariance @ self.precision
        variance = self.field.variance(nodes) - np.einsum("nw,nw->n", weights, covariance)
        return self.field.value[nodes] + weights @ self.misties, np.sqrt(self.inflation * variance)

    def everywhere(self) -> tuple[Floats, Floats]:
        parts = [self.at(nodes) for nodes in node_ranges(len(self.field.value))]
        mean, sd = (np.concatenate(each, dtype=np.float32) for each in zip(*parts, strict=True))
        return mean, sd

    def without(self, left_out: Booleans) -> "Kriging":
        kept = ~left_out
        return Kriging(
            self.field, self.well_nodes[kept], self.well_values[kept], self.well_sd[kept]
        )


def node_ranges(count: int) -> list[slice]:
    """Slices that cover the nodes in pieces of bounded memory."""
    return [slice(start, start + NODES_AT_ONCE) for start in range(0, count, NODES_AT_ONCE)]
