"""Sectors, and the limits on their size. docs/rings.md lists these for users."""

from __future__ import annotations

from math import comb
from typing import NamedTuple

from ..markov.sizes import suits_dense

LONGEST_RING = 1000
LONGEST_BETHE_RING = 2500  # for the gap
SPARSE_STATES = 2_100_000
STATE_SITES = 40_000_000  # states times sites: the work and memory to build H
MOST_LOWEST = 200
BETHE_STATES = 700
BETHE_RING = 12
MOST_VALUES = 40_000_000  # in the result of an evolution
LATEST_TIME = 1e100


class Sector(NamedTuple):
    """A ring of `length` sites with fixed numbers of particles."""

    length: int
    n_a: int
    n_b: int

    @property
    def counts(self) -> dict[str, int]:
        """How many sites are in each state."""
        return {"0": self.length - self.n_a - self.n_b, "A": self.n_a, "B": self.n_b}

    @property
    def states(self) -> int:
        """The number of configurations."""
        return comb(self.length, self.n_a) * comb(self.length - self.n_a, self.n_b)

    @property
    def most_states(self) -> int:
        """The most configurations for which H is built on a ring of this length."""
        return min(SPARSE_STATES, STATE_SITES // self.length) if self.length <= LONGEST_RING else 0

    @property
    def suits_dense(self) -> bool:
        """Whether all eigenvalues can be found."""
        return suits_dense(self.states, self.length)

    def __str__(self) -> str:
        return f"L = {self.length}, N_A = {self.n_a}, N_B = {self.n_b}"
