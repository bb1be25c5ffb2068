"""The stationary state that the process reaches: its closed classes, and the share of each."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from ..errors import LimitError, TspError
from ..exact.kinds import Value
from ..exact.rational import all_rational
from ..lattice.generator import as_floats
from ..lattice.results import OnProgress, SeveralStationaryStates, Species
from ..lattice.sectors import EXACT_STATES
from ..lattice.words import code_of
from .equations import Solved, solve_chain
from .orbits import Array, Moves, Orbits, find_classes, find_moves
from .reversibility import displacement


class Chain(NamedTuple):
    """States and the moves between them. A state is an orbit, or a single configuration."""

    codes: Array
    period: Array
    """How many configurations each state stands for."""
    moves: Moves
    are_orbits: bool

    def part(self, states: Array) -> Chain:
        """The chain on these states, in rising order, which no move leaves."""
        is_member = np.zeros(len(self.codes), bool)
        is_member[states] = True
        new_number = np.cumsum(is_member) - 1
        source, target, kind = self.moves.where(is_member[self.moves.source])
        moves = Moves(new_number[source], new_number[target], kind)
        return Chain(self.codes[states], self.period[states], moves, self.are_orbits)


class Arithmetic:
    """The rates as floats in units of the largest, or as exact fractions."""

    def __init__(self, rates: Sequence[Value], exact: bool, on_progress: OnProgress) -> None:
        self.is_exact, self.on_progress = exact, on_progress
        if not exact:
            scaled, self.unit = as_floats(rates)
            self.rates: Array = np.array([*scaled, 1.0])
        elif all_rational(rates):
            from .exact_equations import exact_rates

            self.rates, self.unit = exact_rates([*rates, Fraction(1)]), 1
        else:
            raise TspError("--exact needs rational rates")
        self.one: Array = self.rates[-1:]
        """An array that holds the number 1. As a rate, that has the kind -1."""

    def whole(self, numbers: Array) -> Array:
        """Integers in a form that can be multiplied with the rates."""
        return numbers.astype(self.rates.dtype)

    def sum_by(self, states: Array, terms: Array, size: int) -> Array:
        """The terms added up for each state."""
        sums = np.repeat(self.one * 0, size)
        np.add.at(sums, states, terms)
        return sums

    def solve(self, moves: Moves, size: int, species: Sequence[Species] = ()) -> Solved:
        """The stationary state, and the Poisson equation for the drift of each species."""
        rate = self.rates[moves.kind]
        steps = (self.whole(displacement(moves, z)) for z in species)
        drifts = [self.sum_by(moves.source, rate * step, size) for step in steps]
        if not self.is_exact:
            return solve_chain(moves, self.rates.tolist(), size, drifts, self.on_progress)
        if size > EXACT_STATES:
            raise LimitError(
                f"this needs {size:,} unknowns, and --exact takes at most {EXACT_STATES:,}; "
                "try a smaller sector, or leave it out"
            )
        from .exact_equations import solve_chain_exactly

        return solve_chain_exactly(moves, self.rates, size, drifts, self.on_progress)


class Outcome(NamedTuple):
    """Where the process can end up."""

    chain: Chain
    """All that it can reach."""
    start: int
    classes: list[Array]
    """The states of each closed class."""


def _reached(chain: Chain, start: int) -> Array:
    size = len(chain.codes)
    links = np.ones(len(chain.moves.source), bool)
    graph = sparse.csr_array((links, (chain.moves.source, chain.moves.target)), (size, size))
    return np.sort(breadth_first_order(graph, start)[0])


def outcome_of(orbits: Orbits, rates: Sequence[Value], word: str | None) -> Outcome:
    """It stays with orbits, and so at momentum zero, unless a class breaks translations."""
    chain = Chain(orbits.leaders, orbits.period, orbits.moves, are_orbits=True)
    if orbits.stationary_states == 1:
        closed = chain.part(np.flatnonzero(orbits.is_closed[orbits.class_of]))
        return Outcome(closed, 0, [np.arange(len(closed.codes))])
    if word is None:
        raise SeveralStationaryStates(orbits.stationary_states)
    configuration = int(
        np.searchsorted(orbits.codes, np.array([code_of(word)], orbits.codes.dtype))[0]
    )
    start = int(orbits.orbit_of[configuration])
    reached = _reached(chain, start)
    if orbits.copies[orbits.class_of[reached]].max() > 1:
        moves = find_moves(orbits.codes, orbits.codes, orbits.length, rates)
        chain = Chain(orbits.codes, np.ones(len(orbits.codes), int), moves, are_orbits=False)
        start, reached = configuration, _reached(chain, configuration)
    chain = chain.part(reached)
    class_of, is_closed = find_classes(chain.moves, len(reached))
    classes = [np.flatnonzero(class_of == number) for number in np.flatnonzero(is_closed)]
    return Outcome(chain, int(np.searchsorted(reached, start)), classes)


def shares_of(outcome: Outcome, arithmetic: Arithmetic) -> tuple[Array, float, float]:
    """The probability of ending in each class, with its relative and its absolute error.

    Shrink each class to one state, and let that lead back to the start at rate 1. In the
    stationary state of this chain, the classes have probabilities in the wanted ratios.
    """
    chain, start, classes = outcome
    count = len(classes)
    if count == 1:
        return arithmetic.one, 0.0, 0.0
    number = np.full(len(chain.codes), -1)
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
    solved = arithmetic.solve(moves, int(number.max()) + 1)
    total = solved.probabilities[:count].sum()
    absolute = 2 * solved.absolute_error / float(total) if solved.absolute_error else 0.0
    return solved.probabilities[:count] / total, 2 * solved.relative_error, absolute


def spread(orbits: Orbits, chain: Chain, per_configuration: Array) -> Array:
    """A number for each state of the chain as one for each configuration of the sector."""
    among = orbits.leaders if chain.are_orbits else orbits.codes
    full = np.repeat(per_configuration[:1] * 0, len(among))
    full[np.searchsorted(among, chain.codes)] = per_configuration
    return full[orbits.orbit_of] if chain.are_orbits else full


class State(NamedTuple):
    """A stationary state, as a probability for each state of the outcome's chain."""

    probabilities: Array
    relative_error: float
    absolute_error: float
    shares: Array
    parts: list[tuple[Chain, Solved]]
    """Each closed class by itself."""


def state_of(outcome: Outcome, arithmetic: Arithmetic, species: Sequence[Species] = ()) -> State:
    """Solve each class, and mix them."""
    shares, relative, absolute = shares_of(outcome, arithmetic)
    probabilities = np.repeat(arithmetic.one * 0, len(outcome.chain.codes))
    parts = []
    for share, states in zip(shares, outcome.classes, strict=True):
        part = outcome.chain.part(states)
        solved = arithmetic.solve(part.moves, len(states), species)
        probabilities[states] = solved.probabilities * share
        parts.append((part, solved))
    relative += max(solved.relative_error for _, solved in parts)
    absolute += max(solved.absolute_error for _, solved in parts)
    return State(probabilities, relative, absolute, shares, parts)
