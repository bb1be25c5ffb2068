"""The two kinds of number that the recursions work with.

Fractions are exact. Decimals have digits to spare and exponents of any size, so that their own
rounding never shows in a float. No recursion subtracts: differences of rates are taken beforehand.
"""

from __future__ import annotations

from collections.abc import Callable
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from itertools import accumulate, repeat
from operator import mul
from typing import TypeAlias, TypeVar

from ...exact.kinds import Value
from ...exact.values import comparable, rounded_text

Number = TypeVar("Number", Decimal, Fraction)
AsNumber: TypeAlias = Callable[[Value], Number]

DECIMALS = Context(prec=40, Emax=MAX_EMAX, Emin=MIN_EMIN)


def as_decimal(value: Value) -> Decimal:
    """A constant to the precision of DECIMALS, and zero exactly if it is zero."""
    return Decimal(rounded_text(value, DECIMALS.prec) if any(comparable([value])[0]) else 0)


def as_fraction(value: Value) -> Fraction:
    """A value that is known to be rational."""
    assert isinstance(value, Fraction)
    return value


def powers(base: Number, last: int) -> list[Number]:
    """From the power 0 to the last, with 0⁰ = 1."""
    return list(accumulate(repeat(base, last), mul, initial=0 * base + 1))


def geometric_sums(base: Number, last: int) -> list[Number]:
    """[n] = 1 + base + … + baseⁿ⁻¹, from n = 0 to the last."""
    return list(accumulate(powers(base, last)[:-1], initial=0 * base))
