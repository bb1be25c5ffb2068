"""A branch of values as the equations and inequalities of a report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy import Expr

from ...errors import UndecidableError
from ...exact.symbolic.forms import tidy
from ...exact.symbolic.inequalities import can_be_positive, radicands, sign_factors
from ...exact.symbolic.kernels import in_kernels
from ...exact.symbolic.printing import plain
from ...exact.symbolic.signs import is_never_negative, known_sign
from ...exact.symbolic.zeros import is_zero
from ...exact.values import rounded_text
from ..families import FamilyId
from ..rates import State
from ..results import Condition
from .branches import Branch

_DECIMAL_DIGITS = 10


def _squares(expr: Expr) -> list[Expr]:
    """The factors that can make the expression zero without changing its sign."""
    _, factors = in_kernels(expr)[0].factors()
    even = (factor.as_expr() for factor, times in factors if times % 2 == 0)
    return [factor for factor in even if not known_sign(factor)]


def _comparison(expr: Expr, relation: str) -> str:
    """`expr relation 0`, with the negative terms on the other side and a symbol first."""
    terms = sp.Add.make_args(sp.expand_mul(expr) if expr.is_Add or (-expr).is_Add else expr)
    left = sp.Add(*(term for term in terms if not term.could_extract_minus_sign()))
    right = sp.Add(*(-term for term in terms if term.could_extract_minus_sign()))
    if not left.free_symbols:
        left, right, relation = right, left, relation.translate(str.maketrans(">≥", "<≤"))
    return f"{plain(left)} {relation} {plain(right)}"


def _comparisons(expr: Expr, relation: str) -> list[str]:
    """One inequality as people write it. That may take several."""
    sign, factors = sign_factors(expr)
    squares = _squares(expr)
    if relation == ">=":
        is_simple = len(factors) == 1 and not squares and not sp.fraction(expr)[1].is_Add
        return [_comparison(sign * factors[0] if is_simple else expr, "≥")]
    nonzero = [_comparison(x, "≠") for square in squares for x in sign_factors(square)[1]]
    return nonzero + ([_comparison(sp.Mul(sign, *factors), ">")] if factors else [])


def _can_be_negative(expr: Expr) -> bool:
    try:
        return not is_never_negative(expr) and can_be_positive([-expr])
    except UndecidableError:
        return True


def _readable(where: dict[Expr, str]) -> tuple[str, ...]:
    """The inequalities as people write them. a ≥ 0 and a ≠ 0 together are a > 0."""
    needed = [pair for pair in where.items() if pair[1] == ">" or _can_be_negative(pair[0])]
    texts = [text for pair in needed for text in _comparisons(*pair)]
    to_unequal, to_strict = str.maketrans("<≤>≥", "≠≠≠≠"), str.maketrans("≤≥", "<>")
    texts = [x.translate(to_strict) if x.translate(to_unequal) in texts else x for x in texts]
    implied = {text.translate(to_unequal) for text in texts if "≠" not in text}
    return tuple(text for text in dict.fromkeys(texts) if text not in implied)


def admissible_range(rates: Sequence[Expr]) -> tuple[str, ...]:
    """The inequalities that keep the rates real and non-negative, unless the ranges do that."""
    return _readable(dict.fromkeys((*radicands(*rates), *rates), ">="))


def _inequalities(exprs: Sequence[Expr], relation: str) -> dict[Expr, str]:
    """Those that say something. One on a root, a logarithm or an exponential is made plain."""
    found = {}
    for expr in exprs:
        expr = expr.base if expr.is_Pow and expr.exp == sp.S.Half else expr
        if known_sign(expr) is not None or is_zero(expr):
            continue
        if expr.is_Symbol and expr.is_nonnegative and relation == ">=":
            continue
        if expr.has(sp.exp, sp.log) and not _squares(expr):
            sign, factors = sign_factors(expr)
            expr = sign * factors[0] if len(factors) == 1 else expr
        found[tidy(expr)] = relation
    return found


def _where(branch: Branch) -> dict[Expr, str]:
    return _inequalities(branch.non_negative, ">=") | _inequalities(branch.positive, ">")


def describe(
    branch: Branch, families: tuple[FamilyId, ...], vacuum: State, defect: State | None = None
) -> tuple[Condition, dict[Expr, str]]:
    """The condition, and its inequalities as expressions."""
    solved = sorted((symbol.name, tidy(value)) for symbol, value in branch.solved)
    decimals = tuple(
        (name, rounded_text(value, _DECIMAL_DIGITS))
        for name, value in solved
        if not value.free_symbols and not value.is_Rational
    )
    equations = tuple(f"{name} = {plain(value)}" for name, value in solved)
    return Condition(equations, (), families, vacuum, decimals, defect), _where(branch)


def joined(described: Sequence[tuple[Condition, dict[Expr, str]]]) -> tuple[Condition, ...]:
    """The conditions, with two that differ only in the sign of one expression as one."""
    kept: list[tuple[Condition, dict[Expr, str]]] = []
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
            readable_where=_readable(where),
        )
        for condition, where in kept
    )


def _union(first: dict[Expr, str], second: dict[Expr, str]) -> dict[Expr, str] | None:
    """One set of inequalities for the points that meet either, if that is easy."""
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
