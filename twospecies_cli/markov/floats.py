"""The conversion of exact rates to floats."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import TspError
from ..exact.kinds import Value
from ..exact.values import comparable, quotient, rounded_text

_LARGEST_RATE = 10**150


def as_float(value: Value) -> float:
    """Return the nearest float. sympy's own conversion can lose digits to cancellation."""
    return float(rounded_text(value, 25))


def as_floats(rates: Sequence[Value]) -> tuple[list[float], float]:
    """Return the rates divided by the largest of them, and that largest rate.

    Raises TspError if a rate is too large or too small for work in floats.
    """
    g, unit = comparable(rates)
    if not any(g):
        return [0.0] * len(g), 1.0
    sizes = [as_float(quotient(rate, 1, unit)) for rate in g if rate]
    if min(sizes) < 1 / _LARGEST_RATE or max(sizes) > _LARGEST_RATE:
        raise TspError("for a numerical result, nonzero rates must lie between 1e-150 and 1e150")
    return [as_float(quotient(rate, max(g))) for rate in g], max(sizes)
