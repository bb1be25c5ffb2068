"""The three conditions that exclude local charges of every range from 3 up.

docs/nonintegrability.md has the argument and the notation. V is the traceless operators on one
site, and W_k those on k sites that are traceless on the first and on the last. H is the sum of
h in W_2 over the bonds and of f in V over the sites, up to a constant.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import Generic

from ...compat import NamedTuple
from ...exact.elimination import Domain, Row, null_space
from ...exact.kinds import Scalar
from ..hamiltonian import local_generator
from ..rates import STATES
from .operators import (
    Operator,
    Place,
    added,
    collected,
    commutator,
    traced,
    traceless,
    with_identity,
)

SCALE = 9**4
"""`obstacle` is this multiple of M c_3: h and f come ninefold, and so does the projection."""


class Proof(NamedTuple, Generic[Scalar]):
    """The outcome of each condition."""

    injective: bool
    rigid: bool
    certificate: Operator[Scalar] | None
    """The weights of a sum over entries that is zero on (l + r) W_2, and not on M c_3."""
    value: Scalar | None
    """That sum on SCALE · M c_3."""


def split_generator(rates: Sequence[Scalar]) -> tuple[Operator[Scalar], Operator[Scalar]]:
    """9 h and 9 f."""
    whole = collected(local_generator(rates).items())
    one_site = added(traced(whole, 0), traced(whole, 1))
    return traceless(traceless(whole, 0), 1), traceless(one_site, 0)


def basis_of_v(one: Scalar) -> list[Operator[Scalar]]:
    """The six |a><b| with a ≠ b, and |A><A| and |B><B| less |0><0|."""
    hops = [{(a, b): one} for a, b in product(STATES, repeat=2) if a != b]
    return [*hops, *({(a, a): one, ("0", "0"): -one} for a in "AB")]


def basis_of_w2(one: Scalar) -> list[Operator[Scalar]]:
    """The 64 products of two of them."""
    return [
        {(a + c, b + d): u * v for (a, b), u in left.items() for (c, d), v in right.items()}
        for left, right in product(basis_of_v(one), repeat=2)
    ]


def conserves_particles(x: Operator[Scalar]) -> bool:
    """Whether x leaves N_A and N_B as they are."""
    return all(sorted(row) == sorted(column) for row, column in x)


def grow_left(h: Operator[Scalar], x: Operator[Scalar]) -> Operator[Scalar]:
    """l x: the commutator with h on a new site to the left and the first site."""
    return commutator(h, 0, with_identity(x, 0))


def grow_right(h: Operator[Scalar], x: Operator[Scalar], length: int) -> Operator[Scalar]:
    """r x: the commutator with h on the last of `length` sites and a new site to the right."""
    return commutator(h, length - 1, with_identity(x, length))


def grow(h: Operator[Scalar], y: Operator[Scalar]) -> Operator[Scalar]:
    """(l + r) y, for y on two sites."""
    return added(grow_left(h, y), grow_right(h, y, 2))


def obstacle(h: Operator[Scalar], f: Operator[Scalar]) -> Operator[Scalar]:
    """9 M c_3, where c_3 = l h is the only possible leading part of a charge of range 3."""
    c_3 = grow_left(h, h)
    bonds = [commutator(h, site, c_3) for site in range(2)]
    fields = [commutator(f, site, c_3) for site in range(3)]
    return traceless(traceless(added(*bonds, *fields), 0), 2)


def coordinates(x: Operator[Scalar]) -> Operator[Scalar]:
    """The entries that fix an element of W_k: those without |0><0| on an end site."""
    return {
        (row, column): entry
        for (row, column), entry in x.items()
        if "00" not in (row[0] + column[0], row[-1] + column[-1])
    }


def equations_of(images: Sequence[Operator[Scalar]]) -> list[Row[Scalar]]:
    """The linear equations that say that a combination of these operators is zero."""
    rows: defaultdict[Place, Row[Scalar]] = defaultdict(dict)
    for unknown, image in enumerate(images):
        for place, entry in image.items():
            rows[place][unknown] = entry
    return list(rows.values())


def _is_injective(h: Operator[Scalar], domain: Domain[Scalar]) -> bool:
    """Condition 1: neither l nor r takes a nonzero X in V to zero."""
    basis = basis_of_v(domain.one)
    sides = [grow_left(h, x) for x in basis], [grow_right(h, x, 1) for x in basis]
    return not any(null_space(equations_of(images), len(basis), domain) for images in sides)


def _is_rigid(h: Operator[Scalar], domain: Domain[Scalar]) -> bool:
    """Condition 2: in W_2, only the multiples of h solve (l + r) y = 0."""
    images = [coordinates(grow(h, y)) for y in basis_of_w2(domain.one)]
    return bool(h) and len(null_space(equations_of(images), len(images), domain, least=1)) == 1


def _certificate(
    h: Operator[Scalar], f: Operator[Scalar], domain: Domain[Scalar]
) -> tuple[Operator[Scalar], Scalar] | tuple[None, None]:
    """Condition 3: the simplest proof that no y solves M c_3 + (l + r) y = 0, if there is one."""
    target = coordinates(obstacle(h, f))
    unknowns = filter(conserves_particles, basis_of_w2(domain.one))
    images = [coordinates(grow(h, y)) for y in unknowns]
    places = sorted({place for x in (target, *images) for place in x})
    rows = [{places.index(place): entry for place, entry in x.items()} for x in images]
    found = []
    for vector in null_space(rows, len(places), domain):
        form = {places[i]: w for i, w in sorted(vector.items()) if domain.is_nonzero(w)}
        value = 0 * domain.one
        for place in form.keys() & target.keys():
            value = value + form[place] * target[place]
        if domain.is_nonzero(value):
            found.append((form, value))
    if not found:
        return None, None
    return min(found, key=lambda pair: (len(pair[0]), domain.size(pair[1])))


def run_conditions(rates: Sequence[Scalar], domain: Domain[Scalar]) -> Proof[Scalar]:
    """The three conditions, exactly, for rates that are elements of the domain."""
    h, f = split_generator(rates)
    return Proof(_is_injective(h, domain), _is_rigid(h, domain), *_certificate(h, f, domain))
