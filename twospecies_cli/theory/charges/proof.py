"""The three conditions that exclude local charges of every range from 3 up.

docs/nonintegrability.md has the whole argument. V is the space of traceless operators on one site,
and W_k that of the operators on k sites that are traceless on the first and on the last. Up to a
constant, H is the sum of h in W_2 over the bonds and of f in V over the sites. For x in W_k,

    l x = [h on a new site to the left and the first site, x]
    r x = [h on the last site and a new site to the right, x]
    M x = the part in W_k of [h on every inner bond + f on every site, x].

A charge of range k has densities q_j in W_j, and the two longest parts of its commutator with H are
(l + r) q_k and M q_k + (l + r) q_(k-1). Both must vanish. That is impossible for every k ≥ 3 if

1. injective:  neither l nor r takes a nonzero X in V to zero;
2. rigid:      in W_2, only the multiples of h solve (l + r) y = 0;
3. obstructed: no y in W_2 solves M c_3 + (l + r) y = 0, where c_3 = l h.

The first two force q_k to be a multiple of l^(k-2) h, and reduce the second equation to k = 3.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

from ...exact.elimination import Domain, equations_of, null_space
from ...exact.kinds import Scalar
from ...exact.matrices import collected
from ..hamiltonian import local_generator
from ..rates import STATES
from .operators import (
    Operator,
    added,
    commutator,
    traced,
    traceless,
    with_identity,
)

SCALE = 9**4
"""Given the 9 h and 9 f of `split_generator`, `obstacle` returns this multiple of M c_3. That is
cubic in h and f, and the projection onto W_3 adds another factor of 9."""


def split_generator(rates: Sequence[Scalar]) -> tuple[Operator[Scalar], Operator[Scalar]]:
    """Return 9 h and 9 f, the traceless two-site and one-site parts of H."""
    whole = collected(local_generator(rates).items())
    # Each site belongs to two bonds, and gets a one-site term from both.
    one_site = added(traced(whole, 0), traced(whole, 1))
    return traceless(traceless(whole, 0), 1), traceless(one_site, 0)


def basis_of_v(one: Scalar) -> list[Operator[Scalar]]:
    """Return a basis of V: the six |a><b| with a ≠ b, |A><A| - |0><0| and |B><B| - |0><0|."""
    hops = [{(a, b): one} for a, b in product(STATES, repeat=2) if a != b]
    return [*hops, *({(a, a): one, ("0", "0"): -one} for a in "AB")]


def basis_of_w2(one: Scalar) -> list[Operator[Scalar]]:
    """Return a basis of W_2: the 64 tensor products of two elements of the basis of V."""
    return [
        {(a + c, b + d): u * v for (a, b), u in left.items() for (c, d), v in right.items()}
        for left, right in product(basis_of_v(one), repeat=2)
    ]


def conserves_particles(x: Operator[Scalar]) -> bool:
    """Return whether x leaves N_A and N_B as they are."""
    return all(sorted(row) == sorted(column) for row, column in x)


def grow_left(h: Operator[Scalar], x: Operator[Scalar]) -> Operator[Scalar]:
    """Return l x, the commutator with h on a new site to the left and the first site."""
    return commutator(h, 0, with_identity(x, 0))


def grow_right(h: Operator[Scalar], x: Operator[Scalar], length: int) -> Operator[Scalar]:
    """Return r x, the commutator with h on the last of `length` sites and a new one after it."""
    return commutator(h, length - 1, with_identity(x, length))


def grow(h: Operator[Scalar], y: Operator[Scalar]) -> Operator[Scalar]:
    """Return (l + r) y, for y on two sites."""
    return added(grow_left(h, y), grow_right(h, y, 2))


def obstacle(h: Operator[Scalar], f: Operator[Scalar]) -> Operator[Scalar]:
    """Return 9 M c_3, where c_3 = l h is the only possible longest part of a charge of range 3."""
    c_3 = grow_left(h, h)
    bonds = [commutator(h, site, c_3) for site in range(2)]
    fields = [commutator(f, site, c_3) for site in range(3)]
    return traceless(traceless(added(*bonds, *fields), 0), 2)


def coordinates(x: Operator[Scalar]) -> Operator[Scalar]:
    """Return the entries that determine an element of W_k: those without |0><0| on an end site.

    The others follow from these, because the partial traces over the end sites vanish.
    """
    return {
        (row, column): entry
        for (row, column), entry in x.items()
        if "00" not in (row[0] + column[0], row[-1] + column[-1])
    }


def is_injective(h: Operator[Scalar], domain: Domain[Scalar]) -> bool:
    """Return whether condition 1 holds: neither l nor r takes a nonzero X in V to zero."""
    basis = basis_of_v(domain.one)
    sides = [grow_left(h, x) for x in basis], [grow_right(h, x, 1) for x in basis]
    return not any(null_space(equations_of(images), len(basis), domain) for images in sides)


def is_rigid(h: Operator[Scalar], domain: Domain[Scalar]) -> bool:
    """Return whether condition 2 holds: in W_2, only the multiples of h solve (l + r) y = 0."""
    # h itself is a solution, since l h = -r h. So the null space must have dimension 1.
    images = [coordinates(grow(h, y)) for y in basis_of_w2(domain.one)]
    return bool(h) and len(null_space(equations_of(images), len(images), domain, least=1)) == 1


def find_certificate(
    h: Operator[Scalar], f: Operator[Scalar], domain: Domain[Scalar]
) -> tuple[Operator[Scalar], Scalar] | None:
    """Return the simplest certificate of condition 3 and its value, or None if it fails.

    M c_3 + (l + r) y = 0 has no solution exactly if some linear form is zero on every (l + r) y and
    is not zero on M c_3. Such a form, Σ w_ij X_ij, is the certificate, and is given by its weights
    w. The value is that of the form on SCALE · M c_3.
    """
    target = coordinates(obstacle(h, f))
    # M c_3 conserves N_A and N_B, and so does h. Only the ten y that do so too can contribute.
    unknowns = filter(conserves_particles, basis_of_w2(domain.one))
    images = [coordinates(grow(h, y)) for y in unknowns]
    places = sorted({place for x in (target, *images) for place in x})
    rows = [{places.index(place): entry for place, entry in x.items()} for x in images]
    # Each image is a row here, so the null vectors are the forms that vanish on all images.
    found = []
    for vector in null_space(rows, len(places), domain):
        form = {places[i]: w for i, w in sorted(vector.items()) if domain.is_nonzero(w)}
        value = 0 * domain.one
        for place in form.keys() & target.keys():
            value = value + form[place] * target[place]
        if domain.is_nonzero(value):
            found.append((form, value))
    return min(found, key=lambda pair: (len(pair[0]), domain.size(pair[1])), default=None)
