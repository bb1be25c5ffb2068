"""Exact values, and the rates, on a page."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ...exact.kinds import Value
from ...exact.rational import rational_text
from ...theory.ends import SIDES, Ends
from ...theory.rates import PAIRS
from .elements import Math, Prose


def rates_prose(rates: Sequence[Value], lead: str = "Rates") -> Prose:
    """All six, in one sentence."""
    listed = ", ".join(f"$g_{{{pair}}} = @g_{pair}$" for pair in PAIRS)
    values = {f"g_{pair}": value_math(rate) for pair, rate in zip(PAIRS, rates, strict=True)}
    return Prose(f"@lead: {listed}.", lead=lead, **values)


def ends_prose(ends: Ends[Value] | None) -> list[Prose]:
    """A sentence for each end, if there are any."""
    sentences = []
    for side, rates in zip(SIDES, ends or (), strict=False):
        moves = {pair: rate for pair, rate in zip(PAIRS, rates, strict=True) if rate}
        listed = ", ".join(f"{' → '.join(pair)} at $@g_{pair}$" for pair in moves)
        values = {f"g_{pair}": value_math(rate) for pair, rate in moves.items()}
        sentences.append(Prose(f"The {side} end: {listed or 'a closed wall'}.", **values))
    return sentences


def value_math(value: Value) -> Math:
    """An exact value. A rational one needs no sympy."""
    if not isinstance(value, Fraction):
        from .formulas import Expression

        return Expression(value)
    top, bottom = rational_text(abs(value.numerator)), rational_text(value.denominator)
    size = top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"
    return Math(rational_text(value), f"-{size}" if value < 0 else size)
