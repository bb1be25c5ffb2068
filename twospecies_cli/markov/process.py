"""A Markov chain in continuous time, as a list of states and moves."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy import ndarray
from scipy import sparse

from ..exact.kinds import Value


class Moves(NamedTuple):
    """A list of moves, each of which is one entry of the three arrays. States count from 0."""

    source: ndarray
    target: ndarray
    kind: ndarray
    """The index of the move's rate. The kinds 2n and 2n + 1 undo each other."""

    def where(self, chosen: ndarray) -> Moves:
        """Return the moves that a boolean mask selects."""
        if chosen.all():
            return self
        return Moves(self.source[chosen], self.target[chosen], self.kind[chosen])


class Symmetry(NamedTuple):
    """A permutation of the states that changes no rate. Its power `order` is the identity."""

    order: int
    images: Callable[[], ndarray]
    """A function that returns the image of each state."""


class Process(NamedTuple):
    """A Markov chain with `size` states, in which each move has one of a few `rates`."""

    size: int
    rates: Sequence[Value]
    moves_from: Callable[[ndarray], Moves]
    """A function from an array of states to their moves of nonzero rate.

    Each source is an index into that array, and each target is a state.
    """
    symmetry: Symmetry | None = None

    def all_moves(self) -> Moves:
        """Return the moves out of every state."""
        return self.moves_from(np.arange(self.size))


def hop_matrix(moves: Moves, rates: Sequence[float], size: int) -> tuple[sparse.csr_array, ndarray]:
    """Return the sparse matrix of the rates from column to row, and the exit rate of each state."""
    rate = np.array(rates)[moves.kind]
    hops = sparse.csr_array((rate, (moves.target, moves.source)), (size, size))
    return hops, np.bincount(moves.source, rate, size).astype(float)
