"""The operations of an expression that need sympy. Only values are passed to it, never text."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from math import ceil

import sympy as sp
from sympy import Expr

from .. import limits
from ..errors import TspError
from ..exact.kinds import Value
from ..exact.symbolic.forms import plain_value, sympy_value, tidy
from ..exact.symbolic.inequalities import known_sign
from ..exact.symbolic.zeros import is_zero, sign
from .numerals import within_digits


def symbol(name: str) -> Expr:
    """A free positive symbol."""
    return sp.Symbol(name, positive=True)


def operate(operation: Callable[[Expr, Expr], Expr], left: Value, right: Value) -> Value:
    """The operation's result, if it is real and within the limits."""
    left, right = sympy_value(left), sympy_value(right)
    if operation is operator.truediv and is_zero(right):
        raise TspError("division by zero")
    if operation is operator.pow:
        _check_exponent(right)
        if is_zero(left):
            if known_sign(right) != 1:
                raise TspError("division by zero: zero is raised to a power that is not positive")
            return plain_value(sp.S.Zero)
        if not right.is_Integer and (known_sign(left) == -1 or left.is_nonpositive):
            raise TspError("a root of a negative number is not real")
    return _checked(operation(left, right))


def exponential(argument: Value) -> Value:
    """exp of a value."""
    argument = sympy_value(argument)
    _check_exponent(argument)
    return _checked(sp.exp(argument))


def finished_rate(value: Expr) -> tuple[Value, int | None]:
    """The value in its plainest form, and its sign if that is the same for all symbols."""
    if is_zero(value):
        return plain_value(sp.S.Zero), 0
    simple = tidy(value)
    return _checked(simple), known_sign(simple) or known_sign(value)


def _check_exponent(exponent: Expr) -> None:
    constant, _ = sp.expand_mul(exponent).as_independent(*exponent.free_symbols, as_Add=True)
    if sign(constant - limits.EXPONENT) > 0 or sign(constant + limits.EXPONENT) < 0:
        raise TspError(f"the exponent is larger than the limit of {limits.EXPONENT}")


def _checked(expr: Expr) -> Value:
    for size, part in enumerate(sp.preorder_traversal(expr)):
        if size >= limits.SYMBOLIC_SIZE:
            raise TspError(f"the value has more parts than the limit of {limits.SYMBOLIC_SIZE}")
        if part.is_Rational:
            within_digits(part.p, part.q)
    if expr.has(sp.I):
        raise TspError("the value is not real")
    if _degree(expr) > limits.SYMBOLIC_DEGREE:
        raise TspError(f"the degree is higher than the limit of {limits.SYMBOLIC_DEGREE}")
    return plain_value(expr)


def _degree(expr: Expr) -> int:
    """A bound on the total degree in the symbols and the irrational numbers."""
    if expr.is_Atom:
        return 0 if expr.is_Rational else 1
    degrees = [_degree(arg) for arg in expr.args]
    if expr.is_Pow and expr.exp.is_Rational:
        power = Fraction(max(abs(expr.exp.p), expr.exp.q), expr.exp.q)
        return ceil(max(degrees[0], 1) * power)
    return sum(degrees) if expr.is_Mul else max(1, *degrees)
