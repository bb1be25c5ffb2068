"""The four classes of ends that keep a ranked ASEP integrable.

In a ranked ASEP the states are ordered as top, middle and bottom, T > M > B. Each passes a lower
one to its right at the rate g, and moves back at the rate h. Let d = g - h at the left end and
d = h - g at the right. Each class has two free rates, a and c. They are the classes of Crampé,
Mallick, Ragoucy and Vanicat, arXiv:1412.5939.

tests/open_chains/test_proofs.py proves two theorems about them, with all rates as symbols:

1. Every end in a class has a K-matrix, with s = g - h. That includes h = 0 and g = h.
2. If none of g, h and d is zero, every end that passes is in a class or is a closed wall.

Rates with symbols rely on these theorems. For rational rates the classes only name an end or
propose one, and the equation itself decides.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from ...exact.kinds import Scalar, Value
from ...exact.values import comparable, free_symbols, quotient
from ..rates import PAIRS, RateTuple
from ..rounding import equal_within
from .rmatrix import Shape, shape_of, usual_s
from .third_order import ChainEnd


class EndClass(NamedTuple):
    """The moves of one class, written as "BT" for B → T. All other moves have the rate zero."""

    at_a: tuple[str, ...]
    at_c: tuple[str, ...]
    tied: str | None = None
    """The move whose rate is tied to the others, as c (a + c + sign · d)/(a + c)."""
    sign: int = 0

    @property
    def definition(self) -> str:
        """Return the moves and their rates in words."""
        groups = [(self.at_a, "a"), (self.at_c, "c")]
        if self.tied:
            groups.append(((self.tied,), f"c (a + c {'+' if self.sign > 0 else '-'} d)/(a + c)"))
        return "; ".join(
            f"{' and '.join(' → '.join(move) for move in moves)} at {rate}"
            for moves, rate in groups
        )


CLASSES = {
    1: EndClass(("BT",), ("TB",)),
    2: EndClass(("BT", "MT"), ("TB", "MB")),
    3: EndClass(("BT", "MT"), ("BM",), "TM", -1),
    4: EndClass(("TB", "MB"), ("TM",), "BM", 1),
}


@cache
def positions(kind: EndClass, ranking: str) -> tuple[list[int], list[int], list[int]]:
    """Return where the moves at a, those at c and the tied move stand in a tuple of rates."""
    to_states = str.maketrans("TMB", ranking)
    at_a, at_c, tied = (
        [PAIRS.index(move.translate(to_states)) for move in moves]
        for moves in (kind.at_a, kind.at_c, [kind.tied] if kind.tied else [])
    )
    return at_a, at_c, tied


def shape_for(bulk: Sequence[Value]) -> Shape:
    """Return the shape of an integrable bulk, ranked so that g ≥ h if it has no free symbols."""
    g, _ = comparable(bulk)
    shape = shape_of(g)
    assert shape is not None
    forth, back = shape.rates[:2]
    if shape.is_hecke and not free_symbols(bulk) and g[forth] < g[back]:
        return Shape(True, (back, forth), shape.ranking and shape.ranking[::-1])
    return shape


def drive(end: ChainEnd[Scalar]) -> Scalar:
    """Return d, which is g - h at the left end and h - g at the right."""
    g_minus_h = usual_s(end.bulk, end.shape)
    return g_minus_h if end.side == "left" else -g_minus_h


def class_equations(kind: EndClass, end: Sequence[Scalar], d: Scalar, ranking: str) -> list[Scalar]:
    """Return expressions in the six rates of an end that all vanish exactly on this class."""
    at_a, at_c, tied = positions(kind, ranking)
    a, c = end[at_a[0]], end[at_c[0]]
    return [
        *(rate for i, rate in enumerate(end) if i not in (*at_a, *at_c, *tied)),
        *(end[i] - a for i in at_a),
        *(end[i] - c for i in at_c),
        # At a = c = 0 this leaves the tied rate free, and such an end does pass.
        *(end[i] * (a + c) - c * (a + c + kind.sign * d) for i in tied),
    ]


def class_of(end: ChainEnd[Value]) -> int | None:
    """Return the first class that the end is in. A closed wall has none, nor any end at g = h."""
    if end.shape.ranking is None or not any(end.rates):
        return None
    exact = end.with_rates(comparable(end.all_rates)[0])
    d = drive(exact)
    for number, kind in CLASSES.items() if d else ():
        if not any(class_equations(kind, exact.rates, d, end.shape.ranking)):
            return number
    return None


def nearby_ends(end: ChainEnd[Value]) -> Iterator[tuple[int, RateTuple[Value]]]:
    """Yield each class's number with an end in it that is made from these rates, however far away.

    Of the rates that should equal a, or c, the most simply written one is taken as exact.
    """
    if end.shape.ranking is None or free_symbols(end.all_rates):
        return
    for number, kind in CLASSES.items():
        at_a, at_c, tied = positions(kind, end.shape.ranking)
        point = equal_within([at_a, at_c], end.rates)
        if tied:
            scaled, unit = comparable([*end.bulk, *point])
            exact = end.with_rates(scaled)
            a, c = exact.rates[at_a[0]], exact.rates[at_c[0]]
            top = c * (a + c + kind.sign * drive(exact))
            if not a + c or top < 0:
                continue  # the tied rate would be undefined or negative
            point[tied[0]] = quotient(top, a + c, unit)
        yield number, RateTuple(*point)
