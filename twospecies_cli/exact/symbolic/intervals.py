"""Interval arithmetic on sympy expressions, at rational values of their symbols.

The result, called an enclosure, is an interval that is certain to hold the true value. One that
leaves out zero proves a sign. No enclosure can prove that a value is zero.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, lru_cache, reduce
from random import Random

import sympy as sp
from mpmath.ctx_iv import MPIntervalContext, ivmpf
from sympy import Expr

_LARGEST_EXPONENT = 10**6
_MOST_POINTS = 40  # the expression may be real at only a few of them
_ENOUGH_ZEROS = 3  # after this many points where it may be zero, algebra takes over


class _NoEnclosure(Exception):
    """The expression is not provably real and finite at this point and precision."""


@cache
def _context(bits: int) -> MPIntervalContext:
    context = MPIntervalContext()
    context.prec = bits
    return context


@lru_cache(maxsize=4096)
def _enclose(expr: Expr, point: frozenset[tuple[Expr, Expr]], bits: int) -> ivmpf:
    """Return an enclosure of the expression at a point, given as pairs of symbol and value."""
    iv = _context(bits)
    if expr.is_Rational:
        return iv.mpf(expr.p) / expr.q
    if expr.is_Symbol:
        return _enclose(dict(point)[expr], point, bits)
    if expr is sp.E:
        return _exp(iv, iv.mpf(1))
    if isinstance(expr, sp.CRootOf):
        width = sp.Rational(1, 2 ** min(bits, 256))
        middle = _enclose(expr.eval_rational(dx=width), point, bits)
        return middle + _enclose(width, point, bits) * iv.mpf([-1, 1])
    parts = [_enclose(arg, point, bits) for arg in expr.args]
    if expr.is_Add:
        return sum(parts[1:], parts[0])
    if expr.is_Mul:
        return iv.fprod(parts)
    if expr.is_Pow and expr.exp.is_Integer and (expr.exp > 0 or 0 not in parts[0]):
        return parts[0] ** int(expr.exp)
    if expr.is_Pow and parts[0].a > 0:
        return _exp(iv, parts[1] * _padded(iv, iv.log(parts[0])))
    if isinstance(expr, sp.exp):
        return _exp(iv, parts[0])
    if isinstance(expr, sp.log) and parts[0].a > 0:
        return _padded(iv, iv.log(parts[0]))
    if isinstance(expr, sp.Abs):
        return abs(parts[0])
    if isinstance(expr, sp.sinh | sp.cosh | sp.tanh):
        up, down = _exp(iv, parts[0]), _exp(iv, -parts[0])
        sinh, cosh = (up - down) / 2, (up + down) / 2
        if isinstance(expr, sp.tanh):
            return sinh / cosh
        return sinh if isinstance(expr, sp.sinh) else cosh
    if isinstance(expr, sp.Min | sp.Max):  # they are (a + b ∓ |a - b|) / 2
        side = 1 if isinstance(expr, sp.Max) else -1
        return reduce(lambda a, b: (a + b + abs(a - b) * iv.mpf(side)) / 2, parts)
    raise _NoEnclosure


def _exp(iv: MPIntervalContext, argument: ivmpf) -> ivmpf:
    if abs(argument).b > _LARGEST_EXPONENT:
        raise _NoEnclosure
    return _padded(iv, iv.exp(argument))


def _padded(iv: MPIntervalContext, interval: ivmpf) -> ivmpf:
    """Widen by 256 units in the last place, so that no proof rests on how exp and log round."""
    return interval * (1 + iv.mpf([-1, 1]) / (1 << (iv.prec - 8)))


def proved_sign(expr: Expr, point: Mapping[Expr, Expr], bits: int = 128) -> int | None:
    """Return 1 or -1 if that sign is proved at this point.

    The result is 0 if the enclosure holds zero, and None if the value may not be real and finite.
    """
    try:
        interval = _enclose(expr, frozenset(point.items()), bits)
    except _NoEnclosure:
        return None
    return 1 if interval.a > 0 else -1 if interval.b < 0 else 0


@lru_cache(maxsize=4096)
def _sample(symbol: Expr, trial: int) -> Expr:
    """Return a value in the symbol's range, which depends only on its name and on `trial`."""
    random = Random(f"{symbol.name} {trial}")
    scale = sp.Integer(2) ** random.randint(-trial // 3, (trial + 1) // 2)
    value = sp.Rational(random.randint(100, 996), 997) * scale
    may_be_negative = trial % 2 and not symbol.is_nonnegative
    return -value if may_be_negative and (trial == 1 or random.random() < 0.5) else value


def sample_points(symbols: Sequence[Expr], count: int) -> Iterator[dict[Expr, Expr]]:
    """Yield rational points in the symbols' ranges, ever more spread out, the same on each run."""
    for trial in range(count if symbols else 1):
        yield {symbol: _sample(symbol, trial) for symbol in symbols}


def proved_nonzero(expr: Expr, bits: int = 128) -> bool:
    """Return whether some values of the symbols provably make the expression nonzero."""
    tried, has_kinks = 0, expr.has(sp.Abs, sp.Min, sp.Max)
    for point in sample_points(sorted(expr.free_symbols, key=str), _MOST_POINTS):
        sign = proved_sign(expr, point, bits)
        if sign:
            return True
        tried += sign is not None
        # With abs, min or max it may be zero on one side only, so more points are worth trying.
        if tried == _ENOUGH_ZEROS * (4 if has_kinks else 1):
            break
    return False
