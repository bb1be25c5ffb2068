"""Rates as polynomials, with stand-ins for rates that are too involved.

A stand-in is one indeterminate for each distinct nonzero rate: exp(E), 1, exp(E), 1, 0, sqrt(q)
become a, b, a, b, 0, c. A polynomial identity in the stand-ins holds for the rates too, and the
work to prove it does not depend on how long the user's expressions are.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import sympy as sp
from sympy import Expr
from sympy.polys.rings import PolyElement

from ..exact.kinds import Key, Scalar, Value
from ..exact.symbolic.exact_real import ExactReal
from ..exact.symbolic.forms import is_rational_function, masks_for, ratio_of, sympy_value
from ..exact.symbolic.polynomials import Polynomials, as_polynomials
from ..exact.symbolic.signs import known_sign
from ..exact.symbolic.zeros import is_zero
from .cases import case_of
from .model import Model
from .rates import RateTuple, reflect

Pattern = tuple[int | None, ...]
"""For each rate, the position of the first rate equal to it; None for a rate of zero."""


def pattern_of(g: Sequence[Scalar]) -> Pattern:
    """Return which of the rates are zero and which are equal."""
    return tuple(g.index(rate) if rate else None for rate in g)


def stand_ins(pattern: Pattern, values: Sequence[Scalar]) -> RateTuple[Scalar]:
    """Return rates with this pattern, made of six independent values."""
    return RateTuple._make(0 * values[0] if i is None else values[i] for i in pattern)


def matched_stand_ins(pattern: Pattern, values: Sequence[Scalar]) -> RateTuple[Scalar]:
    """Return such rates, up to a common factor, that also obey g_A0 g_0A = g_B0 g_0B.

    That is the condition for the dispersions of A and B to match. Unless the pattern implies it,
    one of its four rates equals none of the other three. The condition is solved for that lone
    rate, and the denominator is cleared.
    """
    g = stand_ins(pattern, values)
    hops = pattern[:4]
    is_implied = None in hops or {hops[0], hops[1]} == {hops[2], hops[3]}
    if is_implied:
        return g
    lone = max(i for i in range(4) if hops.count(hops[i]) == 1)
    reverse_hop = reflect(g)[lone]
    other_species = g.g_B0 * g.g_0B if lone < 2 else g.g_A0 * g.g_0A
    # The lone rate is other_species / reverse_hop. All six are multiplied by reverse_hop.
    return RateTuple._make(
        other_species if first == pattern[lone] else rate * reverse_hop
        for first, rate in zip(pattern, g, strict=True)
    )


def rates_as_polynomials(
    rates: Sequence[Value], variables: Sequence[Expr] = (), matched: bool = False
) -> tuple[Polynomials, RateTuple[PolyElement], Expr]:
    """Do as `as_polynomials`, but so that the polynomials show the equalities among the rates.

    Rational functions of the free symbols go in as they are. So does a single root or exponential,
    as one more symbol, if that hides no equality. Anything else gets stand-ins. With `matched`
    these obey the dispersion condition, and then the unit is of no use.
    """
    values, unit = _without_common_factor(list(map(sympy_value, rates)))
    masks = masks_for(*values)
    masked = [value.xreplace(masks) for value in values]
    if all(map(is_rational_function, masked)) and (
        not masks or (len(masks) == 1 and _equalities(masked) == _equalities(values))
    ):
        meaning = {mask: kernel for kernel, mask in masks.items()}
        ring, polynomials, scale = as_polynomials(masked, variables, meaning)
        return ring, RateTuple(*polynomials), unit * scale
    meaning = {sp.Dummy(f"t{i}"): value for i, value in enumerate(values)}
    ring, generators, _ = as_polynomials(list(meaning), variables, meaning)
    substitute = matched_stand_ins if matched else stand_ins
    return ring, substitute(pattern_of(list(map(ExactReal, values))), generators), unit


def with_end_stand_ins(model: Model[Value]) -> tuple[Model[Value], dict[Expr, Expr]]:
    """Return the chain with stand-ins for end rates that divide by a sum, and what they stand for.

    Clearing such a denominator would lengthen every rate of the chain. An end with more than two
    different rates is left as it is: those are mostly tied to each other, which stand-ins hide.
    """
    symbols: dict[Expr, Expr] = {}
    rates = list(model.bulk)
    for end in model.ends_by_side.values():
        is_untied = len(set(filter(None, end))) <= 2
        for rate in map(sympy_value, end):
            if is_untied and sp.fraction(sp.together(rate))[1].has(sp.Add):
                rate = symbols.setdefault(rate, sp.Dummy(f"t{len(symbols)}"))
            rates.append(rate)
    return Model.from_rates(rates), {symbol: rate for rate, symbol in symbols.items()}


def without_stand_ins(entries: Mapping[Key, Value], meaning: dict[Expr, Expr]) -> dict[Key, Value]:
    """Return the entries that stay nonzero when each stand-in is replaced by what it stands for."""
    values = {key: sympy_value(entry).xreplace(meaning) for key, entry in entries.items()}
    return {key: value for key, value in values.items() if not is_zero(value)}


def _equalities(values: Sequence[Expr]) -> object:
    """Return the equalities among the rates that the Yang-Baxter test depends on."""
    g = RateTuple(*map(ExactReal, values))
    return pattern_of(g), case_of(g), g.g_A0 * g.g_0A == g.g_B0 * g.g_0B


def _without_common_factor(values: list[Expr]) -> tuple[list[Expr], Expr]:
    """Return the rates in units of one of them, and that unit, if this halves their length.

    Stand-ins would hide a factor that all rates share, and it would stay in every formula.
    """
    unit = next((value for value in reversed(values) if known_sign(value) == 1), sp.S.One)
    if unit.free_symbols and not all(map(is_rational_function, values)):
        ratios = [ratio_of(value, unit) for value in values]
        if 2 * sum(map(sp.count_ops, ratios)) <= sum(map(sp.count_ops, values)):
            return ratios, unit
    return values, sp.S.One
