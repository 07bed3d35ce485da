"""Net-to-gross from wavelet slope and intercept by Bayes' formula (Geohorizons, June 2010).

``P(N:G | attributes)`` is proportional to ``P(attributes | N:G) P(N:G)``. The likelihood is learnt
from pseudo-wells, and does not depend on how often they take each net-to-gross. Priors and
posteriors are probabilities on the cells of `NET_TO_GROSS`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage, special

from thinres.arrays import Floats, Integers
from thinres.errors import InputError

_EDGES = np.linspace(0, 1, 41)
NET_TO_GROSS = (_EDGES[:-1] + _EDGES[1:]) / 2
"""The centres of the cells on which every prior and posterior is given."""

_NODES = 48
_FEWEST_PSEUDO_WELLS = 50
_STRAY_SHARE = 0.01
"""The share of traces taken to follow no pseudo-well. Their posterior is the prior."""


@dataclass(frozen=True, eq=False)
class WaveletLikelihood:
    """The density of the attributes at each net-to-gross, as a table.

    Attributes
    ----------
    to_nodes
        ``(2, 3)``: takes ``(slope, intercept, 1)`` to a fractional row and column of the table.
    density
        ``(rows, columns, len(NET_TO_GROSS))``. It is flat in net-to-gross on the table's rim.
    """

    to_nodes: Floats
    density: Floats


class Posterior(NamedTuple):
    """Mean and standard deviation of net-to-gross; NaN where an attribute is."""

    mean: Floats
    sd: Floats


def fit_wavelet_likelihood(
    slope: Floats, intercept: Floats, net_to_gross: Floats
) -> WaveletLikelihood:
    """Estimate the likelihood from the attributes of pseudo-wells, which should include noise.

    For each cell, pseudo-wells of similar net-to-gross are moved to it along the attributes' local
    trend and smoothed with a Gaussian kernel. No trend is extrapolated: cells beyond the
    pseudo-wells' range share the likelihood at its end, and there the prior decides.
    """
    usable = np.isfinite(slope + intercept + net_to_gross)
    if usable.sum() < _FEWEST_PSEUDO_WELLS:
        raise InputError(
            f"Only {usable.sum()} pseudo-wells have wavelet attributes. At least "
            f"{_FEWEST_PSEUDO_WELLS} are needed, and a few thousand are better."
        )
    attributes = np.column_stack([slope, intercept])[usable].astype(float)
    known = net_to_gross[usable]
    offsets = known - np.clip(NET_TO_GROSS, known.min(), known.max())[:, None]
    neighbours = int(len(known) ** 0.7)
    reach = np.partition(np.abs(offsets), neighbours, axis=1)[:, neighbours, None]
    weights = np.exp(-0.5 * (offsets / np.maximum(0.6 * reach, 0.04)) ** 2)
    weights /= weights.sum(axis=1, keepdims=True)
    centred = offsets - (weights * offsets).sum(axis=1, keepdims=True)
    trend = (weights * centred) @ attributes / ((weights * centred**2).sum(axis=1) + 1e-5)[:, None]
    moved = attributes - offsets[:, :, None] * trend[:, None, :]

    scatter = moved - np.einsum("cw,cwa->ca", weights, moved)[:, None, :]
    covariance = np.einsum("cwa,cwb->ab", weights[:, :, None] * scatter, scatter) / len(weights)
    whiten = np.linalg.inv(np.linalg.cholesky(covariance + 1e-12 * np.eye(2)))
    bandwidth = 0.8 * np.median(1 / (weights**2).sum(axis=1)) ** (-1 / 6)
    low, high = np.quantile(attributes @ whiten.T, [0.001, 0.999], axis=0)
    low, high = low - 4 * bandwidth, high + 4 * bandwidth
    nodes_per_unit = (_NODES - 1) / (high - low)
    to_nodes = nodes_per_unit[:, None] * np.column_stack([whiten, -low])

    density = np.empty((_NODES, _NODES, len(NET_TO_GROSS)), dtype=np.float32)
    for cell, (points, weight) in enumerate(zip(moved, weights, strict=True)):
        nodes, shares = table_corners(to_nodes, _NODES, *points.T)
        table = np.bincount(nodes.ravel(), (shares * weight).ravel(), _NODES**2)
        density[:, :, cell] = ndimage.gaussian_filter(
            table.reshape(_NODES, _NODES), bandwidth * nodes_per_unit, mode="constant"
        )
    density[[0, -1]] = density[:, [0, -1]] = 0
    return WaveletLikelihood(to_nodes, density + np.float32(_STRAY_SHARE / _NODES**2))


def posterior(
    likelihood: WaveletLikelihood, prior: Floats, slope: Floats, intercept: Floats
) -> Posterior:
    """The mean and standard deviation of net-to-gross, in the shape of the attributes."""
    table = likelihood.density.reshape(-1, len(NET_TO_GROSS))
    moments = (prior * NET_TO_GROSS ** np.arange(3)[:, None]) @ table.T
    nodes, shares = table_corners(likelihood.to_nodes, len(likelihood.density), slope, intercept)
    evidence, first, second = ((moment[nodes] * shares).sum(axis=0) for moment in moments)
    mean = first / evidence
    within_cell = _EDGES[1] ** 2 / 12
    return Posterior(mean, np.sqrt(second / evidence - mean**2 + within_cell))


def uniform_prior() -> Floats:
    """No preference."""
    return _normalised(np.ones_like(NET_TO_GROSS))


def prior_from_wells(net_to_gross: Floats) -> Floats:
    """What another well might find, given the net-to-gross of those drilled.

    Wells are few and seldom drilled at random. Their variance is pooled with that of three
    imagined wells of standard deviation 0.25, and a flat prior keeps the weight of one more.
    """
    values = np.asarray(net_to_gross, dtype=float)
    values = values[np.isfinite(values)]
    count = len(values)
    if count == 0:
        return uniform_prior()
    variance = (3 * 0.25**2 + count * values.var()) / (count + 2) * (1 + 1 / count)
    bell = _normalised(np.exp(-0.5 * (NET_TO_GROSS - values.mean()) ** 2 / variance))
    return (count * bell + uniform_prior()) / (count + 1)


def prior_from_moments(mean: float, sd: float) -> Floats:
    """The beta distribution with this mean and standard deviation."""
    if not 0 < mean < 1 or not 0 < sd < np.sqrt(mean * (1 - mean)):
        raise InputError(
            f"No net-to-gross has a mean of {mean:g} and a standard deviation of {sd:g}. Give a "
            "mean between 0 and 1, and a positive deviation below sqrt(mean * (1 - mean))."
        )
    weight = mean * (1 - mean) / sd**2 - 1
    return np.diff(special.betainc(mean * weight, (1 - mean) * weight, _EDGES))


def prior_from_thinning(
    well_net_to_gross: Floats, remaining: float = 0.0, spread: float = 0.05
) -> Floats:
    """Net-to-gross along sections in which every sand thins linearly away from a well.

    Shale takes the place of the lost sand, so the gross stays the same.

    Parameters
    ----------
    well_net_to_gross
        One value for each section, at its well: from real wells or from simulated ones.
    remaining
        The fraction of each sand's thickness that is left at the far end.
    spread
        The standard deviation of net-to-gross about the linear trend.
    """
    values = np.asarray(well_net_to_gross, dtype=float)
    values = values[np.isfinite(values)]
    if len(values) == 0 or not 0 <= remaining <= 1:
        raise InputError(
            "A prior from thinning sands needs the net-to-gross of at least one well, and a "
            "remaining fraction from 0 to 1."
        )
    along = np.outer(np.clip(values, 0, 1), np.linspace(remaining, 1, 400))
    counts = np.histogram(along, _EDGES)[0].astype(float)
    return _normalised(ndimage.gaussian_filter(counts, spread / _EDGES[1]))


def table_corners(
    to_nodes: Floats, node_count: int, slope: Floats, intercept: Floats
) -> tuple[Integers, Floats]:
    """Flat indices and bilinear weights, each ``(4, ...)``, of the nodes around each point."""
    row, column = (
        np.clip(a * np.asarray(slope) + b * np.asarray(intercept) + c, 0, node_count - 1.000001)
        for a, b, c in to_nodes
    )
    first_row, first_column = np.nan_to_num(row).astype(int), np.nan_to_num(column).astype(int)
    down, across = row - first_row, column - first_column
    nodes = np.add.outer([0, 1, node_count, node_count + 1], first_row * node_count + first_column)
    shares = [(1 - down) * (1 - across), (1 - down) * across, down * (1 - across), down * across]
    return nodes, np.array(shares)


def _normalised(weights: Floats) -> Floats:
    return weights / weights.sum(axis=-1, keepdims=True)
