"""A Markov chain in continuous time, as a list of states and moves."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy import ndarray
from scipy import sparse

from ..exact.kinds import Value


class Moves(NamedTuple):
    """Every possible move, as one entry of each array. States are numbered from 0."""

    source: ndarray
    target: ndarray
    kind: ndarray
    """The position of its rate. The kinds 2n and 2n + 1 undo each other."""

    def where(self, chosen: ndarray) -> Moves:
        """The moves that a mask chooses."""
        if chosen.all():
            return self
        return Moves(self.source[chosen], self.target[chosen], self.kind[chosen])


class Symmetry(NamedTuple):
    """A permutation of the states that changes no rate, and is the identity after `order` times."""

    order: int
    images: Callable[[], ndarray]
    """Gives the state that each state is mapped to."""


class Process(NamedTuple):
    """All that this package needs to know of a model."""

    size: int
    rates: Sequence[Value]
    moves_from: Callable[[ndarray], Moves]
    """The moves of nonzero rate out of these states. A source is a position in that array."""
    symmetry: Symmetry | None = None

    def all_moves(self) -> Moves:
        """The moves out of every state."""
        return self.moves_from(np.arange(self.size))


def hop_matrix(moves: Moves, rates: Sequence[float], size: int) -> tuple[sparse.csr_array, ndarray]:
    """The rate of going from each column to each row, and each state's total rate of leaving."""
    rate = np.array(rates)[moves.kind]
    hops = sparse.csr_array((rate, (moves.target, moves.source)), (size, size))
    return hops, np.bincount(moves.source, rate, size).astype(float)
