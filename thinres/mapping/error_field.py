"""Sums and realisations of a map whose errors are correlated."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import fft

from thinres.arrays import Booleans, Floats
from thinres.mapping.kriging import (
    CORRELATED_SHARE,
    LOCAL_SHARE,
    Kriging,
    correlation,
    node_ranges,
)


@dataclass(frozen=True, eq=False)
class ErrorField:
    """A kriged field on a lattice.

    ``mapped`` is the map of the field's nodes, in row order. ``steps_m`` holds the (dx, dy) from
    one row to the next and from one column to the next.
    """

    kriging: Kriging
    mapped: Booleans
    steps_m: Floats

    @cached_property
    def _stride(self) -> int:
        """Nodes to a side of the cells on which the correlated part is summed."""
        spacing = np.linalg.norm(self.steps_m, axis=1).max()
        return max(int(self.kriging.field.length_m / (6 * spacing)), 1)

    def _spectrum(self, stride: int) -> tuple[Floats, tuple[int, ...]]:
        """The correlation's spectrum on a lattice padded against wrap-around, and its shape."""
        length = self.kriging.field.length_m
        shape = tuple(
            fft.next_fast_len(int((count + min(count, 5 * length / step)) / stride) + 2, real=True)
            if count > 1
            else 1
            for count, step in zip(
                self.mapped.shape, np.linalg.norm(self.steps_m, axis=1), strict=True
            )
        )
        rows, columns = (stride * fft.fftfreq(count, 1 / count) for count in shape)
        east, north = (
            np.add.outer(rows * down, columns * across) for down, across in self.steps_m.T
        )
        return fft.rfft2(correlation(np.hypot(east, north), length)).real, shape

    def sum_sd(self, weights: Floats) -> float:
        """The standard deviation, given the wells, of a weighted sum over the nodes."""
        kriging, field = self.kriging, self.kriging.field
        spectrum, shape = self._spectrum(self._stride)
        rows, columns = (index // self._stride for index in np.nonzero(self.mapped))
        cells = np.bincount(rows * shape[1] + columns, weights * field.sd, np.prod(shape))
        spread = fft.irfft2(fft.rfft2(cells.reshape(shape)) * spectrum, shape)
        pieces = node_ranges(len(weights))
        shared = np.sum([weights[nodes] @ field.shared(nodes) for nodes in pieces], axis=0)
        with_wells = np.sum(
            [weights[nodes] @ field.covariance(nodes, kriging.well_nodes) for nodes in pieces],
            axis=0,
        )
        variance = (
            CORRELATED_SHARE * cells @ spread.ravel()
            + LOCAL_SHARE * np.sum((weights * field.sd) ** 2)
            + shared @ shared
            - with_wells @ kriging.precision @ with_wells
        )
        return float(np.sqrt(kriging.inflation * max(variance, 0)))

    @cached_property
    def _root_spectrum(self) -> tuple[Floats, tuple[int, ...]]:
        spectrum, shape = self._spectrum(1)
        return np.sqrt(np.maximum(spectrum, 0)), shape

    def draw(self, generator: np.random.Generator) -> Floats:
        """One realisation of the error at each node, given the wells."""
        kriging, field = self.kriging, self.kriging.field
        root, shape = self._root_spectrum
        smooth = fft.irfft2(fft.rfft2(generator.standard_normal(shape)) * root, shape)
        error = np.sqrt(CORRELATED_SHARE) * field.sd * smooth[np.nonzero(self.mapped)]
        pieces = node_ranges(len(error))
        shared = generator.standard_normal(field.shared(slice(0)).shape[1])
        for nodes in pieces:
            error[nodes] += field.shared(nodes) @ shared
        misties = generator.normal(error[kriging.well_nodes], np.sqrt(kriging.unshared_variance))
        for nodes in pieces:
            error[nodes] -= field.covariance(nodes, kriging.well_nodes) @ (
                kriging.precision @ misties
            )
        error += np.sqrt(LOCAL_SHARE) * field.sd * generator.standard_normal(len(error))
        return np.sqrt(kriging.inflation) * error
