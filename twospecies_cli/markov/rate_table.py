"""One interface to the solvers in floats and in exact fractions."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from numpy import ndarray

from ..errors import LimitError, TspError
from ..exact.kinds import Value
from ..exact.rational import all_rational
from .equations import Solved, solve_chain
from .floats import as_floats
from .process import Moves
from .results import OnProgress
from .sizes import EXACT_STATES

Counter = Sequence[int]
"""What each kind of move adds to some count, such as that of the hops to the right."""


class RateTable:
    """The rates as floats in units of the largest, or as exact fractions."""

    def __init__(self, rates: Sequence[Value], exact: bool, on_progress: OnProgress) -> None:
        self.is_exact, self.on_progress = exact, on_progress
        if not exact:
            scaled, self.unit = as_floats(rates)
            self.rates: ndarray = np.array([*scaled, 1.0])
        elif all_rational(rates):
            from .exact_equations import exact_rates

            self.rates, self.unit = exact_rates([*rates, Fraction(1)]), 1
        else:
            raise TspError("--exact needs rational rates")
        self.one: ndarray = self.rates[-1:]
        """An array that holds the number 1. As a rate, that has the kind -1."""

    def whole(self, numbers: ndarray) -> ndarray:
        """Integers in a form that can be multiplied with the rates."""
        return numbers.astype(self.rates.dtype)

    def sum_by(self, states: ndarray, terms: ndarray, size: int) -> ndarray:
        """The terms added up for each state."""
        if not self.is_exact:
            return np.bincount(states, terms, size).astype(float)
        sums = np.repeat(self.one * 0, size)
        np.add.at(sums, states, terms)
        return sums

    def drift(self, moves: Moves, size: int, counter: Counter) -> ndarray:
        """The rate at which the count grows in each state."""
        by_kind = self.rates[:-1] * self.whole(np.array(counter))
        counted = moves.where(np.array(counter, bool)[moves.kind])
        return self.sum_by(counted.source, by_kind[counted.kind], size)

    def solve(self, moves: Moves, size: int, counters: Sequence[Counter] = ()) -> Solved:
        """The stationary state, and the Poisson equation for the drift of each count."""
        drifts = [self.drift(moves, size, counter) for counter in counters]
        if not self.is_exact:
            return solve_chain(moves, self.rates.tolist(), size, drifts, self.on_progress)
        if size > EXACT_STATES:
            raise LimitError(
                f"this needs {size:,} unknowns, and --exact takes at most {EXACT_STATES:,}; "
                "try a smaller sector, or leave it out"
            )
        from .exact_equations import solve_chain_exactly

        return solve_chain_exactly(moves, self.rates, size, drifts, self.on_progress)
