"""Stand-ins for irrational or symbolic rates: one indeterminate for each distinct value.

A polynomial identity in the stand-ins holds for the rates too, and the work to prove it does not
depend on how involved the user's expressions are.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..exact.kinds import Scalar
from .rates import RateTuple, reflect

Pattern = tuple[int | None, ...]
"""For each rate, the position of the first rate equal to it; None for a rate of zero."""


def pattern_of(g: Sequence[Scalar]) -> Pattern:
    """Which of the rates are zero and which are equal."""
    return tuple(g.index(rate) if rate else None for rate in g)


def stand_ins(pattern: Pattern, values: Sequence[Scalar]) -> RateTuple[Scalar]:
    """Rates with this pattern, made of six independent values."""
    return RateTuple._make(0 * values[0] if i is None else values[i] for i in pattern)


def matched_stand_ins(pattern: Pattern, values: Sequence[Scalar]) -> RateTuple[Scalar]:
    """The same up to a common factor, for rates that obey g_A0 g_0A = g_B0 g_0B.

    Unless the pattern implies that relation, one of its four rates equals none of the other
    three. The relation is solved for that one, and the denominator cleared.
    """
    g = stand_ins(pattern, values)
    hops = pattern[:4]
    is_implied = None in hops or {hops[0], hops[1]} == {hops[2], hops[3]}
    if is_implied:
        return g
    lone = max(i for i in range(4) if hops.count(hops[i]) == 1)
    reverse_hop = reflect(g)[lone]
    other_species = g.g_B0 * g.g_0B if lone < 2 else g.g_A0 * g.g_0A
    # The lone rate is other_species / reverse_hop. All six are multiplied by reverse_hop.
    return RateTuple._make(
        other_species if first == pattern[lone] else rate * reverse_hop
        for first, rate in zip(pattern, g, strict=True)
    )
