"""Sparse vectors and matrices, as dictionaries of their nonzero entries.

Entries need only +, - and *, so the same functions serve integers and polynomials.
`combination` and `times` are the innermost loops of the reflection equation, so they add up their
own terms and do not call `collected`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from .kinds import Key, Scalar

Matrix = dict[tuple[int, int], Scalar]
"""The nonzero entries of a matrix, by row and column."""


def collected(terms: Iterable[tuple[Key, Scalar]], keep_zeros: bool = False) -> dict[Key, Scalar]:
    """Add up the terms that have the same key. Sums that are zero are left out by default.

    >>> collected([("x", 1), ("y", 2), ("x", 4), ("y", -2)])
    {'x': 5}
    """
    total: dict[Key, Scalar] = {}
    for key, term in terms:
        total[key] = total[key] + term if key in total else term
    return total if keep_zeros else {key: entry for key, entry in total.items() if entry}


def combination(terms: Iterable[tuple[Scalar | int, Mapping[Key, Scalar]]]) -> dict[Key, Scalar]:
    """Return Σ factor · x over these pairs of a factor and a sparse vector or matrix x."""
    total: dict[Key, Scalar] = {}
    for factor, x in terms:
        if factor:
            for key, entry in x.items():
                total[key] = total[key] + entry * factor if key in total else entry * factor
    return {key: entry for key, entry in total.items() if entry}


def times(left: Matrix[Scalar], right: Matrix[Scalar]) -> Matrix[Scalar]:
    """Return the product of two matrices. Entries that cancel stay in it as zeros."""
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
    """Return 1 ⊗ matrix ⊗ 1, where the three factors have `before`, `size` and `after` rows."""
    return {
        ((i * size + row) * after + j, (i * size + column) * after + j): entry
        for (row, column), entry in matrix.items()
        for i in range(before)
        for j in range(after)
    }
