"""An irrational or symbolic value that can stand in for an integer."""

from __future__ import annotations

from sympy import Expr

from ..kinds import Value
from .forms import plain_value, sympy_value, tidy
from .zeros import are_equal, is_zero, sign


class ExactReal:
    """A sympy expression that compares as an integer does, so that the same code serves both.

    With free symbols, == means equal for all their values, and the truth value means not
    identically zero. < and > are for constants only.
    """

    __slots__ = ("expr",)

    def __init__(self, value: object) -> None:
        self.expr: Expr = value.expr if isinstance(value, ExactReal) else sympy_value(value)

    def value(self) -> Value:
        """Return the number as a Fraction if it is rational, or else as a short expression."""
        return plain_value(tidy(self.expr))

    def __add__(self, other: object) -> ExactReal:
        return ExactReal(self.expr + ExactReal(other).expr)

    def __sub__(self, other: object) -> ExactReal:
        return ExactReal(self.expr - ExactReal(other).expr)

    def __mul__(self, other: object) -> ExactReal:
        return ExactReal(self.expr * ExactReal(other).expr)

    def __truediv__(self, other: object) -> ExactReal:
        return ExactReal(self.expr / ExactReal(other).expr)

    def __rmul__(self, other: object) -> ExactReal:
        return self * other

    def __neg__(self) -> ExactReal:
        return ExactReal(-self.expr)

    def __abs__(self) -> ExactReal:
        return -self if self < 0 else self

    def __bool__(self) -> bool:
        return not is_zero(self.expr)

    def __eq__(self, other: object) -> bool:
        return are_equal(self.expr, ExactReal(other).expr)

    def __lt__(self, other: object) -> bool:
        return sign((self - other).expr) < 0

    def __gt__(self, other: object) -> bool:
        return sign((self - other).expr) > 0
