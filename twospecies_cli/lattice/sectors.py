"""Sectors, and the limits on their size. docs/rings.md lists these for users."""

from __future__ import annotations

from math import comb, lgamma, log
from typing import NamedTuple, TypeAlias

LONGEST_RING = 1000  # and open chain
LONGEST_BETHE_RING = 2500  # for the gap
LONGEST_EXACT_RING = 10**9  # for `steady`, if the stationary state has a closed form
SPARSE_STATES = 2_100_000
STATE_SITES = 40_000_000  # states times sites: the work and memory to build H
WHOLE_SECTOR = 7000  # states; on a longer open chain, `steady` leaves out those that cannot last
MOST_LOWEST = 200
BETHE_STATES = 700
BETHE_RING = 12
MOST_VALUES = 40_000_000  # in the result of an evolution
LATEST_TIME = 1e100
_MOST_DIGITS = 1010  # of a number of configurations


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
    def bounds(self) -> dict[str, range]:
        """The same as ranges, which an open chain needs."""
        return {state: range(count, count + 1) for state, count in self.counts.items()}

    @property
    def is_open(self) -> bool:
        """Whether this is an open chain."""
        return False

    @property
    def states(self) -> int:
        """The number of configurations."""
        return comb(self.length, self.n_a) * comb(self.length - self.n_a, self.n_b)

    def __str__(self) -> str:
        return f"L = {self.length}, N_A = {self.n_a}, N_B = {self.n_b}"


class OpenSector(NamedTuple):
    """An open chain of `length` sites, with the numbers of 0, A and B that can occur on it."""

    length: int
    bounds: dict[str, range]
    n_a: int | None
    n_b: int | None
    """The numbers of A and of B, if the ends conserve them."""

    @property
    def is_open(self) -> bool:
        """Whether this is an open chain."""
        return True

    @property
    def states(self) -> int:
        """The number of configurations."""
        narrowest, middle, widest = sorted(self.bounds.values(), key=len)
        total = 0
        for count in narrowest:
            rest = self.length - count
            if len(middle) > self.length:
                ways = 2**rest
            else:
                ways = sum(comb(rest, n) for n in middle if rest - n in widest)
            total += comb(self.length, count) * ways
        return total

    def __str__(self) -> str:
        parts = [f"L = {self.length}"]
        parts += [f"N_{z} = {n}" for z, n in (("A", self.n_a), ("B", self.n_b)) if n is not None]
        if len(parts) == 1 and len(empty := self.bounds["0"]) == 1:
            parts.append(f"N_A + N_B = {self.length - empty[0]}")
        return ", ".join(parts)


AnySector: TypeAlias = Sector | OpenSector


def countable_states(sector: AnySector) -> int | None:
    """The number of configurations, or None if that has too many digits to write out."""
    if isinstance(sector, Sector):
        ways = lgamma(sector.length + 1) - sum(lgamma(n + 1) for n in sector.counts.values())
        if ways > _MOST_DIGITS * log(10):
            return None
    return sector.states


def most_states(sector: AnySector) -> int:
    """The most configurations for which H is built on this many sites."""
    return min(SPARSE_STATES, STATE_SITES // sector.length) if sector.length <= LONGEST_RING else 0


def symmetries(sector: AnySector) -> int:
    """The number of translations that leave H as it is."""
    return 1 if sector.is_open else sector.length
