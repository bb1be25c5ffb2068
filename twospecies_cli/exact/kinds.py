"""The kinds of number that the formulas work with, as types."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from typing import TYPE_CHECKING, Protocol, TypeAlias, TypeVar

from ..compat import Self

if TYPE_CHECKING:
    from sympy import Expr

Value: TypeAlias = "Fraction | Expr"
"""A rate or a result: a Fraction, or a sympy expression if it is irrational or has symbols."""


class Arithmetic(Protocol):
    """A number that has +, - and *, and is false if it is zero, such as an int or a polynomial."""

    def __add__(self, other: Self | int, /) -> Self: ...
    def __sub__(self, other: Self | int, /) -> Self: ...
    def __mul__(self, other: Self | int, /) -> Self: ...
    def __rmul__(self, other: int, /) -> Self: ...
    def __neg__(self) -> Self: ...
    def __bool__(self) -> bool: ...


class Comparable(Arithmetic, Protocol):
    """A real number whose ==, < and truth are exact: an integer or an ExactReal."""

    def __lt__(self, other: Self | int, /) -> bool: ...
    def __gt__(self, other: Self | int, /) -> bool: ...
    def __abs__(self) -> Self: ...


Scalar = TypeVar("Scalar", bound=Arithmetic)
"""The type of the numbers in a formula that is written once for integers and polynomials alike."""

Key = TypeVar("Key", bound=Hashable)
"""What names an entry of a sparse vector or matrix, such as a row and a column."""
