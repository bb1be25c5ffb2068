"""What can be said exactly about a closed class, from its moves alone."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import prod

import numpy as np

from ..exact.kinds import Value
from ..exact.values import comparable
from ..lattice.results import Species
from ..theory.rates import PAIRS, reflect
from .orbits import Array, Moves, loop_sums


def displacement(moves: Moves, species: Species) -> Array:
    """How many sites to the right each move takes a particle of this species."""
    by_kind = np.array([(pair[0] == species) - (pair[1] == species) for pair in PAIRS])
    steps: Array = by_kind[moves.kind]
    return steps


def _distinct(rows: Array) -> list[tuple[int, ...]]:
    ordered = rows[np.lexsort(rows.T)]
    is_new = np.ones(len(rows), bool)
    is_new[1:] = (ordered[1:] != ordered[:-1]).any(axis=1)
    return list(map(tuple, ordered[is_new].tolist()))


def net_moves_round_loops(moves: Moves, size: int) -> list[tuple[int, ...]]:
    """For loops that generate all: how often A0, B0 and AB happen, less their reverses."""
    by_kind = np.kron(np.eye(3, dtype=np.int16), np.array([[1], [-1]], np.int16))
    return _distinct(loop_sums(moves, by_kind[moves.kind], np.zeros(size, int)))


def can_wander(loops: Sequence[tuple[int, ...]], species: Species) -> bool:
    """Whether some loop moves the species. If none does, its current and diffusion are zero."""
    return any(a0 + ab if species == "A" else b0 - ab for a0, b0, ab in loops)


def has_detailed_balance(
    moves: Moves, loops: Sequence[tuple[int, ...]], rates: Sequence[Value]
) -> bool:
    """Kolmogorov's criterion: round every loop, the rates have the same product both ways."""
    g, _ = comparable(rates)
    reverse = reflect(g)
    if not all(reverse[kind] for kind in np.flatnonzero(np.bincount(moves.kind)).tolist()):
        return False
    for loop in loops:
        kinds = [2 * pair + (net < 0) for pair, net in enumerate(loop) for _ in range(abs(net))]
        if kinds and prod(g[kind] for kind in kinds) != prod(reverse[kind] for kind in kinds):
            return False
    return True


def is_uniform(moves: Moves, period: Array, rates: Sequence[Value]) -> bool:
    """Whether equal probabilities for all configurations make each gain as much as it loses."""
    size, kinds = len(period), len(PAIRS)
    weight = period[moves.source]
    gains, losses = (
        np.bincount(ends * kinds + moves.kind, weight, size * kinds).astype(int)
        for ends in (moves.target, moves.source)
    )
    for counts in _distinct((gains - losses).reshape(size, kinds)):
        net: Value = Fraction(0)
        for count, rate in zip(counts, rates, strict=True):
            net += count * rate
        if any(comparable([net])[0]):
            return False
    return True
