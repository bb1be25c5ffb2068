"""The two kinds of number that the recursions work with.

Fractions serve for `--exact`, and Decimals otherwise. Decimals have digits to spare and exponents
of any size, so their own rounding never shows in a float. Each recursion is written once, and takes
a function `number` that turns an exact rate into the kind at hand. It subtracts only exact rates,
before it converts them, so no digits are lost by cancellation.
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
    """Return a constant to the precision of DECIMALS. A zero is recognised exactly."""
    return Decimal(rounded_text(value, DECIMALS.prec) if any(comparable([value])[0]) else 0)


def as_fraction(value: Value) -> Fraction:
    """Return a value that is known to be rational, as it is."""
    assert isinstance(value, Fraction)
    return value


def powers(base: Number, last: int) -> list[Number]:
    """Return baseⁿ for n = 0 … last, with 0⁰ = 1."""
    return list(accumulate(repeat(base, last), mul, initial=0 * base + 1))


def geometric_sums(base: Number, last: int) -> list[Number]:
    """Return the sums [n] = 1 + base + … + baseⁿ⁻¹ for n = 0 … last."""
    return list(accumulate(powers(base, last)[:-1], initial=0 * base))
