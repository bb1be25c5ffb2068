"""The configurations of a sector, their orbits under translation, and the moves between them.

A configuration is a number in base 3, with site i as digit i and the digits 0, 1, 2 for 0, A, B.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ..lattice.sectors import Sector
from ..theory.rates import PAIRS, STATES

Array: TypeAlias = np.ndarray

_LONGEST_IN_64_BITS = 39  # sites; on a longer ring the numbers are Python's own integers
NO_MOVE = -1


def configurations(sector: Sector) -> Array:
    """The sector's configurations in rising order, grown one site at a time."""
    kind = np.int64 if sector.length <= _LONGEST_IN_64_BITS else object
    most = tuple(sector.counts.values())
    grown = {(0, 0, 0): np.zeros(1, kind)}  # by how many 0, A and B they hold so far
    for site in range(sector.length):
        parts: dict[tuple[int, int, int], list[Array]] = {}
        for digit in range(3):
            for (zeros, a, b), codes in grown.items():
                counts = zeros + (digit == 0), a + (digit == 1), b + (digit == 2)
                if counts[digit] <= most[digit]:
                    parts.setdefault(counts, []).append(codes + digit * 3**site)
        grown = {counts: np.concatenate(codes) for counts, codes in parts.items()}
    return next(iter(grown.values()))


def digits_of(codes: Array, length: int) -> Array:
    """The state of each site: one row a site, one column a configuration."""
    digits = np.empty((length, len(codes)), np.int8)
    for site in range(length):
        rest = codes // 3
        digits[site] = codes - 3 * rest
        codes = rest
    return digits


class Moves(NamedTuple):
    """Every possible move, as one entry of each array."""

    source: Array
    target: Array
    kind: Array
    """The position of its rate in the rate tuple."""

    def where(self, chosen: Array) -> Moves:
        """The moves that a mask chooses."""
        return Moves(self.source[chosen], self.target[chosen], self.kind[chosen])


def find_moves(sources: Array, codes: Array, length: int, rates: Sequence[object]) -> Moves:
    """The moves with a nonzero rate, from a position in `sources` to one in `codes`."""
    kind_of = np.full((3, 3), NO_MOVE, np.int8)
    for kind, (pair, rate) in enumerate(zip(PAIRS, rates, strict=True)):
        if rate:
            kind_of[STATES.index(pair[0]), STATES.index(pair[1])] = kind
    digits = digits_of(sources, length)
    by_bond = []
    for site in range(length):
        next_site = (site + 1) % length
        left, right = digits[site], digits[next_site]
        kinds = kind_of[left, right]
        source = np.flatnonzero(kinds != NO_MOVE)
        change = (right - left)[source].astype(codes.dtype) * (3**site - 3**next_site)
        target = np.searchsorted(codes, sources[source] + change)
        by_bond.append((source.astype(np.int32), target.astype(np.int32), kinds[source]))
    return Moves(*map(np.concatenate, zip(*by_bond, strict=True)))


def find_classes(moves: Moves, size: int) -> tuple[Array, Array]:
    """Classes of states that all lead to each other: each state's class, and which are closed.

    No move leaves a closed class, so each holds one stationary state.
    """
    links = np.ones(len(moves.source), bool)
    graph = sparse.csr_array((links, (moves.source, moves.target)), shape=(size, size))
    count, class_of = connected_components(graph, connection="strong")
    is_leaving = class_of[moves.source] != class_of[moves.target]
    is_closed = np.ones(count, bool)
    is_closed[class_of[moves.source[is_leaving]]] = False
    return class_of, is_closed


def loop_sums(moves: Moves, steps: Array, class_of: Array) -> Array:
    """For moves within classes, the sum of `steps` round one loop through each move.

    The loop goes along a spanning tree of the class, so these loops generate all others.
    """
    from_root = np.zeros((len(class_of), *steps.shape[1:]), np.int32)
    is_reached = np.zeros(len(class_of), bool)
    is_reached[np.unique(class_of, return_index=True)[1]] = True
    while len(edge := np.flatnonzero(is_reached[moves.source] & ~is_reached[moves.target])):
        reached, first = np.unique(moves.target[edge], return_index=True)
        from_root[reached] = from_root[moves.source[edge[first]]] + steps[edge[first]]
        is_reached[reached] = True
    sums: Array = from_root[moves.source] + steps - from_root[moves.target]
    return sums


class Orbits:
    """The process with all translates of a configuration taken as one state.

    The lowest configuration of an orbit, its leader, stands for it.
    """

    def __init__(self, rates: Sequence[object], sector: Sector) -> None:
        self.length = length = sector.length
        self.codes = codes = configurations(sector)
        last_site = 3 ** (length - 1)
        one_step_right = np.searchsorted(codes, codes % last_site * 3 + codes // last_site)
        lowest = moved = np.arange(len(codes))
        steps_to_leader = np.zeros(len(codes), np.int64)
        for steps in range(1, length):
            moved = one_step_right[moved]
            steps_to_leader[moved < lowest] = steps
            lowest = np.minimum(lowest, moved)
        is_leader = steps_to_leader == 0
        self.leaders: Array = codes[is_leader]
        self.orbit_of: Array = (np.cumsum(is_leader) - 1)[lowest]
        self.period: Array = np.bincount(self.orbit_of)
        """How many configurations each orbit has."""
        moves = find_moves(self.leaders, codes, length, rates)
        self.moves = moves._replace(target=self.orbit_of[moves.target])
        self.shift: Array = steps_to_leader[moves.target]
        """How many steps to the right take the result of each move to its leader."""
        self.class_of, self.is_closed = find_classes(self.moves, len(self.leaders))
        self.is_inner: Array = self.class_of[self.moves.source] == self.class_of[self.moves.target]
        """Which moves stay within their class."""

    @cached_property
    def copies(self) -> Array:
        """For each class of orbits, how many closed classes of configurations it consists of.

        These are translates of each other. The translations that map one of them onto itself
        are generated by the periods of its orbits and the net shifts round its loops of moves.
        """
        moves = self.moves.where(self.is_inner)
        net_shifts = loop_sums(moves, self.shift[self.is_inner], self.class_of)
        copies = np.zeros(len(self.is_closed), np.int64)
        np.gcd.at(copies, self.class_of, self.period)
        np.gcd.at(copies, self.class_of[moves.source], net_shifts)
        return np.where(self.is_closed, copies, 0)

    @property
    def stationary_states(self) -> int:
        """The number of closed classes of configurations: exact, since no numerics enter it."""
        return int(self.copies.sum())
