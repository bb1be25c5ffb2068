"""The local generator h, with d/dt |P> = -H |P> and H the sum of h over neighbouring sites."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from ..exact.kinds import Scalar
from .rates import PAIRS, STATES

BASIS = tuple(map("".join, product(STATES, repeat=2)))
"""The nine states of two neighbouring sites, in the order of the rows and columns of h."""


def local_generator(rates: Sequence[Scalar]) -> dict[tuple[str, str], Scalar]:
    """Return the entries of h that hold a rate, by row and column. Each column adds up to zero.

    >>> h = local_generator((1, 2, 3, 4, 5, 6))
    >>> h["A0", "A0"], h["0A", "A0"]
    (1, -1)
    """
    entries = {}
    for pair, rate in zip(PAIRS, rates, strict=True):
        entries[pair, pair] = rate
        entries[pair[::-1], pair] = -rate
    return entries
