"""The equations of `equations.py` in rational arithmetic, by FLINT."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from flint import fmpq, fmpq_mat
from numpy import ndarray

from .equations import Solved
from .process import Moves
from .results import OnProgress


def exact_rates(rates: Sequence[Fraction]) -> ndarray:
    """The rates as FLINT's fractions, which beat Python's by far at thousands of digits."""
    return np.array([fmpq(rate.numerator, rate.denominator) for rate in rates], object)


def solve_chain_exactly(
    moves: Moves, rates: ndarray, size: int, drifts: Sequence[ndarray], on_progress: OnProgress
) -> Solved:
    """The last state is the ground."""
    rest = size - 1
    a, from_ground = fmpq_mat(rest, rest), fmpq_mat(rest, 1)
    for source, target, kind in zip(*(array.tolist() for array in moves), strict=True):
        if source == target:
            continue
        if source == rest:
            from_ground[target, 0] += rates[kind]
            continue
        a[source, source] += rates[kind]
        if target != rest:
            a[source, target] -= rates[kind]
    on_progress("Solving exactly", 0, 2)
    weights = np.array([*a.transpose().solve(from_ground).entries(), fmpq(1)], object)
    pi = weights / weights.sum()
    on_progress("Solving exactly", 1, 2)
    # The mean drifts are long fractions, so they are put in only after solving.
    columns = [[fmpq(1)] * size, *(drift.tolist() for drift in drifts)]
    sources = fmpq_mat(rest, len(columns), [c[i] for i in range(rest) for c in columns])
    solved = a.solve(sources).entries() if drifts else [fmpq(0)] * rest
    tau, *raw = np.array([*solved, *[fmpq(0)] * len(columns)], object).reshape(size, -1).T
    potentials = [phi - tau * (pi @ drift) for phi, drift in zip(raw, drifts, strict=True)]
    return Solved(pi, 0.0, 0.0, potentials, [0.0] * len(drifts), 0.0)
