"""Rounding a number to the digits that can be trusted, given its error."""

from __future__ import annotations

from math import ceil, floor, log10
from sys import float_info

EPSILON = float_info.epsilon


def decimals(error: float) -> int:
    """Return how many decimal places are right at this error, give or take one in the last."""
    return floor(-log10(2 * error))


def rounded(value: float, error: float) -> float:
    """Return the value, rounded to the decimal places that its error leaves.

    >>> rounded(0.123456, 3e-5), rounded(-1e-9, 3e-5), rounded(0.1, 0)
    (0.1235, 0.0, 0.1)
    """
    return (round(float(value), decimals(error)) if error else float(value)) + 0.0  # never -0.0


def error_after_rounding(error: float, parts: int = 1) -> float:
    """Return how far the rounded value may be from the true one, rounded up to two digits.

    A complex number has two `parts`, each of which is rounded.

    >>> error_after_rounding(3e-5)
    8.1e-05
    """
    if not error:
        return 0.0
    total = error + 0.5 * parts**0.5 * 10.0 ** -decimals(error)
    exponent = floor(log10(total)) - 1
    return float(f"{ceil(total / 10.0**exponent + 1e-9)}e{exponent}")


def count_text(count: int | None) -> str:
    """Return a number of states as text. None stands for a number of over a thousand digits.

    >>> count_text(12345), count_text(3**100)
    ('12,345', 'about 10^47')
    """
    if count is None:
        return "more than 10^1000"
    return f"{count:,}" if count < 10**15 else f"about 10^{floor(log10(count))}"
