"""A branch of values as the equations and inequalities of a report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import sympy as sp
from sympy import Expr

from ...exact.symbolic.forms import tidy
from ...exact.symbolic.inequalities import sign_factors
from ...exact.symbolic.printing import plain
from ...exact.symbolic.signs import known_sign
from ...exact.symbolic.zeros import is_zero
from ...exact.values import rounded_text
from ..families import FamilyId
from ..rates import State
from ..results import Condition
from .branches import Branch

_DECIMAL_DIGITS = 10


def _inequalities(exprs: Sequence[Expr], relation: str) -> dict[Expr, str]:
    """Those that say something. One on a root, a logarithm or an exponential is made plain."""
    found = {}
    for expr in exprs:
        expr = expr.base if expr.is_Pow and expr.exp == sp.S.Half else expr
        if known_sign(expr) is not None or is_zero(expr):
            continue
        if expr.is_Symbol and expr.is_nonnegative and relation == ">=":
            continue
        if expr.has(sp.exp, sp.log) and not (expr.is_Pow and expr.exp == 2):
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
    """The conditions, with two that lie on either side of a kink of abs, min or max as one."""
    kept: list[tuple[Condition, dict[Expr, str]]] = []
    for condition, where in described:
        for other in [pair for pair in kept if pair[0] == condition]:
            differing = set(where.items()) ^ set(other[1].items())
            is_split = len(differing) == 2 and {relation for _, relation in differing} == {
                ">",
                ">=",
            }
            if not differing or (is_split and is_zero(sp.Add(*(e for e, _ in differing)))):
                kept.remove(other)
                where = {
                    e: relation for e, relation in where.items() if (e, relation) not in differing
                }
        kept.append((condition, where))
    return tuple(
        replace(condition, where=tuple(f"{plain(e)} {relation} 0" for e, relation in where.items()))
        for condition, where in kept
    )
