"""Sectors, and which of them are within reach. Needs no numpy, so a refusal is immediate."""

from __future__ import annotations

from math import comb
from typing import NamedTuple

from ..errors import LimitError, TspError

LONGEST_RING = 1000
DENSE_BLOCK = 3000
DENSE_WORK = 3 * 10**11  # the cube of the block size, summed over the momenta that are computed
SPARSE_STATES = 2_100_000
STATE_SITES = 40_000_000  # states times sites: the work and memory to build H
MOST_LOWEST = 200
BETHE_STATES = 700
BETHE_RING = 12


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

    def __str__(self) -> str:
        return f"L = {self.length}, N_A = {self.n_a}, N_B = {self.n_b}"


def require_within_reach(sector: Sector, lowest: int | None, bethe: bool) -> None:
    """Refuse a sector that does not exist or is too large, and say what to try."""
    if sector.counts["0"] < 0:
        raise TspError(f"{sector.n_a} + {sector.n_b} particles do not fit on {sector.length} sites")
    states = sector.states
    count = f"{states:,}" if states < 10**15 else f"about 10^{len(str(states)) - 1}"
    size = f"the sector {sector} has {count} states"
    most = min(SPARSE_STATES, STATE_SITES // sector.length)
    if states > most:
        raise LimitError(
            f"{size}, and even with --lowest the limit is {most:,}; "
            "try a shorter ring or fewer particles"
        )
    if bethe and (states > BETHE_STATES or sector.length > BETHE_RING):
        raise LimitError(
            f"{size}; --bethe takes at most {BETHE_STATES} states and {BETHE_RING} sites, "
            "so try a smaller sector or leave it out"
        )
    block = states // sector.length
    if not lowest and (block > DENSE_BLOCK or block**3 * (sector.length // 2 + 1) > DENSE_WORK):
        raise LimitError(f"{size}, too many for the whole spectrum; try --lowest 10")
