"""A Gaussian over many unknowns whose precision matrix is a band with a dense border.

Only the covariances within that pattern are found, by the recursion of Takahashi, Fagan and Chin
(1973). They are all that any one trace needs, and cost about as much as the factorisation.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg

from thinres.arrays import Floats, Integers
from thinres.compiling import compiled


class Terms(NamedTuple):
    """Many small vectors of quantities, each a weighted sum of a few unknowns.

    In vector ``n``, quantity ``q`` is the sum of ``weight[n, k] * x[unknown[n, k]]`` over the
    columns ``k`` for which ``quantity[k] == q``.
    """

    unknown: Integers
    weight: Floats
    quantity: Integers


class ArrowGaussian:
    """Collect information with `add`, then `solve`, then read `moments`.

    The first ``banded`` unknowns interact only within ``bandwidth`` places of each other. The rest
    interact with any. ``prior_sd`` gives every unknown an independent prior of zero mean.
    """

    def __init__(self, prior_sd: Floats, banded: int, bandwidth: int):
        self._banded, self._block = banded, max(bandwidth, 32)
        count = len(prior_sd)
        # A row holds its own block's columns, the next block's, and then the border's.
        self._table = np.zeros((count, 2 * self._block + count - banded))
        self._vector = np.zeros(count)
        diagonal = np.r_[np.arange(banded) % self._block, 2 * self._block : self._table.shape[1]]
        self._table[np.arange(count), diagonal] = prior_sd**-2.0

    def add(self, terms: Terms, precision: Floats, pull: Floats) -> None:
        """Multiply by ``exp(pull @ q - q @ precision @ q / 2)`` for each vector ``q`` of terms."""
        _scatter(self._table, self._vector, self._banded, self._block, *terms, precision, pull)

    def solve(self) -> None:
        """Turn the information into the mean and covariance, in place."""
        table, vector, block = self._table, self._vector, self._block
        border = np.arange(self._banded, len(vector))
        steps = []
        for start in [*range(0, self._banded, block), self._banded]:
            if start < self._banded:
                middle, stop = (min(start + n * block, self._banded) for n in (1, 2))
                own, rest = np.arange(start, middle), np.r_[middle:stop, border]
            else:
                own, rest = border, border[:0]
            factor = linalg.cholesky(table[self._cells(own, own)], check_finite=False)
            inverse = linalg.lapack.dtrtri(factor)[0]
            coupling = inverse.T @ table[self._cells(own, rest)]
            pull = inverse.T @ vector[own]
            vector[rest] -= coupling.T @ pull
            vector[own] = inverse @ pull
            self._update(rest, -(coupling.T @ coupling))
            steps.append((own, rest, inverse @ inverse.T, inverse @ coupling))
        for own, rest, conditional, regression in reversed(steps):
            vector[own] -= regression @ vector[rest]
            cross = -regression @ self._read(rest)
            table[self._cells(own, rest)] = cross
            table[self._cells(own, own)] = conditional - cross @ regression.T

    def moments(self, terms: Terms) -> tuple[Floats, Floats]:
        """The mean and covariance of each vector of terms."""
        count, size = len(terms.unknown), terms.quantity.max() + 1
        mean, covariance = np.zeros((count, size)), np.zeros((count, size, size))
        _gather(self._table, self._vector, self._banded, self._block, *terms, covariance, mean)
        return mean, covariance

    def _cells(self, rows: Integers, columns: Integers) -> tuple[slice, Integers]:
        """Where entries lie, for rows of one block and columns from that block on."""
        banded, block = self._banded, self._block
        first = rows[0] // block * block
        places = np.where(columns < banded, columns - first, columns - banded + 2 * block)
        return slice(rows[0], rows[-1] + 1), places

    def _groups(self, unknowns: Integers) -> list[slice]:
        """Split one block followed by the border."""
        split = int(np.searchsorted(unknowns, self._banded))
        return [slice(a, b) for a, b in ((0, split), (split, len(unknowns))) if a < b]

    def _update(self, unknowns: Integers, change: Floats) -> None:
        for group in self._groups(unknowns):
            cells = self._cells(unknowns[group], unknowns[group.start :])
            self._table[cells] += change[group, group.start :]

    def _read(self, unknowns: Integers) -> Floats:
        matrix = np.empty((len(unknowns), len(unknowns)))
        for group in self._groups(unknowns):
            part = self._table[self._cells(unknowns[group], unknowns[group.start :])]
            matrix[group, group.start :] = part
        return np.triu(matrix) + np.triu(matrix, 1).T


@compiled(inline="always")
def _place(row: int, column: int, banded: int, block: int) -> int:
    """Where a row of the table keeps a column of the matrix."""
    return column - row // block * block if column < banded else column - banded + 2 * block


@compiled()
def _scatter(
    table: Floats,
    vector: Floats,
    banded: int,
    block: int,
    unknown: Integers,
    weight: Floats,
    quantity: Integers,
    precision: Floats,
    pull: Floats,
) -> None:
    for item in range(len(unknown)):
        for term in range(len(quantity)):
            row = unknown[item, term]
            vector[row] += weight[item, term] * pull[item, quantity[term]]
            for other in range(len(quantity)):
                column = unknown[item, other]
                if column >= row:
                    place = _place(row, column, banded, block)
                    product = weight[item, term] * weight[item, other]
                    table[row, place] += product * precision[item, quantity[term], quantity[other]]


@compiled()
def _gather(
    table: Floats,
    vector: Floats,
    banded: int,
    block: int,
    unknown: Integers,
    weight: Floats,
    quantity: Integers,
    covariance: Floats,
    mean: Floats,
) -> None:
    for item in range(len(unknown)):
        for term in range(len(quantity)):
            row = unknown[item, term]
            mean[item, quantity[term]] += weight[item, term] * vector[row]
            for other in range(len(quantity)):
                column = unknown[item, other]
                if column >= row:
                    place = _place(row, column, banded, block)
                    value = weight[item, term] * weight[item, other] * table[row, place]
                    covariance[item, quantity[term], quantity[other]] += value
                    if column > row:
                        covariance[item, quantity[other], quantity[term]] += value
