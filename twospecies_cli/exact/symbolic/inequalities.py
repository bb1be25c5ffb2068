"""Whether some positive values of the symbols make given expressions positive."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from math import prod

import sympy as sp
from sympy import Expr

from ...errors import UndecidableError
from .forms import factored, is_rational_function, symbols_in
from .intervals import proved_sign, sample_points
from .printing import brief
from .zeros import sign


def known_sign(expr: Expr) -> int | None:
    """The sign, if it is plainly the same for all positive values of the symbols."""
    if not expr.free_symbols:
        return sign(expr)
    if expr.is_Symbol or isinstance(expr, sp.exp):
        return 1
    if expr.is_Pow:
        base = known_sign(expr.base)
        return int(base**expr.exp) if base and expr.exp.is_Integer else 1 if base == 1 else None
    if expr.is_Mul:
        signs = [known_sign(factor) for factor in expr.args]
        return None if None in signs else prod(filter(None, signs)) * all(signs)
    if not expr.is_Add:
        return None
    constant, rest = expr.as_independent(*expr.free_symbols, as_Add=True)
    terms = {known_sign(term) for term in (constant, *sp.Add.make_args(rest))} - {0}
    if len(terms) == 1 and None not in terms:
        return terms.pop()
    return _sign_of_exponential(constant, rest)


def _sign_of_exponential(constant: Expr, rest: Expr) -> int | None:
    """c + k exp(u) keeps its sign if it has it at u = 0 and u only takes it further."""
    factor, growth = rest.as_independent(*rest.free_symbols, as_Add=False)
    if isinstance(growth, sp.exp) and (direction := known_sign(growth.args[0])):
        direction *= sign(factor)
        if sign(constant + factor) in (0, direction):
            return direction
    return None


def can_be_positive(exprs: Sequence[Expr]) -> bool:
    """Whether all the expressions are real and above zero at some positive point."""
    signs = [known_sign(expr) for expr in exprs]
    if 0 in signs or -1 in signs:
        return False
    open_ = [expr for expr, known in zip(exprs, signs, strict=True) if known is None]
    symbols = symbols_in(*open_)
    if any(all(proved_sign(e, point) == 1 for e in open_) for point in sample_points(symbols, 60)):
        return True
    # A root is real only where its radicand is positive.
    open_ += [p.base for e in open_ for p in e.atoms(sp.Pow) if not p.exp.is_Integer]
    cores = [_core(expr) for expr in open_]
    if any(known_sign(core) in (0, -1) for core in cores):
        return False
    cores = [core for core in cores if core.free_symbols]
    linear = [c for c in cores if c.is_polynomial(*symbols) and sp.total_degree(c, *symbols) == 1]
    if not _linear_system_is_feasible([*linear, *symbols], symbols):
        return False
    if len(linear) == len(cores):
        return True
    for symbol in symbols:
        own = [c for c in cores if c.free_symbols == {symbol} and is_rational_function(c)]
        if own and not _feasible_on_half_line(own, symbol):
            return False
    if all(len(core.free_symbols) == 1 and is_rational_function(core) for core in cores):
        return True
    wanted = ", ".join(f"{brief(core)} > 0" for core in cores)
    raise UndecidableError(f"cannot decide whether any positive values give {wanted}")


def _core(expr: Expr) -> Expr:
    """An expression of the same sign, without its denominator and its factors of known sign."""
    core = sp.S.One
    for side in expr.as_numer_denom():
        for factor in sp.Mul.make_args(factored(side)):
            core *= known_sign(factor) or factor
    return sp.expand(core)


def _linear_system_is_feasible(forms: list[Expr], symbols: Sequence[Expr]) -> bool:
    """Fourier-Motzkin elimination for strict inequalities form > 0."""
    for symbol in symbols:
        slopes = [(form, form.diff(symbol)) for form in forms]
        rising = [form / slope for form, slope in slopes if sign(slope) > 0]
        falling = [-form / slope for form, slope in slopes if sign(slope) < 0]
        forms = [form for form, slope in slopes if not sign(slope)]
        forms += dict.fromkeys(sp.expand((a + b).subs(symbol, 0)) for a in rising for b in falling)
    return all(sign(form.subs(dict.fromkeys(symbols, 0))) > 0 for form in forms)


def _feasible_on_half_line(polynomials: list[Expr], symbol: Expr) -> bool:
    """Try one rational point between each two neighbouring roots."""
    product = sp.Poly(sp.Mul(symbol, *polynomials), symbol).sqf_part()
    width = sp.S.One
    while True:
        boxes = [box for box, _ in product.intervals(inf=0, eps=width)]
        if all(left[1] < right[0] for left, right in pairwise(boxes)):
            break
        width /= 1024
    points = [(left[1] + right[0]) / 2 for left, right in pairwise(boxes)] + [boxes[-1][1] + 1]
    return any(all(p.subs(symbol, point) > 0 for p in polynomials) for point in points)
