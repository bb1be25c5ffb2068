"""Comparing, dividing and printing exact values. sympy is imported only for irrational ones."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING

from .kinds import Comparable, Value
from .rational import all_rational, coprime_integers, rational_text

if TYPE_CHECKING:
    from sympy import Expr

# Making a Fraction is slow, and in a stream of rate sets the same few recur.
_fraction = lru_cache(maxsize=4096)(Fraction)


def free_symbols(values: Sequence[Value]) -> list[Expr]:
    """Return the free symbols of the values, sorted by name."""
    if all_rational(values):
        return []
    return sorted({s for value in values for s in getattr(value, "free_symbols", ())}, key=str)


def comparable(values: Sequence[Value]) -> tuple[Sequence[Comparable], Fraction | int]:
    """Return numbers that compare exactly, and the unit that turns them back into the values.

    Rational values become coprime integers, which is what makes the common case fast.
    """
    if all_rational(values):
        return coprime_integers(values)
    from .symbolic.exact_real import ExactReal

    return [ExactReal(value) for value in values], 1


def quotient(top: Comparable, bottom: Comparable = 1, unit: Fraction | int = 1) -> Value:
    """Return the value of unit * top / bottom, for numbers from `comparable`."""
    if type(top) is int and type(bottom) is int:
        return _fraction(top * unit.numerator, bottom * unit.denominator)
    from .symbolic.exact_real import ExactReal

    return (ExactReal(top) * unit / bottom).value()


def exact_text(value: Value | int, radicands: Sequence[Expr] = ()) -> str:
    """Return the value in the syntax of a rate file, with nothing rounded.

    `radicands` are the expressions that the user typed under a root. Their roots stay whole.
    """
    if isinstance(value, (Fraction, int)):
        return rational_text(value)
    from .symbolic.printing import plain, with_whole_roots

    return with_whole_roots(value, radicands) if radicands else plain(value)


def rounded_text(value: Value, digits: int = 3) -> str:
    """Return a constant rounded to a few digits, for display alone.

    >>> rounded_text(Fraction(1, 3)), rounded_text(Fraction(1, 10**400))
    ('0.333', '1e-400')
    """
    context = Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)
    if isinstance(value, (Fraction, int)):
        number = context.divide(Decimal(value.numerator), Decimal(value.denominator))
    else:
        number = context.create_decimal(str(value.evalf(digits + 5, maxn=4000)))
    number = number.normalize(context)
    return format(number, "f" if -5 < number.adjusted() < 6 else "e")
