"""Whether some values of the symbols, in their assumed ranges, make expressions positive.

A few sample points mostly prove that there are such values. If they do not, each expression is
factored, and each choice of signs for the factors is decided alone: by Fourier-Motzkin elimination
if the factors are linear, and by isolating real roots if each has only one symbol. Any other system
is undecided unless a further sample point meets it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise, product
from math import prod

import sympy as sp
from sympy import Expr

from ...errors import UndecidableError
from .forms import is_rational_function, symbols_in
from .intervals import proved_sign, sample_points
from .kernels import InKernels, in_kernels, logarithm
from .printing import brief
from .signs import is_never_negative, known_sign
from .zeros import sign

_FIRST_SAMPLES, _ALL_SAMPLES = 6, 60
_MOST_SIGN_CHOICES = 64


def log_of_ratio(binomial: InKernels) -> Expr | None:
    """Return log(a) - log(b), which has the sign of a - b, if this is such a - b with a, b > 0."""
    if len(binomial.polynomial) != 2:
        return None
    terms = sp.Add.make_args(binomial.as_expr())
    above = [term for term in terms if known_sign(term) == 1]
    below = [-term for term in terms if known_sign(term) == -1]
    if not (above and below):
        return None
    return sp.expand_mul(logarithm(above[0]) - logarithm(below[0]))


@lru_cache(maxsize=4096)
def sign_factors(expr: Expr) -> tuple[int, tuple[Expr, ...]]:
    """Return a sign and simpler factors, whose product has the sign of expr where that is nonzero.

    Squares and factors of known sign are left out: -2 (p - 1)² (q - 3) gives -1 and q - 3.
    """
    if (known := known_sign(expr)) is not None:
        return known, ()
    total = 1
    factors: list[Expr] = []
    for side in in_kernels(expr):
        number, parts = side.factors()
        total *= (number > 0) - (number < 0)
        for part in (part for part, times in parts if times % 2):
            own_sign, own_factors = _simplified(part)
            total *= own_sign
            factors += own_factors
    return total, tuple(factors)


def _simplified(factor: InKernels) -> tuple[int, tuple[Expr, ...]]:
    """Do as `sign_factors` for one irreducible factor.

    log(u) has the sign of u - 1, and exp(u) - c that of u - log(c).
    """
    expr = factor.as_expr()
    if (known := known_sign(expr)) is not None:
        return known, ()
    multiple, single = expr.as_coeff_Mul()
    if isinstance(single, sp.log):
        return sign_factors(multiple * (single.args[0] - 1))
    has_exponential = any(k.as_base_exp()[1].free_symbols for k in factor.degrees())
    is_in_one_root = len(expr.free_symbols) == 1 and len(factor.degrees()) == 1 and expr.has(sp.Pow)
    if has_exponential or (is_in_one_root and not is_rational_function(expr)):
        ratio = log_of_ratio(factor)
        if ratio is not None:
            return sign_factors(ratio)
    return 1, (expr,)


def can_be_positive(exprs: Sequence[Expr]) -> bool:
    """Return whether all the expressions are real and above zero at some point."""
    signs = [known_sign(expr) for expr in exprs]
    if 0 in signs or -1 in signs:
        return False
    open_ = [expr for expr, known in zip(exprs, signs, strict=True) if known is None]
    if _has_sample(open_, _FIRST_SAMPLES):
        return True
    try:
        return _has_solution([*open_, *radicands(*open_)])
    except UndecidableError:
        if _has_sample(open_, _ALL_SAMPLES):
            return True
        raise


def radicands(*exprs: Expr) -> list[Expr]:
    """Return what stands under a root or a logarithm, and so must not be negative."""
    whole = sp.Tuple(*exprs)
    found = {power.base for power in whole.atoms(sp.Pow) if not power.exp.is_Integer}
    found |= {log.args[0] for log in whole.atoms(sp.log)}
    return sorted((expr for expr in found if expr.free_symbols), key=sp.default_sort_key)


def _has_sample(exprs: Sequence[Expr], count: int) -> bool:
    """Return whether one of the first `count` sample points makes all expressions positive."""
    points = sample_points(symbols_in(*exprs), count)
    return any(all(proved_sign(expr, point) == 1 for expr in exprs) for point in points)


def _sign_choices(expr: Expr) -> Iterator[list[Expr]]:
    """Yield the factors, signed in each way in which they can all be positive if expr is."""
    total, factors = sign_factors(expr)
    for signs in product((1, -1), repeat=len(factors)):
        if total * prod(signs) > 0:
            yield [s * factor for s, factor in zip(signs, factors, strict=True)]


def _has_solution(exprs: Sequence[Expr]) -> bool:
    """Decide by algebra whether all expressions can be positive, or raise UndecidableError."""
    choices = [list(_sign_choices(expr)) for expr in dict.fromkeys(exprs)]
    undecided = prod(map(len, choices)) > _MOST_SIGN_CHOICES
    for choice in () if undecided else product(*choices):
        outcome = _decide(list(dict.fromkeys(factor for group in choice for factor in group)))
        if outcome:
            return True
        undecided |= outcome is None
    if undecided:
        wanted = ", ".join(f"{brief(expr)} > 0" for expr in dict.fromkeys(exprs))
        raise UndecidableError(f"cannot decide whether any values give {wanted}")
    return False


def _decide(factors: list[Expr]) -> bool | None:
    """Return whether all the factors can be positive at once, or None if that is not decided."""
    if any(-factor in factors or is_never_negative(-factor) for factor in factors):
        return False
    # A root is positive where its radicand is, and `can_be_positive` has asked for that too.
    factors = [factor for factor in factors if not (factor.is_Pow and not factor.exp.is_Integer)]
    symbols = symbols_in(*factors)
    factors += [symbol for symbol in symbols if symbol.is_nonnegative]
    linear = [f for f in factors if f.is_polynomial(*symbols) and sp.total_degree(f, *symbols) == 1]
    if not _linear_system_is_feasible(linear, symbols):
        return False
    if len(linear) == len(factors):
        return True
    single = [f for f in factors if len(f.free_symbols) == 1 and is_rational_function(f)]
    for symbol in symbols:
        own = [factor for factor in single if factor.has(symbol)]
        if own and not _feasible_on_line(own, symbol):
            return False
    return True if len(single) == len(factors) else None


def _linear_system_is_feasible(forms: list[Expr], symbols: Sequence[Expr]) -> bool:
    """Return whether all linear forms can be positive, by Fourier-Motzkin elimination.

    Some x has x + a > 0 and -x + b > 0 exactly if a + b > 0. So each symbol in turn is removed by
    adding every form that rises with it to every form that falls with it.
    """
    for symbol in symbols:
        slopes = [(form, form.coeff(symbol)) for form in forms]
        rising = [form / slope for form, slope in slopes if sign(slope) > 0]
        falling = [-form / slope for form, slope in slopes if sign(slope) < 0]
        forms = [form for form, slope in slopes if not sign(slope)]
        sums = ((a + b).xreplace({symbol: 0}) for a in rising for b in falling)
        forms += dict.fromkeys(sp.expand_mul(sp.S(total)) for total in sums)
    at_zero = dict.fromkeys(symbols, sp.S.Zero)
    return all(sign(form.xreplace(at_zero)) > 0 for form in forms)


def _feasible_on_line(polynomials: list[Expr], symbol: Expr) -> bool:
    """Return whether polynomials in one symbol can all be positive.

    Their signs change only at their roots, so it is enough to try one rational point between each
    two neighbouring roots, and one beyond each end.
    """
    all_roots = sp.Poly(sp.Mul(symbol, *polynomials), symbol).sqf_part()
    width = sp.S.One
    while True:
        boxes = [box for box, _ in all_roots.intervals(eps=width)]
        gaps = [(end, start) for (_, end), (start, _) in pairwise(boxes)]
        if all(end < start for end, start in gaps):
            break
        width /= 1024
    (lowest, _), (_, highest) = boxes[0], boxes[-1]
    points = [lowest - 1, *((end + start) / 2 for end, start in gaps), highest + 1]
    return any(all(p.subs(symbol, point) > 0 for p in polynomials) for point in points)
