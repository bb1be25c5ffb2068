"""The operations of an expression. They stay in Fractions for as long as they can."""

from __future__ import annotations

import operator
from fractions import Fraction

from .. import limits
from ..errors import TspError
from ..exact.kinds import Value
from ..exact.rational import square_root
from .numerals import within_digits, within_digits_to_the

OPERATORS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "**": operator.pow,
}
HALF = Fraction(1, 2)


def operate(symbol: str, left: Value, right: Value) -> Value:
    """left `symbol` right, if it is real and within the limits."""
    if type(right) is Fraction:
        if symbol == "/" and not right:
            raise TspError("division by zero")
        if symbol == "**" and not _small(right):
            raise TspError(
                f"the exponent, or its denominator, is larger than the limit of {limits.EXPONENT}"
            )
        if type(left) is Fraction:
            value = _power(left, right) if symbol == "**" else OPERATORS[symbol](left, right)
            if value is not None:
                within_digits(value.numerator, value.denominator)
                return value
    from . import sympy_arithmetic as irrational

    return irrational.operate(OPERATORS[symbol], left, right)


def _small(exponent: Fraction) -> bool:
    return abs(exponent) <= limits.EXPONENT and exponent.denominator <= limits.EXPONENT


def _power(base: Fraction, exponent: Fraction) -> Fraction | None:
    if not base and exponent <= 0:
        raise TspError("division by zero" if exponent else "0**0 is undefined")
    within_digits_to_the(base, exponent)
    if exponent.denominator == 1:
        return base**exponent.numerator
    if base >= 0 and exponent.denominator == 2 and (root := square_root(base)) is not None:
        return root**exponent.numerator
    return None


def call(function: str, argument: Value) -> Value:
    """sqrt or exp of a value."""
    if function == "sqrt":
        return operate("**", argument, HALF)
    if argument == 0:
        return Fraction(1)
    from . import sympy_arithmetic as irrational

    return irrational.exponential(argument)
