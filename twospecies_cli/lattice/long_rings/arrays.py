"""The arrays that the recursions work with.

They hold FLINT's exact fractions for `--exact`, and floats otherwise. Where the weights of a long
ring would leave the range of floats, a `Wide` array gives each float an exponent of its own.
"""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy import ndarray

from ...exact.rational import all_rational
from ...markov.exact_equations import exact_rates
from .numbers import Number

_Index: TypeAlias = int | slice | ndarray
_ZERO = -(10**9)  # the exponent of 0: below all others, yet two of them add up within 32 bits


def as_array(numbers: Sequence[Number]) -> ndarray:
    """Return Decimals as an array of floats, and Fractions as an array of FLINT's fractions."""
    return exact_rates(numbers) if all_rational(numbers) else np.array(numbers, float)


def as_numbers(array: ndarray, like: Number) -> list[Number]:
    """Undo `as_array`, giving numbers of the same kind as `like`."""
    if isinstance(like, Fraction):
        return [Fraction(int(x.numerator), int(x.denominator)) for x in array]
    return list(map(Decimal, array.tolist()))


class Wide:
    """An array of non-negative numbers mantissa · 2^exponent, which can be of any size.

    It can be indexed, added and multiplied like a numpy array.
    """

    def __init__(self, mantissa: ndarray, exponent: ndarray) -> None:
        self.mantissa, self.exponent = mantissa, exponent

    @classmethod
    def of(cls, numbers: Sequence[Decimal]) -> Wide:
        """Return an array of these numbers, to the digits of a float."""
        exponents = [round(x.adjusted() * np.log2(10)) for x in numbers]
        mantissas = [x / Decimal(2) ** n for x, n in zip(numbers, exponents, strict=True)]
        return _normalised(np.array(mantissas, float), np.array(exponents, np.int32))

    @classmethod
    def zeros(cls, shape: tuple[int, int]) -> Wide:
        """Return a table of zeros."""
        return cls(np.zeros(shape), np.full(shape, _ZERO, np.int32))

    @property
    def shape(self) -> tuple[int, ...]:
        """The length of each axis."""
        return self.mantissa.shape

    def __getitem__(self, index: _Index | tuple[_Index, _Index]) -> Wide:
        return Wide(self.mantissa[index], self.exponent[index])

    def __setitem__(self, index: tuple[_Index, _Index], values: Wide) -> None:
        self.mantissa[index], self.exponent[index] = values.mantissa, values.exponent

    def __mul__(self, other: Wide) -> Wide:
        return Wide(self.mantissa * other.mantissa, self.exponent + other.exponent)

    def __add__(self, other: Wide) -> Wide:
        larger = np.maximum(self.exponent, other.exponent)
        total = np.ldexp(self.mantissa, self.exponent - larger)
        total += np.ldexp(other.mantissa, other.exponent - larger)
        return _normalised(total, larger)


def _normalised(mantissa: ndarray, exponent: ndarray) -> Wide:
    """Return the same numbers with each mantissa between 1/2 and 1, or zero."""
    mantissa, shift = np.frexp(mantissa)
    return Wide(mantissa, np.where(mantissa, exponent + shift, np.int32(_ZERO)))
