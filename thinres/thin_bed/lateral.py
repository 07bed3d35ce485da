"""How a bed's parameters are shared between traces.

Thickness, and the time's distance from the horizon, follow surfaces on a fine lattice of knots,
held by penalties on their curvature. Rock properties and gain follow surfaces on a coarse lattice.
The wavelet and the rest have one value for the whole survey.
"""

from dataclasses import dataclass

import numpy as np

from thinres.arrays import Floats, Integers
from thinres.thin_bed.arrow import ArrowGaussian, Terms
from thinres.thin_bed.model import PARAMETER_COUNT, Parameter
from thinres.thin_bed.records import BedTraces

_MOST_KNOTS = 4096
_FINE = [Parameter.TIME, Parameter.THICKNESS]
_COARSE = [Parameter.VELOCITY, Parameter.DENSITY, Parameter.BELOW, Parameter.GAIN]
_SHARED = list(range(Parameter.GAIN, PARAMETER_COUNT))
_TAIL_FREEDOM = 2.0
"""Degrees of freedom of the Student prior on roughness: few, so that faults stay sharp."""


class Spread:
    """The prior variances of many similar, zero-mean quantities, learnt from their posterior.

    The common scale follows MacKay's (1992) fixed point for the marginal likelihood, under a flat
    prior on the standard deviation: where the data cannot tell, it stays wide. A quantity that
    proves much larger than the rest gets a variance of its own.
    """

    def __init__(self, count: int, least_sd: float, first_sd: float, greatest_sd: float):
        self._limits = least_sd**2, greatest_sd**2
        self.scale = first_sd**2
        self.variance = np.full(count, self.scale)

    def learn(self, mean: Floats, variance: Floats, rank: int) -> None:
        """Take one step, given that only ``rank`` of the quantities are independent."""
        measured = max(rank - (variance / self.variance).sum(), 1e-3)
        factor = ((mean**2 / self.variance).sum() + 1) / measured
        self.scale = float(np.clip(self.scale * np.clip(factor, 0.1, 10), *self._limits))
        share = measured / len(mean)
        self.variance = (_TAIL_FREEDOM * self.scale + mean**2) / (_TAIL_FREEDOM + share)

    def restart(self, count: int) -> None:
        """Keep the scale, for another set of quantities."""
        self.variance = np.full(count, self.scale)


@dataclass(frozen=True, eq=False)
class _Penalty:
    differences: Terms
    rank: int
    spread: Spread


