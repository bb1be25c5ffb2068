"""Whether one irrational or symbolic value is a rational power of another.

Detailed balance on a ring needs this: it holds at densities that stand in the ratio of some
logarithms of the rates, and so only if that ratio is rational.
"""

from __future__ import annotations

from fractions import Fraction

import sympy as sp
from sympy import Expr

from ...errors import UndecidableError
from ..kinds import Value
from .forms import factored, is_rational_function, plain_value, ratio_of, symbols_in, sympy_value
from .intervals import proved_nonzero, proved_sign, sample_points
from .kernels import in_kernels
from .zeros import PRECISIONS, is_zero

_LARGEST_TERM = 10**30  # of m and n; no ring is long enough for larger ones
_DIGITS = 100  # enough to tell any two such ratios apart
_EXPANDED_POWER = 64


def symbolic_log_ratio(x: Value, base: Value) -> Fraction | None:
    """Return log(x) / log(base) if that is a positive rational number, and otherwise None.

    If the logarithms do not simply cancel, their ratio at one point suggests a fraction m/n. Then
    xⁿ = baseᵐ is proved or refuted exactly.
    """
    first, second = sympy_value(x), sympy_value(base)
    if is_zero(first - 1) or is_zero(second - 1):
        return None
    if _have_other_symbols(first, second):
        return None
    logs = [sp.expand(sp.log(factored(value))) for value in (first, second)]
    if isinstance(plain := plain_value(ratio_of(*logs)), Fraction):
        return plain if plain > 0 else None
    ratio = _candidate(first, second)
    if ratio <= 0 or max(ratio.as_integer_ratio()) > _LARGEST_TERM:
        return None
    m, n = ratio.as_integer_ratio()
    if proved_nonzero(n * sp.log(first) - m * sp.log(second), PRECISIONS[1]):
        return None
    if max(m, n) <= _EXPANDED_POWER:
        return ratio if is_zero(first**n - second**m) else None
    return ratio if is_zero(n * logs[0] - m * logs[1]) else None


def _have_other_symbols(first: Expr, second: Expr) -> bool:
    """Return whether two rational functions, in lowest terms, differ in the symbols they have."""
    if not (is_rational_function(first) and is_rational_function(second)):
        return False
    one, other = (
        {kernel.as_base_exp()[0] for side in in_kernels(value) for kernel in side.degrees()}
        for value in (first, second)
    )
    return one != other


def _candidate(first: Expr, second: Expr) -> Fraction:
    """Return the fraction closest to log(first) / log(second) at one sample point, or 0."""
    for point in sample_points(symbols_in(first, second), 64):
        logs = [sp.log(first), sp.log(second)]
        if all(proved_sign(log, point, PRECISIONS[-1]) for log in logs):
            value = (logs[0] / logs[1]).xreplace(point).evalf(_DIGITS, maxn=4000)
            if not 1 / _LARGEST_TERM / 2 < abs(value) < 2 * _LARGEST_TERM:
                return Fraction(0)
            return Fraction(str(value)).limit_denominator(_LARGEST_TERM)
    raise UndecidableError("cannot decide whether detailed balance holds at some densities")
