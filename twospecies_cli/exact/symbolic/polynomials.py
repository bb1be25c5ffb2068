"""Exact values as polynomials, in which arithmetic and factoring are quick, and the way back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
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
    """A ring whose first symbols are `variables`. It is a Domain for elimination.

    Some other symbols have a `meaning`, such as sqrt(2), and count as that in a test for zero.
    """

    def __init__(
        self, ring: PolyRing, variables: Sequence[Expr], meaning: dict[Expr, Expr]
    ) -> None:
        self.ring, self.variables, self.meaning = ring, tuple(variables), meaning
        self.one = ring.one
        self.generators = ring.gens[: len(variables)]

    def _weights(self, polynomial: PolyElement) -> Iterator[tuple[tuple[int, ...], Expr]]:
        """Each product of powers of the variables, and the value that it is multiplied by."""
        n = len(self.variables)
        rest = [self.meaning.get(symbol, symbol) for symbol in self.ring.symbols[n:]]
        terms: defaultdict[tuple[int, ...], list[tuple[tuple[int, ...], int]]] = defaultdict(list)
        for powers, number in self.ring(polynomial).items():
            terms[powers[:n]].append((powers[n:], number))
        for powers, parts in terms.items():
            yield powers, sp.Add(*(sp.Mul(int(x), *map(pow, rest, own)) for own, x in parts))

    def _value(self, polynomial: PolyElement) -> Expr:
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
        """top divided by each of `bottom`, factored, in the user's own symbols."""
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
        for x, y in combinations(self.generators, 2):  # cheaper to divide out than to find
            top, times = divided_out(top, x - y)
            factors.append((x - y, times))
        number, parts = factor_list(top)
        result = sp.Mul(*(self._value(part) ** times for part, times in [*factors, *parts]))
        constant *= number
        # A plain product would multiply a number into a lone sum.
        unfolded = result.is_Add and constant != 1
        return sp.Mul(constant, result, evaluate=False) if unfolded else constant * result

    def is_nonzero(self, entry: PolyElement) -> bool:
        if not self.meaning:
            return bool(entry)
        return not all(is_zero(weight) for _, weight in self._weights(entry))

    def size(self, entry: PolyElement) -> int:
        return len(entry) * (1 + sum(entry.LM))

    def primitive(self, row: Row[PolyElement]) -> Row[PolyElement]:
        if not row:
            return row
        entries = {column: self.ring(entry) for column, entry in row.items()}
        common = common_factor(list(entries.values()))
        if not self.is_nonzero(common):  # dividing would turn 0 = 0 into an equation
            return entries
        return {column: entry.exquo(common) for column, entry in entries.items()}

    def quotient(self, top: PolyElement, bottom: PolyElement) -> PolyElement:
        return self.ring(top).exquo(self.ring(bottom))


def as_polynomials(
    values: Sequence[Value], variables: Sequence[Expr] = ()
) -> tuple[Polynomials, list[PolyElement], Expr]:
    """A ring in the values' kernels, the values in it up to a common factor, and that factor."""
    # In one weighted sum, all values get the same kernels and one denominator.
    weights = [sp.Dummy() for _ in values]
    terms = (weight * sympy_value(value) for weight, value in zip(weights, values, strict=True))
    top, bottom = in_kernels(sp.Add(*terms))
    own = [i for i, kernel in enumerate(top.kernels) if kernel not in weights]
    symbols = [x if (x := top.kernels[i]).is_Symbol else sp.Dummy() for i in own]
    meaning = {symbol: top.kernels[i] for symbol, i in zip(symbols, own, strict=True)}
    ring = sp.ring([*variables, *symbols] or [sp.Dummy()], sp.ZZ)[0]

    parts: defaultdict[Expr, dict[tuple[int, ...], int]] = defaultdict(dict)
    for powers, number in top.polynomial.items():
        (weight,) = (x for x, n in zip(top.kernels, powers, strict=True) if n and x in weights)
        padding = (0,) * (ring.ngens - len(own))
        parts[weight][(*padding, *(powers[i] for i in own))] = number
    domain = Polynomials(ring, variables, {s: x for s, x in meaning.items() if s != x})
    return (
        domain,
        [ring.one.new(parts[weight]) for weight in weights],
        1 / factored(bottom.as_expr()),
    )
