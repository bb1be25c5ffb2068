"""Dividing and factoring polynomials of thousands of terms, where sympy alone takes minutes.

The polynomials are elements of one sympy ring over the integers, in lexicographic order.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from heapq import heapify, heappop, heappush
from math import prod
from operator import add, neg, sub

import sympy as sp
from sympy.polys.rings import PolyElement

Factors = list[tuple[PolyElement, int]]

_SMALL = 30
"""Up to this many terms, sympy's factoring is quick."""


def exact_quotient(top: PolyElement, bottom: PolyElement) -> PolyElement | None:
    """Return top / bottom if that is a polynomial, and otherwise None.

    This is long division. It keeps the remainder's terms in a heap, while sympy scans them all for
    the leading term at every step.

    >>> _, x, y = sp.ring("x,y", sp.ZZ)
    >>> exact_quotient(x**2 - y**2, x - y), exact_quotient(x**2 + y**2, x - y)
    (x + y, None)
    """
    # Exponents are negated, so that the smallest key is the leading term.
    (lead, unit), *tail = [(tuple(map(neg, powers)), c) for powers, c in bottom.terms()]
    rest = {tuple(map(neg, powers)): c for powers, c in top.items()}
    heap, quotient = list(rest), {}
    heapify(heap)
    while heap:
        key = heappop(heap)
        if not (number := rest.pop(key)):
            continue
        shift = tuple(map(sub, key, lead))
        number, remainder = divmod(number, unit)
        if remainder or max(shift) > 0:
            return None
        quotient[tuple(map(neg, shift))] = number
        for powers, weight in tail:
            key = tuple(map(add, shift, powers))
            if key not in rest:
                heappush(heap, key)
            rest[key] = rest.get(key, 0) - number * weight
    return top.new(quotient)


def _divided(top: PolyElement, factor: PolyElement) -> PolyElement:
    quotient = exact_quotient(top, factor)
    assert quotient is not None
    return quotient


def divided_out(
    top: PolyElement, factor: PolyElement, at_most: int = -1
) -> tuple[PolyElement, int]:
    """Divide a nonzero polynomial by the factor as often as possible; return it and the count."""
    times = 0
    while times != at_most and (quotient := exact_quotient(top, factor)) is not None:
        top, times = quotient, times + 1
    return top, times


def common_factor(polynomials: Sequence[PolyElement]) -> PolyElement:
    """Return the greatest common divisor of polynomials that are not all zero."""
    # A trial division is much cheaper than a gcd, and mostly shows that a is the gcd already.
    return reduce(
        lambda a, b: a if a.LC > 0 and exact_quotient(b, a) is not None else a.gcd(b),
        sorted(filter(None, polynomials), key=len),
    )


def without_common_factor(polynomials: Sequence[PolyElement]) -> list[PolyElement]:
    """Return the polynomials divided by their greatest common divisor."""
    common = common_factor(polynomials)
    return [_divided(polynomial, common) for polynomial in polynomials]


def factor_list(polynomial: PolyElement) -> tuple[int, Factors]:
    """Return the constant and the irreducible factors, with their multiplicities.

    A large polynomial is written as content · xⁿ · rest, where x is its first variable and the
    content is free of x. The rest is mostly irreducible, and that is much cheaper to prove than to
    find out by factoring.
    """
    if len(polynomial) <= _SMALL:
        number, factors = polynomial.factor_list()
        return int(number), factors
    main = next(i for i, degree in enumerate(polynomial.degrees()) if degree)
    by_power: defaultdict[int, dict[tuple[int, ...], int]] = defaultdict(dict)
    for powers, weight in polynomial.items():
        by_power[powers[main]][(*powers[:main], 0, *powers[main + 1 :])] = weight
    lowest = min(by_power)
    coefficients = {n - lowest: polynomial.new(terms) for n, terms in by_power.items()}
    content = common_factor(list(coefficients.values()))
    if content.LC * polynomial.LC < 0:
        content = -content
    number, factors = factor_list(content)
    x = polynomial.ring.gens[main]
    factors += [(x, lowest)] if lowest else []
    rest = _divided(polynomial, content * x**lowest)
    if _has_irreducible_image(coefficients):
        return number, [*factors, (rest, 1)]
    unit, parts = rest.factor_list()
    return number * int(unit), [*factors, *parts]


def _has_irreducible_image(coefficients: dict[int, PolyElement]) -> bool:
    """Return whether Σ coefficient·xⁿ keeps its degree and is irreducible at one integer point.

    The point gives values to all variables but x. Two factors that both depend on x would still be
    two factors there, so True proves that there are none.
    """
    point = [3**i + 100 * i + 11 for i in range(coefficients[0].ring.ngens)]
    image = {
        (n,): sum(weight * prod(map(pow, point, powers)) for powers, weight in terms.items())
        for n, terms in coefficients.items()
    }
    degree = max(coefficients)
    return bool(degree and image[degree,] and sp.Poly(image, sp.Dummy()).is_irreducible)
