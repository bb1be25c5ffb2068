"""Operators on a chain as sums of strings, with one basis operator for each site.

The basis is 1 and |a><b| for ab ≠ 00. On the infinite chain, the sums over all translates of the
strings that neither begin nor end with 1 are independent. So dropping the outer 1s removes every
lattice divergence.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import product
from math import prod
from operator import add
from typing import Generic

from ...exact.elimination import Domain, Row
from ...exact.kinds import Scalar
from ..hamiltonian import local_generator
from ..rates import STATES
from .operators import Operator

String = tuple[str, ...]
"""One operator a site: "ab" is |a><b|, and "" is the identity."""
Strings = dict[String, Scalar]
"""The weight of each string in a sum."""

SITE_BASIS = ("", *(a + b for a, b in product(STATES, repeat=2) if a + b != "00"))


def _in_basis(unit: str) -> tuple[tuple[str, int], ...]:
    return (("", 1), ("AA", -1), ("BB", -1)) if unit == "00" else ((unit, 1),)


@cache
def _site_product(left: str, right: str) -> tuple[tuple[str, int], ...]:
    if not left or not right:
        return _in_basis(left or right)
    return _in_basis(left[0] + right[1]) if left[1] == right[0] else ()


@cache
def _commutator(local: String, part: String) -> list[tuple[String, int]]:
    """[local, part] for two operators on the same sites."""
    total: defaultdict[String, int] = defaultdict(int)
    for sign, left, right in ((1, local, part), (-1, part, local)):
        for factors in product(*map(_site_product, left, right)):
            total[tuple(unit for unit, _ in factors)] += sign * prod(n for _, n in factors)
    return [(string, weight) for string, weight in total.items() if weight]


def _gathered(terms: Iterable[tuple[String, Scalar]]) -> Strings[Scalar]:
    total: Strings[Scalar] = {}
    for string, weight in terms:
        total[string] = total[string] + weight if string in total else weight
    return total


def summed(terms: Iterable[tuple[String, Scalar]]) -> Strings[Scalar]:
    """The sum of these weighted strings, without those that cancel."""
    return {string: weight for string, weight in _gathered(terms).items() if weight}


def shortened(string: String) -> String:
    """Without the 1s at its end."""
    while string and not string[-1]:
        string = string[:-1]
    return string


def _trimmed(string: String) -> String:
    return shortened(shortened(string)[::-1])[::-1]


class Local(Generic[Scalar]):
    """A term of H on one or two sites, given by its entries."""

    def __init__(self, entries: Mapping[tuple[str, str], Scalar], sites: int) -> None:
        self.terms = [(tuple(map(add, *place)), x) for place, x in entries.items() if x]
        self.sites = sites
        self._known: dict[String, Strings[Scalar]] = {}

    def commutator(self, site: int, string: String) -> list[tuple[String, Scalar]]:
        """With a string, when the term stands at this site of it. The string may grow."""
        end = site + self.sites
        string += ("",) * (end - len(string))
        part = string[site:end]
        if part not in self._known:
            terms = ((new, n * x) for own, x in self.terms for new, n in _commutator(own, part))
            self._known[part] = _gathered(terms)
        return [(string[:site] + new + string[end:], x) for new, x in self._known[part].items()]


def bond_of(rates: Sequence[Scalar]) -> Local[Scalar]:
    """h."""
    return Local(local_generator(rates), 2)


@cache
def conserving_strings() -> list[String]:
    """The 78 particle-conserving strings on up to three sites, shortest first."""
    return [
        string
        for length in (1, 2, 3)
        for string in product(SITE_BASIS, repeat=length)
        if string[0]
        and string[-1]
        and sorted(s[0] for s in string if s) == sorted(s[1] for s in string if s)
    ]


def conservation_laws(h: Local[Scalar], densities: Sequence[Strings[Scalar]]) -> list[Row[Scalar]]:
    """The equations for a combination of densities to give a charge of the infinite chain."""
    rows: defaultdict[String, Row[Scalar]] = defaultdict(dict)
    for unknown, density in enumerate(densities):
        change = _gathered(
            (_trimmed(new), x * weight)
            for string, weight in density.items()
            for site in range(len(string) + 1)
            for new, x in h.commutator(site, ("", *string))
        )
        for string, weight in change.items():
            rows[string] |= {unknown: weight} if weight else {}
    return list(rows.values())


def as_matrix(strings: Strings[Scalar], sites: int, ring: Domain[Scalar]) -> Operator[Scalar]:
    """The entries of the sum on this many sites, column by column."""
    total: Operator[Scalar] = {}
    for string, weight in strings.items():
        padded = (*string, *[""] * (sites - len(string)))
        for units in product(*([s] if s else [state * 2 for state in STATES] for s in padded)):
            place = "".join(unit[0] for unit in units), "".join(unit[1] for unit in units)
            total[place] = weight + total.get(place, 0)
    ordered = sorted(total, key=lambda place: place[::-1])
    return {place: total[place] for place in ordered if ring.is_nonzero(total[place])}


def in_strings(entries: Operator[Scalar]) -> Strings[Scalar]:
    """An operator that is given by its entries, as a density."""
    return summed(
        (_trimmed(tuple(unit for unit, _ in factors)), prod(n for _, n in factors) * entry)
        for place, entry in entries.items()
        for factors in product(*map(_in_basis, map(add, *place)))
    )
