"""The stationary state that a process reaches: its closed classes, and the share of each."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from .equations import Solved
from .graphs import find_classes, reached_from
from .orbits import Orbits
from .process import Moves
from .rate_table import Counter, RateTable
from .results import SeveralStationaryStates


class Chain(NamedTuple):
    """Some states of a process, or some of its orbits, numbered afresh."""

    members: ndarray
    """The state of the process that each is, or the leader of its orbit."""
    period: ndarray
    """How many states each stands for."""
    moves: Moves
    are_orbits: bool

    def part(self, states: ndarray) -> Chain:
        """The chain on these states, in rising order, which no move leaves."""
        if len(states) == len(self.members):
            return self
        is_member = np.zeros(len(self.members), bool)
        is_member[states] = True
        new_number = np.cumsum(is_member, dtype=np.int32) - 1
        source, target, kind = self.moves.where(is_member[self.moves.source])
        moves = Moves(new_number[source], new_number[target], kind)
        return Chain(self.members[states], self.period[states], moves, self.are_orbits)


class Fate(NamedTuple):
    """Where the process can end up."""

    chain: Chain
    """All that it can reach."""
    start: int
    classes: list[ndarray]
    """The states of each closed class."""


def fate_of(orbits: Orbits, start: int | None) -> Fate:
    """From this state of the process. It stays with orbits, unless a class breaks the symmetry."""
    chain = Chain(orbits.leaders, orbits.period, orbits.moves, are_orbits=True)
    if orbits.stationary_states == 1:
        closed = chain.part(np.flatnonzero(orbits.is_closed[orbits.class_of]))
        return Fate(closed, 0, [np.arange(len(closed.members))])
    if start is None:
        raise SeveralStationaryStates(orbits.stationary_states)

    first = int(orbits.orbit_of[start])
    reached = reached_from(first, chain.moves, len(chain.members))
    if orbits.copies[orbits.class_of[reached]].max() > 1:
        size, moves = orbits.process.size, orbits.process.all_moves()
        chain = Chain(np.arange(size), np.ones(size, int), moves, are_orbits=False)
        first, reached = start, reached_from(start, moves, size)
    chain = chain.part(reached)
    class_of, is_closed = find_classes(chain.moves, len(reached))
    classes = [np.flatnonzero(class_of == number) for number in np.flatnonzero(is_closed)]
    return Fate(chain, int(np.searchsorted(reached, first)), classes)


def shares_of(fate: Fate, table: RateTable) -> tuple[ndarray, float, float]:
    """The probability of ending in each class, with its relative and its absolute error.

    Shrink each class to one state, and let that lead back to the start at rate 1. In the
    stationary state of this chain, the classes have probabilities in the wanted ratios.
    """
    chain, start, classes = fate
    count = len(classes)
    if count == 1:
        return table.one, 0.0, 0.0
    number = np.full(len(chain.members), -1)
    for index, states in enumerate(classes):
        number[states] = index
    is_transient = number < 0
    number[is_transient] = count + np.arange(is_transient.sum())
    source, target, kind = chain.moves.where(is_transient[chain.moves.source])
    moves = Moves(
        np.concatenate([number[source], np.arange(count)]),
        np.concatenate([number[target], np.full(count, number[start])]),
        np.concatenate([kind, np.full(count, -1)]),
    )
    solved = table.solve(moves, int(number.max()) + 1)
    total = solved.probabilities[:count].sum()
    absolute = 2 * solved.absolute_error / float(total) if solved.absolute_error else 0.0
    return solved.probabilities[:count] / total, 2 * solved.relative_error, absolute


def spread(orbits: Orbits, chain: Chain, numbers: ndarray) -> ndarray:
    """A number for each state of the chain as one for each state of the process."""
    full = np.repeat(numbers[:1] * 0, orbits.process.size)
    full[chain.members] = numbers
    return full[orbits.leaders[orbits.orbit_of]] if chain.are_orbits else full


class Stationary(NamedTuple):
    """A stationary state, as a probability for each state of the fate's chain."""

    probabilities: ndarray
    relative_error: float
    absolute_error: float
    shares: ndarray
    parts: list[tuple[Chain, Solved]]
    """Each closed class by itself."""


def stationary_state(fate: Fate, table: RateTable, counters: Sequence[Counter] = ()) -> Stationary:
    """Solve each class, and mix them."""
    shares, relative, absolute = shares_of(fate, table)
    probabilities = np.repeat(table.one * 0, len(fate.chain.members))
    parts = []
    for share, states in zip(shares, fate.classes, strict=True):
        part = fate.chain.part(states)
        solved = table.solve(part.moves, len(states), counters)
        probabilities[states] = solved.probabilities * share
        parts.append((part, solved))
    relative += max(solved.relative_error for _, solved in parts)
    absolute += max(solved.absolute_error for _, solved in parts)
    return Stationary(probabilities, relative, absolute, shares, parts)
