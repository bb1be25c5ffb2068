"""How the gap falls with the length of the ring."""

from __future__ import annotations

from collections.abc import Sequence
from math import log

from ..markov.digits import EPSILON, rounded
from .results import Gap


def local_exponent(rings: Sequence[Gap]) -> float | None:
    """z in gap ∝ L^(-z) between the last two rings, to its trusted digits."""
    if len(rings) < 2:
        return None
    first, second = rings[-2].level, rings[-1].level
    if first is None or second is None:
        return None
    stretch = log(rings[-1].sector.length / rings[-2].sector.length)
    error = sum(1.2 * level.error / level.value.real for level in (first, second)) + 4 * EPSILON
    return rounded(log(first.value.real / second.value.real) / stretch, error / stretch)
