"""Exact values as polynomials with integer coefficients, and the way back to expressions.

Arithmetic and factoring are far quicker in one of sympy's polynomial rings than on expressions.
`as_polynomials` clears the denominators of some values and gives each root or exponential in them
a generator. The ring does not know that the generator for sqrt(2) has the square 2, so a polynomial
can be nonzero although its value is zero. `Polynomials.is_nonzero` tests the value.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import combinations

import sympy as sp
from sympy import Expr
from sympy.polys.rings import PolyElement, PolyRing

from ..elimination import Row
from ..kinds import Value
from .factoring import common_factor, divided_out, factor_list
from .forms import factored, sympy_value, tidy
from .kernels import in_kernels
from .zeros import is_zero

_factors_of = lru_cache(maxsize=16)(factor_list)  # entries share their denominators


class Polynomials:
    """A polynomial ring, with the operations that linear elimination needs of a Domain.

    Its first generators are the `variables`. The others are the user's symbols, or have a
    `meaning` such as sqrt(2).
    """

    def __init__(
        self, ring: PolyRing, variables: Sequence[Expr], meaning: dict[Expr, Expr]
    ) -> None:
        self.ring, self.variables, self.meaning = ring, tuple(variables), meaning
        self.one = ring.one
        self.generators = ring.gens[: len(variables)]

    def _weights(self, polynomial: PolyElement) -> Iterator[tuple[tuple[int, ...], Expr]]:
        """Yield the exponents of each monomial in the variables, with its coefficient's value."""
        n = len(self.variables)
        rest = [self.meaning.get(symbol, symbol) for symbol in self.ring.symbols[n:]]
        terms: defaultdict[tuple[int, ...], list[tuple[tuple[int, ...], int]]] = defaultdict(list)
        for powers, number in self.ring(polynomial).items():
            terms[powers[:n]].append((powers[n:], number))
        for powers, parts in terms.items():
            yield powers, sp.Add(*(sp.Mul(int(x), *map(pow, rest, own)) for own, x in parts))

    def _value(self, polynomial: PolyElement) -> Expr:
        """Return the expression that the polynomial stands for."""
        if not self.meaning or not self.variables:
            return self.ring(polynomial).as_expr().xreplace(self.meaning)
        return sp.Add(
            *(
                tidy(weight) * sp.Mul(*map(pow, self.variables, powers))
                for powers, weight in self._weights(polynomial)
                if not is_zero(weight)
            )
        )

    def expression(self, top: PolyElement, *bottom: PolyElement | int) -> Expr:
        """Return top divided by each of `bottom`, factored, in the user's own symbols."""
        top = self.ring(top)
        if not top:
            return sp.S.Zero
        constant, factors = sp.S.One, []
        for polynomial in bottom:
            number, parts = _factors_of(self.ring(polynomial))
            constant /= number
            for part, times in parts:
                top, cancelled = divided_out(top, part, times)
                factors.append((part, cancelled - times))
        for x, y in combinations(self.generators, 2):  # trying x - y is cheaper than factoring
            top, times = divided_out(top, x - y)
            factors.append((x - y, times))
        number, parts = factor_list(top)
        result = sp.Mul(*(self._value(part) ** times for part, times in [*factors, *parts]))
        constant *= number
        # A plain product would multiply a number into a lone sum.
        unfolded = result.is_Add and constant != 1
        return sp.Mul(constant, result, evaluate=False) if unfolded else constant * result

    def is_nonzero(self, entry: PolyElement) -> bool:
        """Return whether the value of the polynomial is not identically zero."""
        if not self.meaning:
            return bool(entry)
        return not all(is_zero(weight) for _, weight in self._weights(entry))

    def size(self, entry: PolyElement) -> int:
        """Return a measure of the work that this entry would make as a pivot."""
        return len(entry) * (1 + sum(entry.LM))

    def primitive(self, row: Row[PolyElement]) -> Row[PolyElement]:
        """Return the row without the factor that its entries have in common."""
        if not row:
            return row
        entries = {column: self.ring(entry) for column, entry in row.items()}
        common = common_factor(list(entries.values()))
        if not self.is_nonzero(common):  # dividing would turn 0 = 0 into an equation
            return entries
        return {column: entry.exquo(common) for column, entry in entries.items()}

    def quotient(self, top: PolyElement, bottom: PolyElement) -> PolyElement:
        """Return top / bottom, where the division is known to leave no remainder."""
        return self.ring(top).exquo(self.ring(bottom))


def as_polynomials(
    values: Sequence[Value], variables: Sequence[Expr] = (), meaning: Mapping[Expr, Expr] = {}
) -> tuple[Polynomials, list[PolyElement], Expr]:
    """Return a ring, the values as polynomials in it, and the unit: value = unit * polynomial.

    The ring has the `variables`, such as momenta, and a generator for each kernel of the values.
    `meaning` gives the true value of any symbol in the values that only stands in for one.

    >>> q = sp.Symbol("q")
    >>> as_polynomials([1 / q**2, sp.Rational(1, 2)])[1:]
    ([2, q**2], 1/(2*q**2))
    """
    # In the one sum Σ weight * value, all values get the same kernels and one denominator.
    weights = [sp.Dummy() for _ in values]
    terms = (weight * sympy_value(value) for weight, value in zip(weights, values, strict=True))
    top, bottom = in_kernels(sp.Add(*terms))

    own = [i for i, kernel in enumerate(top.kernels) if kernel not in weights]
    symbols = [x if (x := top.kernels[i]).is_Symbol else sp.Dummy() for i in own]
    meanings = {x: top.kernels[i] for x, i in zip(symbols, own, strict=True) if x != top.kernels[i]}
    ring = sp.ring([*variables, *symbols] or [sp.Dummy()], sp.ZZ)[0]

    # Each term of the sum has one weight as a factor, which tells the value that it belongs to.
    terms_of: defaultdict[Expr, dict[tuple[int, ...], int]] = defaultdict(dict)
    padding = (0,) * (ring.ngens - len(own))
    for powers, number in top.polynomial.items():
        (weight,) = (x for x, n in zip(top.kernels, powers, strict=True) if n and x in weights)
        terms_of[weight][(*padding, *(powers[i] for i in own))] = number
    polynomials = [ring.one.new(terms_of[weight]) for weight in weights]
    unit = 1 / factored(bottom.as_expr()).xreplace(meaning)
    return Polynomials(ring, variables, {**meaning, **meanings}), polynomials, unit
