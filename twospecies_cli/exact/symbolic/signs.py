"""Signs that an expression has at all values of its symbols, read off from its form."""

from __future__ import annotations

from functools import lru_cache
from math import prod

import sympy as sp
from sympy import Expr

from .zeros import sign


@lru_cache(maxsize=16384)
def known_sign(expr: Expr) -> int | None:
    """Return 1, 0 or -1 if the form shows that sign wherever it is defined, and otherwise None."""
    if not expr.free_symbols:
        return sign(expr)
    if expr.is_Symbol:
        return 1 if expr.is_positive else None
    if isinstance(expr, sp.exp | sp.cosh):
        return 1
    if isinstance(expr, sp.sinh | sp.tanh):
        return known_sign(expr.args[0])
    if isinstance(expr, sp.log):
        return known_sign(expr.args[0] - 1)
    if expr.is_Pow:
        base = known_sign(expr.base)
        if expr.exp.is_Integer:
            return base if base is None or int(expr.exp) % 2 else abs(base)
        return 1 if base == 1 else None
    if expr.is_Add:
        return _sign_of_sum(expr)
    signs = list(map(known_sign, expr.args))
    if isinstance(expr, sp.Max) and 1 in signs:
        return 1
    if None in signs:
        return None
    if expr.is_Mul:
        return prod(filter(None, signs)) * all(signs)
    return signs[0] if isinstance(expr, sp.Min) and len(set(signs)) == 1 else None


def is_never_negative(expr: Expr) -> bool:
    """Return whether its form shows that the expression is positive or zero."""
    if expr.is_Symbol:
        return bool(expr.is_nonnegative)
    is_square_or_root = expr.is_Pow and not (expr.exp.is_Integer and int(expr.exp) % 2)
    if is_square_or_root or isinstance(expr, sp.Abs) or known_sign(expr) in (0, 1):
        return True
    if isinstance(expr, sp.Max):
        return any(map(is_never_negative, expr.args))
    keeps_sign = expr.is_Mul or expr.is_Add or isinstance(expr, sp.Min)
    return keeps_sign and all(map(is_never_negative, expr.args))


def _sign_of_sum(expr: Expr) -> int | None:
    """Return the sign of a sum in which one term has that sign and no term can oppose it."""
    constant, rest = expr.as_independent(*expr.free_symbols, as_Add=True)
    terms = (constant, *sp.Add.make_args(rest))
    signs = set(map(known_sign, terms))
    for direction in (1, -1):
        is_one_sided = direction in signs and -direction not in signs
        if is_one_sided and all(is_never_negative(direction * term) for term in terms):
            return direction
    return _sign_of_exponential(constant, rest)


def _sign_of_exponential(constant: Expr, rest: Expr) -> int | None:
    """Return the sign of c + k exp(u), if u has one sign.

    The value starts from c + k at u = 0, and moves in the direction of k u. It has that direction
    as its sign unless c + k has the opposite one. So exp(E) - 1 is positive for E > 0.
    """
    factor, growth = rest.as_independent(*rest.free_symbols, as_Add=False)
    if isinstance(growth, sp.exp) and (direction := known_sign(growth.args[0])):
        direction *= sign(factor)
        if sign(constant + factor) in (0, direction):
            return direction
    return None
