"""H at one momentum, cut into the pieces whose eigenvalues together are its spectrum.

No move leads back from one class of orbits to an earlier one, so H is triangular in the classes
and only the moves within a class matter.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy import ndarray
from scipy import sparse

from ..orbits import Orbits
from .similarity import balancing_factors


class Piece(NamedTuple):
    """H on one class of orbits at the momentum 2π·momentum/L, for a symmetry of order L."""

    momentum: int
    is_doubled: bool
    """Whether the momentum -m is another one, which has the conjugate eigenvalues."""
    matrix: sparse.csr_array
    stationary: int
    """How many of its eigenvalues are exactly zero."""
    pace: float
    """The largest rate Λ of leaving a configuration. Every eigenvalue has |E - Λ| ≤ Λ."""
    is_diagonal: bool = False
    """All classes of a single orbit make up one such piece."""

    @property
    def size(self) -> int:
        """The number of its eigenvalues."""
        return self.matrix.shape[0]


def pieces_of(orbits: Orbits, rates: Sequence[float], balanced: bool) -> list[Piece]:
    """The pieces at the momenta from 0 to L/2. H is real, so -m is the conjugate of m."""
    order, size, rate_of = orbits.order, len(orbits.leaders), np.array(rates, float)
    exit_rates = np.bincount(orbits.moves.source, rate_of[orbits.moves.kind], size).astype(float)
    source, target, kind = orbits.moves.where(orbits.is_inner)
    entries = rate_of[kind] * np.sqrt(orbits.period[source] / orbits.period[target])
    if balanced:
        entries *= balancing_factors(source, target, entries, size)
    pieces: list[Piece] = []
    for momentum in range(order // 2 + 1):
        phases = np.exp(2j * np.pi * momentum * np.arange(order) / order)
        if 2 * momentum % order == 0:
            phases = phases.real.round()
        waves = entries * phases[orbits.shift[orbits.is_inner]]
        hops = sparse.csr_array((waves, (target, source)), (size, size))
        matrix = (sparse.diags_array(exit_rates) - hops).tocsr()
        pieces += _cut(matrix, orbits, momentum, float(exit_rates.max()))
    return pieces


def _cut(matrix: sparse.csr_array, orbits: Orbits, momentum: int, pace: float) -> Iterator[Piece]:
    """`matrix` is H between plane waves, one for each orbit."""
    # A plane wave exists on an orbit only if it repeats with the orbit's period.
    allowed: ndarray = np.flatnonzero(momentum * orbits.period % orbits.order == 0)
    has_zero = orbits.is_closed & (momentum * orbits.copies % orbits.order == 0)
    is_doubled = 2 * momentum % orbits.order != 0
    classes = orbits.class_of[allowed]
    sizes = np.bincount(classes, minlength=len(has_zero))
    alone = allowed[sizes[classes] == 1]
    if len(alone):
        diagonal = sparse.diags_array(matrix.diagonal()[alone]).tocsr()
        zeros = int(has_zero[orbits.class_of[alone]].sum())
        yield Piece(momentum, is_doubled, diagonal, zeros, pace, is_diagonal=True)
    by_class = allowed[np.argsort(classes, kind="stable")]
    matrix = matrix[by_class][:, by_class]
    ends = np.cumsum(sizes)
    for group in np.flatnonzero(sizes > 1):
        span = slice(ends[group] - sizes[group], ends[group])
        yield Piece(momentum, is_doubled, matrix[span, span], int(has_zero[group]), pace)
