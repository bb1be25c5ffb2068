"""Proving that an irrational or symbolic value is zero, or that it is not.

No method decides this for all expressions, so several are tried, the cheapest first. If none
succeeds, that is an UndecidableError and never a guess.
"""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache

import sympy as sp
from sympy import Expr
from sympy.polys.polyerrors import BasePolynomialError

from ...errors import UndecidableError
from .forms import is_rational_function, numerator
from .intervals import proved_nonzero, proved_sign
from .kernels import in_kernels
from .printing import brief

PRECISIONS = (128, 1024, 8192)
"""The numbers of bits with which interval arithmetic is tried."""


def _algebraic_parts_vanish(expanded: Expr) -> bool:
    """Return whether a sum is zero because the algebraic numbers in it cancel.

    Terms are grouped by their other factors, such as symbols. The algebraic coefficient of a group
    is zero exactly if its minimal polynomial is x.
    """
    sums: defaultdict[Expr, Expr] = defaultdict(lambda: sp.S.Zero)
    for term in sp.Add.make_args(expanded):
        algebraic, rest = sp.sift(
            sp.Mul.make_args(term), lambda f: bool(f.is_number and f.is_algebraic), binary=True
        )
        sums[sp.Mul(*rest)] += sp.Mul(*algebraic)
    if any(proved_nonzero(total, PRECISIONS[-1]) for total in sums.values()):
        return False
    x = sp.Dummy()
    try:
        return all(sp.minimal_polynomial(total, x) == x for total in sums.values())
    except (NotImplementedError, BasePolynomialError):
        return False


@lru_cache(maxsize=4096)
def is_zero(expr: Expr) -> bool:
    """Return whether the expression is zero for all values of its symbols.

    Zero is proved by algebra and nonzero by an interval that leaves zero out.

    >>> is_zero(sp.sqrt(3 + 2 * sp.sqrt(2)) - 1 - sp.sqrt(2)), is_zero(sp.E - sp.Rational(19, 7))
    (True, False)
    """
    if expr.is_Rational:
        return bool(expr == 0)
    if expr.is_Symbol or proved_nonzero(expr):
        return False
    # A polynomial in kernels that cancels is zero. For a rational function the converse holds too.
    top, _ = in_kernels(expr)
    if not top.polynomial or is_rational_function(expr):
        return not top.polynomial
    # Expanding uses the relations that the kernels do not know of, such as sqrt(q)² = q.
    expanded = numerator(top.as_expr())
    if expanded == 0 or is_rational_function(expanded):
        return expanded == 0
    if any(proved_nonzero(expr, bits) for bits in PRECISIONS[1:]):
        return False
    if _algebraic_parts_vanish(expanded):
        return True
    if _is_zero_on_each_side(expr):
        return True
    raise UndecidableError(f"cannot decide whether {brief(expr)} is zero")


def are_equal(first: Expr, second: Expr) -> bool:
    """Return whether two expressions are equal for all values of their symbols."""
    if (
        first == second
        or (first.is_Symbol and second.is_Atom)
        or (first.is_Atom and second.is_Symbol)
    ):
        return first == second  # this spares a subtraction, which is slow in sympy
    return is_zero(first - second)


def _is_zero_on_each_side(expr: Expr) -> bool:
    """Return whether it is zero for either sign in an abs, and whichever wins a min or max."""
    kinks = expr.atoms(sp.Abs, sp.Min, sp.Max)
    if not kinks:
        return False
    kink = min(kinks, key=sp.default_sort_key)
    sides = (kink.args[0], -kink.args[0]) if isinstance(kink, sp.Abs) else kink.args
    return all(is_zero(expr.xreplace({kink: side})) for side in sides)


def sign(constant: Expr) -> int:
    """Return -1, 0 or 1, the sign of a real expression without symbols."""
    if constant.is_Rational:
        return int(constant.p > 0) - int(constant.p < 0)
    if is_zero(constant):
        return 0
    for bits in PRECISIONS:
        if found := proved_sign(constant, {}, bits):
            return found
    raise UndecidableError(f"cannot decide the sign of {brief(constant)}")
