"""Rewriting sympy expressions: shorter, factored, or over one denominator."""

from __future__ import annotations

from fractions import Fraction
from functools import lru_cache

import sympy as sp
from sympy import Expr

from ..kinds import Value

_MOST_PARTS, _HIGHEST_POWER = 60, 4  # beyond these, expanding or factoring can be slow


def sympy_value(value: object) -> Expr:
    """Return a Value as a sympy expression. Text is refused, since sympy would run it as code."""
    if isinstance(value, int | Fraction):
        return sp.Rational(value.numerator, value.denominator)
    if not isinstance(value, sp.Expr):
        raise TypeError(f"not an exact number: {value!r}")
    return value


def plain_value(expr: Expr) -> Value:
    """Return a sympy expression as a Value, which is a Fraction if it is rational."""
    return Fraction(expr.p, expr.q) if expr.is_Rational else expr


def symbols_in(*exprs: Expr) -> list[Expr]:
    """Return the free symbols of the expressions, sorted by name."""
    return sorted({symbol for expr in exprs for symbol in expr.free_symbols}, key=str)


def masks_for(*values: Expr) -> dict[Expr, Expr]:
    """Return a fresh symbol, called its mask, for each root and each function in the values."""
    whole = sp.Tuple(*values)
    kernels = whole.atoms(sp.exp, sp.log, sp.sinh, sp.cosh, sp.tanh, sp.Abs, sp.Min, sp.Max) | {
        p for p in whole.atoms(sp.Pow) if not p.exp.is_Integer
    }
    return {kernel: sp.Dummy() for kernel in sorted(kernels, key=sp.default_sort_key)}


def factored(expr: Expr) -> Expr:
    """Return the expression factored, with each root and exponential in it taken as a symbol.

    sympy alone would read exp(0.123456) as a huge power of a smaller exponential.
    """
    masks = masks_for(expr)
    return sp.factor(expr.xreplace(masks)).xreplace({mask: k for k, mask in masks.items()})


def _is_monomial(expr: Expr) -> bool:
    """Return whether the expression is an atom, or a number times whole powers of symbols."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(expr) if not factor.is_Rational)
    return expr.is_Atom or all(base.is_Symbol and n.is_Integer for base, n in powers)


@lru_cache(maxsize=4096)
def tidy(expr: Expr) -> Expr:
    """Return the expanded or factored form of a small expression, if that is shorter."""
    if _is_monomial(expr) or sum(1 for _ in sp.preorder_traversal(expr)) > _MOST_PARTS:
        return expr
    if any(
        power.exp.is_Rational and abs(power.exp) > _HIGHEST_POWER for power in expr.atoms(sp.Pow)
    ):
        return expr
    rational = expr.free_symbols and is_rational_function(expr)
    return min((expr, sp.factor(expr) if rational else sp.expand(expr)), key=sp.count_ops)


def ratio_of(top: Expr, bottom: Expr) -> Expr:
    """Return top / bottom with common factors cancelled, and exponentials gathered."""
    return tidy(sp.powsimp(sp.factor_terms(top) / sp.factor_terms(bottom)))


def ratio_of_means(first: Value, second: Value) -> Expr:
    """Return (a + b) / (2 sqrt(a b)) for two positive values, in its shortest form."""
    a, b = sympy_value(first), sympy_value(second)
    forms = [tidy((a + b) / (2 * sp.sqrt(a * b)))]
    ratio = ratio_of(a, b)
    if isinstance(ratio, sp.exp):
        forms.append(sp.cosh(ratio.args[0] / 2))
    elif ratio.free_symbols:
        forms.append(tidy((ratio + 1) / (2 * sp.sqrt(ratio))))
    return min(forms, key=sp.count_ops)


@lru_cache(maxsize=4096)
def is_rational_function(expr: Expr) -> bool:
    """Return whether it is built from rationals and symbols by +, * and whole powers."""
    return all(
        part.is_Rational
        or part.is_Symbol
        or part.is_Add
        or part.is_Mul
        or (part.is_Pow and part.exp.is_Integer)
        for part in sp.preorder_traversal(expr)
    )


def numerator(expr: Expr) -> Expr:
    """Return an expanded expression that is zero exactly where this one is."""
    expr = expr.replace(
        lambda part: part.is_Pow and not part.exp.is_Integer and part.base.is_Add,
        lambda part: (factored(part.base) if part.free_symbols else part.base) ** part.exp,
    )
    for _ in range(2):  # expanding powers of roots can bring in new denominators
        expr = sp.expand(expr.as_numer_denom()[0])
    return expr
