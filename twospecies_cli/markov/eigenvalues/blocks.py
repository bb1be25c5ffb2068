"""H cut into blocks, whose eigenvalues together are its spectrum.

There are two cuts. First, H commutes with the symmetry, so it keeps the momentum m. At each m it
acts on plane waves, one for each orbit. Second, the orbits fall into communicating classes, and no
move leads back from one class to an earlier one. So H is block triangular, and only the diagonal
block of each class matters for the eigenvalues.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy import ndarray
from scipy import sparse
from scipy.sparse.linalg import cg

from ..orbits import Orbits

_MOST_BALANCING_STEPS = 60
_BALANCED = 0.02  # a step that changes no rate by more than this share ends the balancing
_STRIDES = (8, 4, 2, 1, 0.5, 0.1)  # the multiples of Newton's step that are tried


class Block(NamedTuple):
    """H on one class of orbits at the momentum 2πm/L, for a symmetry of order L."""

    momentum: int
    has_conjugate: bool
    """Whether the block also stands for the one at -m, which has the conjugate eigenvalues."""
    matrix: sparse.csr_array
    stationary: int
    """How many of its eigenvalues are exactly zero."""
    largest_exit_rate: float
    """The largest rate Λ of leaving a configuration. Every eigenvalue has |E - Λ| ≤ Λ."""
    is_diagonal: bool = False
    """Whether this block gathers all the classes that consist of a single orbit."""

    @property
    def size(self) -> int:
        """Return the number of the block's eigenvalues."""
        return self.matrix.shape[0]


def blocks_of(orbits: Orbits, rates: Sequence[float], balanced: bool) -> list[Block]:
    """Return the blocks at the momenta from 0 to L/2. H is real, so -m is the conjugate of m.

    With `balanced`, the similarity transformation of `_balancing_factors` is applied first.
    """
    order, size, rate_of = orbits.order, len(orbits.leaders), np.array(rates, float)
    exit_rates = np.bincount(orbits.moves.source, rate_of[orbits.moves.kind], size).astype(float)
    source, target, kind = orbits.moves.where(orbits.is_inner)
    # The square root normalises the plane waves, as orbits have different numbers of states.
    entries = rate_of[kind] * np.sqrt(orbits.period[source] / orbits.period[target])
    if balanced:
        entries *= _balancing_factors(source, target, entries, size)
    blocks: list[Block] = []
    for momentum in range(order // 2 + 1):
        phases = np.exp(2j * np.pi * momentum * np.arange(order) / order)
        if 2 * momentum % order == 0:  # the phases are ±1, so the matrix can stay real
            phases = phases.real.round()
        waves = entries * phases[orbits.shift[orbits.is_inner]]
        hops = sparse.csr_array((waves, (target, source)), (size, size))
        matrix = (sparse.diags_array(exit_rates) - hops).tocsr()
        blocks += _cut(matrix, orbits, momentum, float(exit_rates.max()))
    return blocks


def _cut(
    matrix: sparse.csr_array, orbits: Orbits, momentum: int, largest_exit_rate: float
) -> Iterator[Block]:
    """Yield the diagonal blocks of `matrix`, which is H between the plane waves of one momentum."""
    allowed, has_zero = orbits.with_momentum(momentum), orbits.has_zero_mode(momentum)
    has_conjugate = 2 * momentum % orbits.order != 0
    classes = orbits.class_of[allowed]
    sizes = np.bincount(classes, minlength=len(has_zero))
    alone = allowed[sizes[classes] == 1]
    if len(alone):
        diagonal = sparse.diags_array(matrix.diagonal()[alone]).tocsr()
        zeros = int(has_zero[orbits.class_of[alone]].sum())
        yield Block(momentum, has_conjugate, diagonal, zeros, largest_exit_rate, is_diagonal=True)
    # With the orbits sorted by class, each of the other blocks is one range of rows and columns.
    by_class = allowed[np.argsort(classes, kind="stable")]
    matrix = matrix[by_class][:, by_class]
    ends = np.cumsum(sizes)
    for group in np.flatnonzero(sizes > 1):
        span = slice(ends[group] - sizes[group], ends[group])
        yield Block(
            momentum, has_conjugate, matrix[span, span], int(has_zero[group]), largest_exit_rate
        )


def _balancing_factors(source: ndarray, target: ndarray, rate: ndarray, size: int) -> ndarray:
    """Return a factor for each rate that keeps the eigenvalues and makes H more nearly normal.

    Where the stationary weights differ by many orders of magnitude, rounding takes all the digits
    of the eigenvalues. Multiplying the rate from i to j by exp(x_j - x_i) is a diagonal similarity
    transformation, and the x that minimises the sum of the new rates gives the digits back. That
    sum is convex in x, so Newton's method finds the minimum. It exists if every move lies on a
    loop.

    LAPACK's own balancing compares neighbours only, and misses a slope that runs along many states.
    """
    slopes = np.zeros(len(rate))  # x_j - x_i for each move
    for _ in range(_MOST_BALANCING_STEPS if len(rate) else 0):
        # The gradient of the sum is into - out, and its Hessian is the Laplacian of the graph of
        # moves. The slight excess on the diagonal makes the Laplacian invertible.
        flow = rate * np.exp(slopes)
        out, into = np.bincount(source, flow, size), np.bincount(target, flow, size)
        links = sparse.csr_array((flow, (source, target)), (size, size))
        degree = np.where(out > 0, out + into, 1)
        laplacian = sparse.diags_array(degree * (1 + 1e-9)) - links - links.T
        x, _ = cg(laplacian, out - into, rtol=1e-3, maxiter=2000, M=sparse.diags_array(1 / degree))
        change = x[target] - x[source]
        with np.errstate(over="ignore", invalid="ignore"):
            sums = [np.nan_to_num(flow @ np.exp(s * change), nan=np.inf) for s in _STRIDES]
        if not min(sums) < flow.sum():
            break
        slopes += _STRIDES[int(np.argmin(sums))] * change
        if np.abs(change).max() < _BALANCED:
            break
    factors: ndarray = np.exp(slopes)
    return factors
