"""The four classes of ends that keep a ranked ASEP integrable.

They are those of Crampé, Mallick, Ragoucy and Vanicat, arXiv:1412.5939. Like the table of families
they only name an end or propose one, and the reflection equation decides.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...exact.kinds import Scalar, Value
from ...exact.values import comparable, free_symbols, quotient
from ..ends import Side
from ..rates import PAIRS, RateTuple
from ..rounding import clutter
from .rmatrix import Shape, shape_of


class EndClass(NamedTuple):
    """Moves between the top, middle and bottom states, as "BT" for B → T. All others are zero."""

    at_a: tuple[str, ...]
    at_c: tuple[str, ...]
    tied: str | None = None
    """The move at the rate c (a + c + sign · d)/(a + c)."""
    sign: int = 0

    @property
    def definition(self) -> str:
        """In words."""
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


def shape_for(bulk: Sequence[Value]) -> Shape:
    """The R-matrix of an integrable bulk, with g > h unless that depends on free symbols."""
    g, _ = comparable(bulk)
    shape = shape_of(g)
    assert shape is not None
    forth, back = shape.rates[:2]
    if shape.is_hecke and not free_symbols(bulk) and g[forth] < g[back]:
        return Shape(True, (back, forth), shape.ranking and shape.ranking[::-1])
    return shape


def _places(moves: Sequence[str], ranking: str) -> list[int]:
    return [PAIRS.index(move.translate(str.maketrans("TMB", ranking))) for move in moves]


def drive(bulk: Sequence[Scalar], shape: Shape, side: Side) -> Scalar:
    """d, which is g - h at the left end and h - g at the right."""
    g, h = (bulk[i] for i in shape.rates)
    return g - h if side == "left" else h - g


def class_equations(kind: EndClass, end: Sequence[Scalar], d: Scalar, ranking: str) -> list[Scalar]:
    """The expressions that vanish on a class."""
    at_a, at_c = _places(kind.at_a, ranking), _places(kind.at_c, ranking)
    tied = _places([kind.tied] if kind.tied else [], ranking)
    a, c = end[at_a[0]], end[at_c[0]]
    return [
        *(rate for i, rate in enumerate(end) if i not in (*at_a, *at_c, *tied)),
        *(end[i] - a for i in at_a),
        *(end[i] - c for i in at_c),
        *(end[i] * (a + c) - c * (a + c + kind.sign * d) for i in tied),
    ]


def class_of(bulk: Sequence[Value], end: Sequence[Value], shape: Shape, side: Side) -> int | None:
    """The first class that the end is in. There are none at g = h, nor for a closed wall."""
    if shape.ranking is None or not any(end):
        return None
    both, _ = comparable([*bulk, *end])
    d = drive(both, shape, side)
    for number, kind in CLASSES.items() if d else ():
        if not any(class_equations(kind, both[6:], d, shape.ranking)):
            return number
    return None


def nearby_ends(
    bulk: Sequence[Value], end: Sequence[Value], shape: Shape, side: Side
) -> Iterator[tuple[int, RateTuple[Value]]]:
    """For each class, its end with the most simply written of these values for a and c."""
    if shape.ranking is None or free_symbols([*bulk, *end]):
        return
    for number, kind in CLASSES.items():
        point: list[Value] = [Fraction(0)] * len(end)
        groups = _places(kind.at_a, shape.ranking), _places(kind.at_c, shape.ranking)
        plainest = [min((end[i] for i in group), key=clutter) for group in groups]
        for group, value in zip(groups, plainest, strict=True):
            for i in group:
                point[i] = value
        if kind.tied:
            (*g, a, c), unit = comparable([*bulk, *plainest])
            top = c * (a + c + kind.sign * drive(g, shape, side))
            if not a + c or top < 0:
                continue
            point[_places([kind.tied], shape.ranking)[0]] = quotient(top, a + c, unit)
        yield number, RateTuple(*point)
