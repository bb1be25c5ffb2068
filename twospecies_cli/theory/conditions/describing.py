"""Writing a branch of values as the equations and inequalities that a report shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import sympy as sp
from sympy import Expr

from ...errors import UndecidableError
from ...exact.symbolic.forms import tidy
from ...exact.symbolic.inequalities import sign_factors
from ...exact.symbolic.kernels import in_kernels
from ...exact.symbolic.printing import plain
from ...exact.symbolic.signs import is_never_negative, known_sign
from ...exact.symbolic.zeros import is_zero
from ...exact.values import rounded_text
from ..families import FamilyId
from ..model import Model
from ..rates import PAIRS, State
from ..results import Condition
from .branches import Branch, smooth_parts
from .solving import solve

_DECIMAL_DIGITS = 10

Inequalities = dict[Expr, str]
"""Expressions, each with its relation to zero: ">" or ">="."""


def _squares(expr: Expr) -> list[Expr]:
    """Return the factors that can make the expression zero without changing its sign."""
    _, factors = in_kernels(expr)[0].factors()
    even = (factor.as_expr() for factor, times in factors if times % 2 == 0)
    return [factor for factor in even if not known_sign(factor)]


def _comparison(expr: Expr, relation: str) -> str:
    """Write `expr relation 0` with the negative terms on the other side and a symbol first."""
    terms = sp.Add.make_args(sp.expand_mul(expr) if expr.is_Add or (-expr).is_Add else expr)
    left = sp.Add(*(term for term in terms if not term.could_extract_minus_sign()))
    right = sp.Add(*(-term for term in terms if term.could_extract_minus_sign()))
    if not left.free_symbols:
        left, right, relation = right, left, relation.translate(str.maketrans(">≥", "<≤"))
    return f"{plain(left)} {relation} {plain(right)}"


def _comparisons(expr: Expr, relation: str) -> list[str]:
    """Write one inequality without its factors of known sign, and a square apart from the rest.

    (q - 1)² (p - 2)/r > 0 becomes q ≠ 1 and p > 2, if r is positive.
    """
    sign, factors = sign_factors(expr)
    squares = _squares(expr)
    if relation == ">=":
        is_simple = len(factors) == 1 and not squares and not sp.fraction(expr)[1].is_Add
        return [_comparison(sign * factors[0] if is_simple else expr, "≥")]
    nonzero = [_comparison(x, "≠") for square in squares for x in sign_factors(square)[1]]
    return nonzero + ([_comparison(sp.Mul(sign, *factors), ">")] if factors else [])


@lru_cache(maxsize=1024)
def _can_fail(expr: Expr, relation: str) -> bool:
    """Return False if `expr relation 0` is proved for all values in the ranges of its symbols."""
    if known_sign(expr) == 1 or (relation == ">=" and is_never_negative(expr)):
        return False
    anywhere = Branch(Model.from_rates([sp.S.Zero] * len(PAIRS)))  # these rates demand nothing
    is_strict = relation == ">"
    failing = anywhere.where_non_negative(-expr) if is_strict else anywhere.where_positive(-expr)
    try:
        return any(next(solve(part), None) for part in smooth_parts(failing))
    except UndecidableError:
        return True


def readable(where: Inequalities) -> tuple[str, ...]:
    """Write the inequalities as people do, and leave out those that always hold."""
    texts = [text for pair in where.items() if _can_fail(*pair) for text in _comparisons(*pair)]
    # a ≥ b and a ≠ b together become a > b, and then a ≠ b is dropped.
    to_unequal, to_strict = str.maketrans("<≤>≥", "≠≠≠≠"), str.maketrans("≤≥", "<>")
    texts = [x.translate(to_strict) if x.translate(to_unequal) in texts else x for x in texts]
    implied = {text.translate(to_unequal) for text in texts if "≠" not in text}
    return tuple(text for text in dict.fromkeys(texts) if text not in implied)


def _inequalities(exprs: Sequence[Expr], relation: str) -> Inequalities:
    """Return `expr relation 0` for each expression for which that can fail, in a simple form."""
    found = {}
    for expr in exprs:
        expr = expr.base if expr.is_Pow and expr.exp == sp.S.Half else expr
        if known_sign(expr) is not None or is_zero(expr) or not _can_fail(expr, relation):
            continue
        if expr.has(sp.exp, sp.log) and not _squares(expr):  # exp(E) - 1 > 0 becomes E > 0
            sign, factors = sign_factors(expr)
            expr = sign * factors[0] if len(factors) == 1 else expr
        found[tidy(expr)] = relation
    return found


def inequalities_of(branch: Branch) -> Inequalities:
    """Return what the branch demands of its free symbols, beyond admissible rates."""
    return _inequalities(branch.non_negative, ">=") | _inequalities(branch.positive, ">")


def describe(
    branch: Branch, families: tuple[FamilyId, ...], vacuum: State, defect: State | None = None
) -> tuple[Condition, Inequalities]:
    """Return the equations of a solved branch, and its inequalities for `joined` to write out."""
    solved = sorted((symbol.name, tidy(value)) for symbol, value in branch.solved)
    decimals = tuple(
        (name, rounded_text(value, _DECIMAL_DIGITS))
        for name, value in solved
        if not value.free_symbols and not value.is_Rational
    )
    equations = tuple(f"{name} = {plain(value)}" for name, value in solved)
    return Condition(equations, (), families, vacuum, decimals, defect), inequalities_of(branch)


def joined(described: Sequence[tuple[Condition, Inequalities]]) -> tuple[Condition, ...]:
    """Return the finished conditions. Two with the same equations are joined where that is easy."""
    kept: list[tuple[Condition, Inequalities]] = []
    for condition, where in described:
        for other in [pair for pair in kept if pair[0] == condition]:
            if (both := _union(where, other[1])) is not None:
                kept.remove(other)
                where = both
        kept.append((condition, where))
    return tuple(
        replace(
            condition,
            where=tuple(f"{plain(expr)} {relation} 0" for expr, relation in where.items()),
            readable_where=readable(where),
        )
        for condition, where in kept
    )


def _union(first: Inequalities, second: Inequalities) -> Inequalities | None:
    """Return inequalities for the points that meet either set, or None if that is not easy.

    It is easy if one set includes the other, or if they differ only in the sign of one expression
    u. Then u > 0 and u < 0 give u² > 0, and u ≥ 0 and u < 0 give no demand on u.
    """
    shared = {expr: relation for expr, relation in first.items() if second.get(expr) == relation}
    if shared in (first, second):
        return shared
    differing = [pair for side in (first, second) for pair in side.items() if pair[0] not in shared]
    if len(first) != len(second) or len(differing) != 2:
        return None
    (one, relation), (other, other_relation) = differing
    if not is_zero(one + other):
        return None
    return shared | {tidy(one**2): ">"} if relation == other_relation == ">" else shared
