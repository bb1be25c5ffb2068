"""Null spaces of sparse matrices by fraction-free Gauss-Jordan elimination."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from math import gcd
from typing import Protocol, TypeVar

from .kinds import Scalar

_Place = TypeVar("_Place", bound=Hashable)

Row = dict[int, Scalar]
"""The nonzero entries of a row or a vector, by column."""


class Domain(Protocol[Scalar]):
    """The questions that elimination asks about its entries."""

    @property
    def one(self) -> Scalar:
        """The number 1."""

    def is_nonzero(self, entry: Scalar) -> bool:
        """Whether it is safe to divide by the entry."""

    def size(self, entry: Scalar) -> int:
        """Small pivots keep the other entries small."""

    def primitive(self, row: Row[Scalar]) -> Row[Scalar]:
        """The row without its common factor."""

    def quotient(self, top: Scalar, bottom: Scalar) -> Scalar:
        """Of a division that leaves no remainder."""


class Integers:
    """The Domain of the integers."""

    one = 1

    def is_nonzero(self, entry: int) -> bool:
        return bool(entry)

    def size(self, entry: int) -> int:
        return entry.bit_length()

    def primitive(self, row: Row[int]) -> Row[int]:
        common = gcd(*row.values())
        return row if common < 2 else {column: entry // common for column, entry in row.items()}

    def quotient(self, top: int, bottom: int) -> int:
        return top // bottom


INTEGERS = Integers()


def _cleared(
    row: Row[Scalar], pivot_row: Row[Scalar], column: int, ring: Domain[Scalar]
) -> Row[Scalar]:
    scale = ring.primitive({0: pivot_row[column], 1: row[column]})
    keep, take = scale[0], scale[1]
    result = {i: keep * entry for i, entry in row.items()}
    for i, entry in pivot_row.items():
        change = take * entry
        if difference := result.pop(i) - change if i in result else -change:
            result[i] = difference
    return ring.primitive(result)


def _pivot(row: Row[Scalar], columns: int, ring: Domain[Scalar]) -> int | None:
    by_size = sorted((i for i in row if i < columns), key=lambda i: (ring.size(row[i]), -i))
    return next((i for i in by_size if ring.is_nonzero(row[i])), None)


def _reduced(
    rows: Iterable[Row[Scalar]], columns: int, rank: int, ring: Domain[Scalar]
) -> dict[int, Row[Scalar]]:
    """Up to `rank` rows by their pivot, which is among the first `columns` and in no other row."""
    pivots: dict[int, Row[Scalar]] = {}
    for row in sorted(rows, key=len):
        for column in [i for i in row if i in pivots]:
            if column in row:
                row = _cleared(row, pivots[column], column, ring)
        lead = _pivot(row, columns, ring)
        if lead is None:
            continue
        for column, other in pivots.items():
            if lead in other:
                pivots[column] = _cleared(other, row, lead, ring)
        pivots[lead] = row
        if len(pivots) == rank:
            break
    return pivots


def null_space(
    rows: Iterable[Row[Scalar]], columns: int, ring: Domain[Scalar], least: int = 0
) -> list[Row[Scalar]]:
    """A basis of the null space. If `least` null vectors are known, it stops at that many."""
    pivots = _reduced(rows, columns, columns - least, ring)
    return [_null_vector(pivots, free, ring) for free in range(columns) if free not in pivots]


def _null_vector(pivots: dict[int, Row[Scalar]], free: int, ring: Domain[Scalar]) -> Row[Scalar]:
    vector = {free: ring.one}
    for column, row in pivots.items():
        if free in row:
            last = -row[free] * vector[free]
            vector = {i: entry * row[column] for i, entry in vector.items()}
            vector = ring.primitive(vector | {column: last})
    return vector


def left_inverse(
    vectors: Sequence[Mapping[_Place, Scalar]], ring: Domain[Scalar]
) -> tuple[list[dict[_Place, Scalar]], Scalar]:
    """Linear forms, and a number d: form i is d on vector i, and zero on the other vectors.

    The vectors must be independent.

    >>> left_inverse([{"x": 2}, {"x": 1, "y": 1}], INTEGERS)
    ([{'x': 1, 'y': -1}, {'y': 2}], 2)
    """
    count = len(vectors)
    places = list(dict.fromkeys(place for vector in vectors for place in vector))
    # One equation a place. A further column for each keeps track of how they are combined.
    rows = [
        {i: vector[place] for i, vector in enumerate(vectors) if place in vector}
        | {count + index: ring.one}
        for index, place in enumerate(places)
    ]
    pivots = _reduced(rows, count, count, ring)
    leads = [pivots[i][i] for i in range(count)]
    common = ring.one
    for lead in leads:
        common = common * ring.primitive({0: common, 1: lead})[1]
    forms = []
    for i, lead in enumerate(leads):
        weights = {j: common * weight for j, weight in sorted(pivots[i].items()) if j >= count}
        forms.append({places[j - count]: ring.quotient(x, lead) for j, x in weights.items()})
    return forms, common
