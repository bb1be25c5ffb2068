"""H on all the configurations of a sector, and rates as floats."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from ..errors import TspError
from ..exact.kinds import Value
from ..exact.values import comparable, quotient, rounded_text
from ..markov.orbits import Array, Moves, configurations, digits_of, find_moves
from ..theory.rates import STATES
from .results import Generator
from .sectors import Sector

_LARGEST_RATE = 10**150


def as_float(value: Value) -> float:
    """The nearest float. sympy's own conversion can lose digits to cancellation."""
    return float(rounded_text(value, 25))


def as_floats(rates: Sequence[Value]) -> tuple[list[float], float]:
    """The rates divided by the largest, and that rate."""
    g, unit = comparable(rates)
    if not any(g):
        return [0.0] * len(g), 1.0
    sizes = [as_float(quotient(rate, 1, unit)) for rate in g if rate]
    if min(sizes) < 1 / _LARGEST_RATE or max(sizes) > _LARGEST_RATE:
        raise TspError("on a ring, nonzero rates must lie between 1e-150 and 1e150")
    return [as_float(quotient(rate, max(g))) for rate in g], max(sizes)


def hop_matrix(moves: Moves, rates: Sequence[float], size: int) -> tuple[sparse.csr_array, Array]:
    """The rate of going from each column to each row, and each state's total rate of leaving."""
    rate = np.array(rates)[moves.kind]
    hops = sparse.csr_array((rate, (moves.target, moves.source)), (size, size))
    return hops, np.bincount(moves.source, rate, size).astype(float)


def build_generator(rates: Sequence[Value], sector: Sector) -> Generator:
    """H, with the configurations in alphabetical order."""
    as_floats(rates)  # refuses rates that floats cannot hold
    codes = configurations(sector)
    moves = find_moves(codes, codes, sector.length, rates)
    hops, exits = hop_matrix(moves, list(map(as_float, rates)), len(codes))
    words = words_of(codes, sector.length)
    order = sorted(range(len(words)), key=words.__getitem__)
    matrix = (sparse.diags_array(exits) - hops).tocsr()
    return Generator(matrix[order][:, order], sorted(words))


def words_of(codes: Array, length: int) -> list[str]:
    """The configurations as words."""
    letters = np.frombuffer(STATES.encode(), np.uint8)[digits_of(codes, length).T]
    text = letters.tobytes().decode()
    return [text[start : start + length] for start in range(0, len(text), length)]


def matches(digits: Array, pattern: str, first_site: int = 0) -> Array:
    """Which configurations show the pattern from this site on."""
    found = np.ones(digits.shape[1], bool)
    for offset, state in enumerate(pattern):
        if state in STATES:
            found &= digits[(first_site + offset) % len(digits)] == STATES.index(state)
    return found
