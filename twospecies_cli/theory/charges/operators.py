"""Operators on a few neighbouring sites, as sparse matrices. Sites are counted from 0."""

from __future__ import annotations

from collections import defaultdict

from ...exact.kinds import Scalar
from ...exact.matrices import collected, combination
from ..rates import STATES

Place = tuple[str, str]
"""A row and a column, each a word with one state for each site, such as ("0AB", "AB0")."""

Operator = dict[Place, Scalar]
"""The nonzero entries of an operator."""


def added(*operators: Operator[Scalar]) -> Operator[Scalar]:
    """Return the sum of operators on the same sites."""
    return collected(term for operator in operators for term in operator.items())


def with_identity(x: Operator[Scalar], site: int) -> Operator[Scalar]:
    """Return x on one more site, which is inserted at this position and holds the identity."""
    return {
        (row[:site] + state + row[site:], column[:site] + state + column[site:]): entry
        for (row, column), entry in x.items()
        for state in STATES
    }


def traced(x: Operator[Scalar], site: int) -> Operator[Scalar]:
    """Return the partial trace of x over one site."""
    return collected(
        ((row[:site] + row[site + 1 :], column[:site] + column[site + 1 :]), entry)
        for (row, column), entry in x.items()
        if row[site] == column[site]
    )


def traceless(x: Operator[Scalar], site: int) -> Operator[Scalar]:
    """Return three times the part of x that is traceless on this site. The 3 avoids a fraction."""
    return combination([(3, x), (-1, with_identity(traced(x, site), site))])


def commutator(local: Operator[Scalar], site: int, x: Operator[Scalar]) -> Operator[Scalar]:
    """Return [local, x], where `local` acts on the sites of x from `site` on."""
    by_row, by_column = defaultdict(list), defaultdict(list)
    end = site
    for (row, column), entry in local.items():
        by_row[row].append((column, entry))
        by_column[column].append((row, entry))
        end = site + len(row)
    terms = []
    for (row, column), entry in x.items():
        # local · x rewrites these sites of the row, and x · local those of the column.
        for new, weight in by_column[row[site:end]]:
            terms.append(((row[:site] + new + row[end:], column), weight * entry))
        for new, weight in by_row[column[site:end]]:
            terms.append(((row, column[:site] + new + column[end:]), -weight * entry))
    return collected(terms)
