"""The six rates as polynomials."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

import sympy as sp
from sympy import Expr

from ..exact.kinds import Value
from ..exact.symbolic.exact_real import ExactReal
from ..exact.symbolic.forms import (
    factored,
    is_rational_function,
    masks_for,
    ratio_of,
    sympy_value,
)
from ..exact.symbolic.polynomials import Polynomials
from ..exact.symbolic.signs import known_sign
from ..exact.values import free_symbols
from .cases import case_of
from .rates import RateTuple
from .stand_ins import matched_stand_ins, pattern_of, stand_ins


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


class PolynomialRates(Polynomials):
    """The rates, up to a common factor, in a ring with some further variables.

    Rational functions of the free symbols go in as they are, and so does a lone root or
    exponential, as one more symbol, if that hides no equality. Anything else gets stand-ins,
    with the dispersion condition built in if `matched`. The given rates are `unit` times `rates`.
    """

    def __init__(
        self, rates: Sequence[Value], variables: Sequence[Expr] = (), matched: bool = False
    ) -> None:
        values, self.unit = _without_common_factor(list(map(sympy_value, rates)))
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
        super().__init__(self.ring, variables, self.meaning)
