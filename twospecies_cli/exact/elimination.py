"""Null spaces of sparse matrices by fraction-free Gauss-Jordan elimination.

The entries are integers or polynomials, and no fraction is ever formed. To remove an entry x from a
row, with a pivot p in the same column, the row is replaced by p · row - x · (pivot row). Dividing
each new row by the common factor of its entries keeps them from growing.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import gcd
from typing import Protocol

from .kinds import Key, Scalar

Row = dict[int, Scalar]
"""The nonzero entries of a row or a vector, by column."""


class Domain(Protocol[Scalar]):
    """The ring that the entries belong to, with the operations that elimination needs."""

    @property
    def one(self) -> Scalar:
        """Return the number 1 of this ring."""

    def is_nonzero(self, entry: Scalar) -> bool:
        """Return whether the entry is nonzero, also once a symbol for sqrt(2) has that value."""

    def size(self, entry: Scalar) -> int:
        """Return a measure of the entry's length. Short pivots keep the other entries short."""

    def primitive(self, row: Row[Scalar]) -> Row[Scalar]:
        """Return the row divided by the greatest common divisor of its entries."""

    def quotient(self, top: Scalar, bottom: Scalar) -> Scalar:
        """Return top / bottom, for a division that is known to leave no remainder."""


class Integers:
    """The integers as a Domain."""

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


def equations_of(vectors: Iterable[Mapping[Key, Scalar]]) -> list[Row[Scalar]]:
    """Return the rows of the linear system Σ x_i · vectors[i] = 0, one for each key.

    >>> equations_of([{"a": 2}, {"a": 1, "b": 3}])
    [{0: 2, 1: 1}, {1: 3}]
    """
    return list(_rows_by_key(vectors).values())


def _rows_by_key(vectors: Iterable[Mapping[Key, Scalar]]) -> dict[Key, Row[Scalar]]:
    rows: defaultdict[Key, Row[Scalar]] = defaultdict(dict)
    for unknown, vector in enumerate(vectors):
        for key, entry in vector.items():
            rows[key] |= {unknown: entry} if entry else {}
    return rows


def _cleared(
    row: Row[Scalar], pivot_row: Row[Scalar], column: int, ring: Domain[Scalar]
) -> Row[Scalar]:
    """Return the combination of the row and the pivot row that is zero in this column."""
    scale = ring.primitive({0: pivot_row[column], 1: row[column]})
    keep, take = scale[0], scale[1]
    result = {i: keep * entry for i, entry in row.items()}
    for i, entry in pivot_row.items():
        change = take * entry
        if difference := result.pop(i) - change if i in result else -change:
            result[i] = difference
    return ring.primitive(result)


def _pivot(row: Row[Scalar], columns: int, ring: Domain[Scalar]) -> int | None:
    """Return the column of the row's shortest nonzero entry among the first `columns`."""
    by_size = sorted((i for i in row if i < columns), key=lambda i: (ring.size(row[i]), -i))
    return next((i for i in by_size if ring.is_nonzero(row[i])), None)


def _reduced(
    rows: Iterable[Row[Scalar]], columns: int, rank: int, ring: Domain[Scalar]
) -> dict[int, Row[Scalar]]:
    """Return the reduced row echelon form, with each row under the column of its pivot.

    Pivots are taken from the first `columns` columns only. The work stops at `rank` pivots.
    """
    pivots: dict[int, Row[Scalar]] = {}
    for row in sorted(rows, key=len):
        # Remove the earlier pivots' columns from this row, and then its pivot from their rows.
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
    """Return a basis of the vectors that all these rows take to zero.

    If the dimension is known to be at least `least`, elimination stops once it is down to that.
    """
    pivots = _reduced(rows, columns, columns - least, ring)
    return [_null_vector(pivots, free, ring) for free in range(columns) if free not in pivots]


def _null_vector(pivots: dict[int, Row[Scalar]], free: int, ring: Domain[Scalar]) -> Row[Scalar]:
    """Return the null vector that is zero in every column without a pivot, except in `free`."""
    vector = {free: ring.one}
    for column, row in pivots.items():
        if free in row:
            # The row says pivot · x[column] + row[free] · x[free] = 0. In place of dividing by the
            # pivot, multiply the entries found so far by it.
            last = -row[free] * vector[free]
            vector = {i: entry * row[column] for i, entry in vector.items()}
            vector = ring.primitive(vector | {column: last})
    return vector


def left_inverse(
    vectors: Sequence[Mapping[Key, Scalar]], ring: Domain[Scalar]
) -> tuple[list[dict[Key, Scalar]], Scalar]:
    """Return linear forms and a number d, such that form i is d on vector i and 0 on the others.

    The vectors must be independent.

    >>> left_inverse([{"x": 2}, {"x": 1, "y": 1}], INTEGERS)
    ([{'x': 1, 'y': -1}, {'y': 2}], 2)
    """
    count = len(vectors)
    by_key = _rows_by_key(vectors)
    keys = list(by_key)
    # As in inverting a matrix, an identity beside the rows records how they are combined.
    rows = [row | {count + index: ring.one} for index, row in enumerate(by_key.values())]
    pivots = _reduced(rows, count, count, ring)
    leads = [pivots[i][i] for i in range(count)]
    common = ring.one  # becomes the least common multiple of the pivots
    for lead in leads:
        common = common * ring.primitive({0: common, 1: lead})[1]
    forms = []
    for i, lead in enumerate(leads):
        weights = {j: common * weight for j, weight in sorted(pivots[i].items()) if j >= count}
        forms.append({keys[j - count]: ring.quotient(x, lead) for j, x in weights.items()})
    return forms, common