class Surfaces:
    """The unknowns that traces share, as departures from the parameters' prior means.

    Parameters
    ----------
    shared_sd
        For every parameter, the prior deviation of the part common to all traces.
    varying_sd
        For every parameter, that of the part on the coarse lattice.
    """

    def __init__(self, traces: BedTraces, shared_sd: Floats, varying_sd: Floats):
        self._origin = traces.nodes.min(axis=0)
        extent = traces.nodes.max(axis=0) - self._origin + 1
        # With the shorter axis second, neighbouring knots are never far apart in the matrix.
        self._axes = np.argsort(-extent, kind="stable")
        self._extent = extent = extent[self._axes]
        across = min(extent[1], max(round(np.sqrt(_MOST_KNOTS * extent[1] / extent[0])), 2))
        self._fine = np.array([min(extent[0], _MOST_KNOTS // across), across])
        self._coarse = np.minimum(extent, [5, 5] if extent[1] > 1 else [8, 1])
        knot_count = self._fine.prod()
        self._banded = len(_FINE) * knot_count
        self._prior_sd = np.r_[
            np.tile(shared_sd[_FINE] * np.sqrt(knot_count), knot_count),
            np.tile(varying_sd[_COARSE], self._coarse.prod()),
            shared_sd[_SHARED],
        ].clip(min=1e-9)

        spacing = np.array(traces.spacing_m)[self._axes] * extent / self._fine
        aspect = spacing[0] / spacing[1] if across > 1 and spacing.min() > 0 else 1.0
        bend, twist = np.array([[1.0, -2, 1]]), np.sqrt(2) * np.array([[1.0, -1], [-1, 1]])
        curvature = [bend * aspect, bend.T / aspect, twist]
        # A horizon whose error hardly bends across the survey does not tilt much either.
        tilt = np.array([[-1.0, 1]]) * 4 / self._fine[0]
        greatest_ms, greatest_m = shared_sd[_FINE] / 10
        # The horizon is trusted until the data say otherwise; the thickness starts out free.
        penalties = {
            Parameter.TIME: ([*curvature, tilt, tilt.T / aspect], 1, (2e-5, 1e-4, greatest_ms)),
            Parameter.THICKNESS: (curvature, 2 + (across > 1), (1e-4, greatest_m, greatest_m)),
        }
        self._penalties = []
        for parameter, (stencils, unpenalised, sds) in penalties.items():
            differences, rank = self._differences(parameter, stencils), knot_count - unpenalised
            if count := len(differences.unknown):
                self._penalties.append(_Penalty(differences, rank, Spread(count, *sds)))

    def prior(self) -> ArrowGaussian:
        """The unknowns' distribution before any trace is added."""
        gaussian = ArrowGaussian(self._prior_sd, self._banded, 2 * len(_FINE) * self._fine[1] + 1)
        for penalty in self._penalties:
            precision = 1 / penalty.spread.variance[:, None]
            gaussian.add(penalty.differences, precision[:, :, None], np.zeros_like(precision))
        return gaussian

    def learn(self, posterior: ArrowGaussian) -> None:
        """Adjust the smoothing to what the data show."""
        for penalty in self._penalties:
            mean, variance = posterior.moments(penalty.differences)
            penalty.spread.learn(mean.ravel(), variance.ravel(), penalty.rank)

    def at(self, nodes: Integers) -> Terms:
        """Every parameter at some nodes of the survey, in terms of the unknowns."""
        position = (nodes - self._origin)[:, self._axes] / np.maximum(self._extent - 1, 1)
        index, weight, quantity = [], [], []
        first = 0
        single = np.ones(2, dtype=int)
        for shape, parameters in (self._fine, _FINE), (self._coarse, _COARSE), (single, _SHARED):
            knots, shares = _bilinear(position, shape)
            for offset, parameter in enumerate(parameters):
                index.append(first + len(parameters) * knots + offset)
                weight.append(shares)
                quantity += [int(parameter)] * knots.shape[1]
            first += len(parameters) * shape.prod()
        return Terms(np.hstack(index), np.hstack(weight), np.array(quantity))

    def _differences(self, parameter: Parameter, stencils: list[Floats]) -> Terms:
        """Each stencil of up to four points, applied wherever it fits on the fine lattice."""
        knots = np.arange(self._fine.prod()).reshape(self._fine)
        index, weight = [np.zeros((0, 4), dtype=int)], [np.zeros((0, 4))]
        for stencil in stencils:
            if (stencil.shape <= self._fine).all():
                patches = np.lib.stride_tricks.sliding_window_view(knots, stencil.shape)
                padding = (0, 4 - stencil.size)
                index.append(np.pad(patches.reshape(-1, stencil.size), [(0, 0), padding], "edge"))
                weight.append(np.tile(np.pad(stencil.ravel(), padding), (len(index[-1]), 1)))
        unknowns = len(_FINE) * np.vstack(index) + _FINE.index(parameter)
        return Terms(unknowns, np.vstack(weight), np.zeros(4, dtype=int))


def _bilinear(position: Floats, shape: Integers) -> tuple[Integers, Floats]:
    """The knots around positions in the unit square, and their weights."""
    knots, shares = np.zeros((len(position), 1), dtype=int), np.ones((len(position), 1))
    for axis, count in enumerate(shape):
        if count > 1:
            along = position[:, [axis]] * (count - 1)
            before = np.minimum(along.astype(int), count - 2)
            knots = np.hstack([knots * count + before, knots * count + before + 1])
            shares = np.hstack([shares * (before + 1 - along), shares * (along - before)])
    return knots, shares
