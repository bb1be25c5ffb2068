"""A conserved charge of range 3: a density q on three sites with [H, Σ q_i] = 0.

Each site gets the operator basis 1 and |a><b| for ab ≠ 00. On the infinite chain, the sums over
all translates of the strings that neither begin nor end with 1 are independent. So dropping the
outer 1s removes every lattice divergence, and 78 unknowns are left: 66 of range 3, and 12 of
shorter range that hold N_A, N_B and H.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product

from ...exact.elimination import Domain, Row, null_space
from ...exact.kinds import Scalar
from ..hamiltonian import local_generator
from ..rates import STATES
from .operators import Operator

String = tuple[str, ...]
"""One operator a site: "ab" is |a><b|, and "" is the identity."""

_RANGE = 3
_KNOWN_CHARGES = 3  # N_A, N_B and H
_SITE_BASIS = ("", *(a + b for a, b in product(STATES, repeat=2) if a + b != "00"))


def _in_basis(unit: str) -> tuple[tuple[str, int], ...]:
    return (("", 1), ("AA", -1), ("BB", -1)) if unit == "00" else ((unit, 1),)


@cache
def _site_product(left: str, right: str) -> tuple[tuple[str, int], ...]:
    if not left or not right:
        return _in_basis(left or right)
    return _in_basis(left[0] + right[1]) if left[1] == right[0] else ()


@cache
def _commutator(bond: String, part: String) -> list[tuple[String, int]]:
    """[bond, part] for two operators on the same two sites."""
    total: defaultdict[String, int] = defaultdict(int)
    for sign, left, right in ((1, bond, part), (-1, part, bond)):
        for (a, m), (b, n) in product(*map(_site_product, left, right)):
            total[a, b] += sign * m * n
    return [(string, weight) for string, weight in total.items() if weight]


def _trimmed(string: String) -> String:
    while string and not string[0]:
        string = string[1:]
    while string and not string[-1]:
        string = string[:-1]
    return string


@cache
def _unknowns() -> list[String]:
    """The particle-conserving strings, shortest first."""
    return [
        string
        for length in range(1, _RANGE + 1)
        for string in product(_SITE_BASIS, repeat=length)
        if string[0]
        and string[-1]
        and sorted(s[0] for s in string if s) == sorted(s[1] for s in string if s)
    ]


def _equations(rates: Sequence[Scalar]) -> list[Row[Scalar]]:
    """One linear equation for each string in [H, Q]."""
    h = [
        ((row[0] + column[0], row[1] + column[1]), entry)
        for (row, column), entry in local_generator(rates).items()
        if entry
    ]
    rows: defaultdict[String, Row[Scalar]] = defaultdict(dict)
    for unknown, string in enumerate(_unknowns()):
        padded = ("", *string, "")
        for site, (bond, entry) in product(range(len(string) + 1), h):
            for pair, weight in _commutator(bond, padded[site : site + 2]):
                row = rows[_trimmed(padded[:site] + pair + padded[site + 2 :])]
                if total := weight * entry + row.pop(unknown, 0):
                    row[unknown] = total
    return list(rows.values())


def _matrix_entries(string: String) -> Iterator[tuple[str, str]]:
    padded = (*string, *[""] * (_RANGE - len(string)))
    for units in product(*([s] if s else [state * 2 for state in STATES] for s in padded)):
        yield "".join(unit[0] for unit in units), "".join(unit[1] for unit in units)


def _density(vector: Row[Scalar], ring: Domain[Scalar]) -> Operator[Scalar]:
    total: Operator[Scalar] = {}
    for unknown, weight in vector.items():
        for place in _matrix_entries(_unknowns()[unknown]):
            total[place] = weight + total.get(place, 0)
    ordered = sorted(total, key=lambda place: place[::-1])
    return {place: total[place] for place in ordered if ring.is_nonzero(total[place])}


def find_density(rates: Sequence[Scalar], ring: Domain[Scalar]) -> Operator[Scalar] | None:
    """The density of one charge of range exactly 3, or None if there is none."""
    strings = _unknowns()
    basis = null_space(_equations(rates), len(strings), ring, _KNOWN_CHARGES)
    densities = [
        _density(vector, ring)
        for vector in basis
        if any(len(strings[i]) == _RANGE and ring.is_nonzero(w) for i, w in vector.items())
    ]
    return min(densities, key=len, default=None)
