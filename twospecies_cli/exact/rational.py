"""Exact arithmetic on integers and Fractions, which needs no sympy."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from math import gcd, isqrt, lcm
from typing import TypeGuard

_RATIONAL = frozenset((Fraction, int))


def all_rational(values: Sequence[object]) -> TypeGuard[Sequence[Fraction]]:
    """Return whether every value is an integer or a Fraction."""
    return _RATIONAL.issuperset(map(type, values))


def coprime_integers(values: Sequence[Fraction]) -> tuple[list[int], Fraction | int]:
    """Return coprime integers in the ratios of the values, and the unit that turns them back.

    >>> coprime_integers([Fraction(1, 2), Fraction(3, 4)])
    ([2, 3], Fraction(1, 4))
    """
    pairs = [value.as_integer_ratio() for value in values]
    denominator = lcm(*[bottom for _, bottom in pairs])
    whole = [top * (denominator // bottom) for top, bottom in pairs]
    common = gcd(*whole) or 1
    if common == denominator == 1:
        return whole, 1
    return [n // common for n in whole], Fraction(common, denominator)


def square_root(value: Fraction) -> Fraction | None:
    """Return the square root of a non-negative rational, or None if it is irrational."""
    root = Fraction(isqrt(value.numerator), isqrt(value.denominator))
    return root if root * root == value else None


def rational_text(value: Fraction | int) -> str:
    """Return the number as text, with all its digits however many they are."""
    try:
        return str(value)
    except ValueError:  # past Python's limit on the digits of an int; Decimal has none
        top, bottom = (format(Decimal(n), "f") for n in value.as_integer_ratio())
        return top if bottom == "1" else f"{top}/{bottom}"
