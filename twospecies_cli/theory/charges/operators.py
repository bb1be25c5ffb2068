"""Operators on a few neighbouring sites, by their nonzero entries."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from ...exact.kinds import Scalar
from ..rates import STATES

Place = tuple[str, str]
"""A row and a column, each a word with one state for each site, such as ("0AB", "AB0")."""

Operator = dict[Place, Scalar]


def collected(terms: Iterable[tuple[Place, Scalar]]) -> Operator[Scalar]:
    """The operator that these entries add up to."""
    total: Operator[Scalar] = {}
    for place, entry in terms:
        total[place] = total[place] + entry if place in total else entry
    return {place: entry for place, entry in total.items() if entry}


def added(*operators: Operator[Scalar]) -> Operator[Scalar]:
    """The sum."""
    return collected(term for operator in operators for term in operator.items())


def scaled(factor: int, x: Operator[Scalar]) -> Operator[Scalar]:
    """A multiple."""
    return {place: factor * entry for place, entry in x.items()}


def with_identity(x: Operator[Scalar], site: int) -> Operator[Scalar]:
    """x with one more site, at this position, on which it does nothing."""
    return {
        (row[:site] + state + row[site:], column[:site] + state + column[site:]): entry
        for (row, column), entry in x.items()
        for state in STATES
    }


def traced(x: Operator[Scalar], site: int) -> Operator[Scalar]:
    """The trace over one site."""
    return collected(
        ((row[:site] + row[site + 1 :], column[:site] + column[site + 1 :]), entry)
        for (row, column), entry in x.items()
        if row[site] == column[site]
    )


def traceless(x: Operator[Scalar], site: int) -> Operator[Scalar]:
    """Three times the part of x that is traceless on this site. The factor keeps integers whole."""
    return added(scaled(3, x), scaled(-1, with_identity(traced(x, site), site)))


def commutator(local: Operator[Scalar], site: int, x: Operator[Scalar]) -> Operator[Scalar]:
    """[local, x], where `local` acts on the sites of x from `site` on."""
    by_row, by_column = defaultdict(list), defaultdict(list)
    end = site
    for (row, column), entry in local.items():
        by_row[row].append((column, entry))
        by_column[column].append((row, entry))
        end = site + len(row)
    terms = []
    for (row, column), entry in x.items():
        for new, weight in by_column[row[site:end]]:
            terms.append(((row[:site] + new + row[end:], column), weight * entry))
        for new, weight in by_row[column[site:end]]:
            terms.append(((row, column[:site] + new + column[end:]), -weight * entry))
    return collected(terms)
