"""Small sparse matrices with entries of any kind."""

from __future__ import annotations

from collections.abc import Iterable

from .kinds import Scalar

Matrix = dict[tuple[int, int], Scalar]
"""The nonzero entries, by row and column."""


def combination(terms: Iterable[tuple[Scalar | int, Matrix[Scalar]]]) -> Matrix[Scalar]:
    """The sum of these matrices, each times its factor."""
    total: Matrix[Scalar] = {}
    for factor, matrix in terms:
        for place, entry in matrix.items() if factor else ():
            total[place] = total[place] + entry * factor if place in total else entry * factor
    return {place: entry for place, entry in total.items() if entry}


def times(left: Matrix[Scalar], right: Matrix[Scalar]) -> Matrix[Scalar]:
    """The product."""
    rows: dict[int, list[tuple[int, Scalar]]] = {}
    for (row, column), entry in right.items():
        rows.setdefault(row, []).append((column, entry))
    total: Matrix[Scalar] = {}
    for (row, middle), entry in left.items():
        for column, other in rows.get(middle, ()):
            place = row, column
            total[place] = total[place] + entry * other if place in total else entry * other
    return total


def widened(matrix: Matrix[Scalar], size: int, before: int, after: int) -> Matrix[Scalar]:
    """1 ⊗ matrix ⊗ 1, with identities of the sizes `before` and `after`."""
    return {
        ((i * size + row) * after + j, (i * size + column) * after + j): entry
        for (row, column), entry in matrix.items()
        for i in range(before)
        for j in range(after)
    }
