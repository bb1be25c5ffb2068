"""Solving polynomial equations over positive unknowns, for the proofs that cover all rates."""

from itertools import chain

import sympy as sp


def can_vanish(f):
    """False if all coefficients have one sign, so that no positive point is a zero."""
    return len({number > 0 for number in f.values()}) == 2


def without_monomial(f):
    """The unknowns are positive, so a product of them can be divided out."""
    return f.quo_term((tuple(map(min, zip(*f.keys(), strict=True))), 1))


def remainder(f, basis):
    return f.rem(basis) if basis else f


def splits(f):
    return sum(times for _, times in f.factor_list()[1]) > 1


def eliminants(basis):
    """The lexicographic basis of the same ideal, whose elements may factor where these do not."""
    if basis:
        ring = basis[0].ring
        lex = ring.clone(order=sp.lex)
        for f in sp.polys.groebnertools.groebner([f.set_ring(lex) for f in basis], lex):
            yield f.set_ring(ring)


def outside(planes, equations, basis):
    """Sets of solutions, as Gröbner bases, that lie in none of the planes.

    Each step takes a polynomial that must vanish and follows every factor of it that can.
    """
    if not all(map(can_vanish, basis)):
        return
    if any(not any(remainder(f, basis) for f in plane) for plane in planes):
        return
    unmet = filter(None, (remainder(f, basis) for f in equations))
    chosen = next(chain(filter(splits, basis), unmet, filter(splits, eliminants(basis))), None)
    if chosen is None:
        yield basis
        return
    for factor, _ in chosen.factor_list()[1]:
        if can_vanish(factor):
            larger = sp.polys.groebnertools.groebner([*basis, factor], factor.ring)
            yield from outside(planes, equations, larger)
