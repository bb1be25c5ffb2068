"""Rates as polynomials, in which arithmetic and factoring are quick, and the way back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import combinations

import sympy as sp
from sympy import Expr
from sympy.polys.rings import PolyElement

from ..exact.elimination import Row
from ..exact.kinds import Value
from ..exact.symbolic.exact_real import ExactReal
from ..exact.symbolic.factoring import common_factor, divided_out, factor_list
from ..exact.symbolic.forms import (
    factored,
    is_rational_function,
    masks_for,
    ratio_of,
    sympy_value,
    tidy,
)
from ..exact.symbolic.signs import known_sign
from ..exact.symbolic.zeros import is_zero
from ..exact.values import free_symbols
from .cases import case_of
from .rates import RateTuple
from .stand_ins import matched_stand_ins, pattern_of, stand_ins

_factors_of = lru_cache(maxsize=16)(factor_list)  # entries share their denominators


def _relations(values: Sequence[Expr]) -> object:
    """The equalities among the rates that the criterion depends on."""
    g = RateTuple(*map(ExactReal, values))
    return pattern_of(g), case_of(g), g.g_A0 * g.g_0A == g.g_B0 * g.g_0B


def _without_common_factor(values: list[Expr]) -> tuple[list[Expr], Expr]:
    """The rates in units of one of them, and that unit, if this halves their length.

    Stand-ins would hide a factor that all rates share, and it would stay in every formula.
    """
    unit = next((value for value in reversed(values) if known_sign(value) == 1), sp.S.One)
    if unit.free_symbols and not all(map(is_rational_function, values)):
        ratios = [ratio_of(value, unit) for value in values]
        if 2 * sum(map(sp.count_ops, ratios)) <= sum(map(sp.count_ops, values)):
            return ratios, unit
    return values, sp.S.One


class PolynomialRates:
    """The rates, up to a common factor, in a ring with some further variables.

    Rational functions of the free symbols go in as they are, and so does a lone root or
    exponential, as one more symbol, if that hides no equality. Anything else gets stand-ins,
    with the dispersion condition built in if `matched`. The given rates are `unit` times `rates`.
    It is a Domain for elimination too.
    """

    def __init__(
        self, rates: Sequence[Value], variables: Sequence[Expr] = (), matched: bool = False
    ) -> None:
        values, self.unit = _without_common_factor(list(map(sympy_value, rates)))
        self.variables = tuple(variables)
        masks = masks_for(*values)
        masked = [value.xreplace(masks) for value in values]
        self.meaning = {mask: kernel for kernel, mask in masks.items()}
        if all(map(is_rational_function, masked)) and (
            not masks or (len(masks) == 1 and _relations(masked) == _relations(values))
        ):
            field = sp.field([*variables, *free_symbols(masked)], sp.ZZ)[0]
            self.ring = field.ring
            fractions = [field.from_expr(value) for value in masked]
            common = reduce(lambda a, b: a.lcm(b), [f.denom for f in fractions])
            self.unit /= factored(common.as_expr()).xreplace(self.meaning)
            self.rates = RateTuple(*[f.numer * common.exquo(f.denom) for f in fractions])
        else:
            self.meaning = {sp.Dummy(): value for value in values}
            self.ring, *generators = sp.ring([*variables, *self.meaning], sp.ZZ)
            substitute = matched_stand_ins if matched else stand_ins
            self.rates = substitute(pattern_of(list(map(ExactReal, values))), generators[-6:])
        self.one = self.ring.one
        self.generators = self.ring.gens[: len(variables)]

    def _value(self, polynomial: PolyElement) -> Expr:
        polynomial, n = self.ring(polynomial), len(self.variables)
        if not self.meaning:
            return polynomial.as_expr()
        if not n:
            return polynomial.as_expr().xreplace(self.meaning)
        rest = [self.meaning.get(symbol, symbol) for symbol in self.ring.symbols[n:]]
        terms: defaultdict[tuple[int, ...], list[Expr]] = defaultdict(list)
        for powers, number in polynomial.items():
            terms[powers[:n]].append(sp.Mul(int(number), *map(pow, rest, powers[n:])))
        values = [(powers, sp.Add(*parts)) for powers, parts in terms.items()]
        return sp.Add(
            *(
                tidy(weight) * sp.Mul(*map(pow, self.variables, powers))
                for powers, weight in values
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
        return bool(entry) and not (self.meaning and is_zero(self._value(entry)))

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
