"""The values of the free symbols at which a model is integrable."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...errors import TspError
from ...exact.kinds import Value
from ...exact.symbolic.exact_real import ExactReal
from ...exact.symbolic.forms import sympy_value, tidy
from ...exact.symbolic.inequalities import known_sign
from ...exact.symbolic.printing import plain
from ...exact.symbolic.zeros import is_zero
from ...exact.values import comparable, free_symbols
from ..criterion import run_criterion, verdict_of
from ..families import Plane, all_planes
from ..rates import RateTuple, degeneracy
from ..results import Classification, Condition, Labelling
from .solving import Branch, solve


class _Found(NamedTuple):
    branch: Branch
    plane: Plane


def classify_symbols(rates: RateTuple[Value]) -> Classification:
    """The verdict for general values of the free symbols, and the special values."""
    g, _ = comparable(rates)
    labellings = run_criterion(g)
    stuck = degeneracy(g)
    verdict = verdict_of(labellings, stuck is not None)
    conditions = integrable_branches(rates, labellings)
    if conditions and verdict != "integrable":
        verdict = "conditional"
    names = tuple(map(str, free_symbols(rates)))
    return Classification(rates, verdict, labellings, stuck, None, None, names, conditions)


def integrable_branches(
    rates: RateTuple[Value], generic: Sequence[Labelling]
) -> tuple[Condition, ...]:
    """The largest sets of admissible values that put the model on a family it is not always on.

    The family table, which is complete, proposes the branches. Each must then pass the YBE.
    """
    whole = Branch(tuple(map(sympy_value, rates)))
    if next(solve(whole), None) is None:
        raise TspError("no positive values of the free symbols make all six rates non-negative")
    found: list[_Found] = []
    for plane in all_planes():
        equations = plane.equations(whole.rates)
        if all(map(is_zero, equations)):
            continue
        for branch in solve(whole.requiring(*equations)):
            new = _Found(branch, plane)
            if degeneracy(_exact(branch)) or any(_contains(old, new) for old in found):
                continue
            found = [old for old in found if not _contains(new, old)] + [new]
    conditions = (_condition(item.branch, generic) for item in found)
    return tuple(condition for condition in conditions if condition)


def _exact(branch: Branch) -> list[ExactReal]:
    return [ExactReal(rate) for rate in branch.rates]


def _contains(outer: _Found, inner: _Found) -> bool:
    if not all(map(is_zero, outer.plane.equations(inner.branch.rates))):
        return False
    values = dict(inner.branch.solved)
    return all(
        is_zero(sp.numer(sp.together(symbol - value)).xreplace(values))
        for symbol, value in outer.branch.solved
    )


def _condition(branch: Branch, generic: Sequence[Labelling]) -> Condition | None:
    labellings = run_criterion(_exact(branch))
    if verdict_of(labellings, degenerate=False) != "integrable":
        return None
    for special, general in zip(labellings, generic, strict=True):
        if gained := tuple(f for f in special.families if f not in general.families):
            solved = sorted(branch.solved, key=lambda pair: str(pair[0]))
            equations = tuple(f"{symbol} = {plain(tidy(value))}" for symbol, value in solved)
            bounds = _bounds(branch.non_negative, ">=") | _bounds(branch.positive, ">")
            where = tuple(f"{plain(expr)} {relation} 0" for expr, relation in bounds.items())
            return Condition(equations, where, gained, special.vacuum)
    return None


def _bounds(exprs: Sequence[Expr], relation: str) -> dict[Expr, str]:
    """The inequalities that say something; one on a root is one on its radicand."""
    bare = (e.base if e.is_Pow and e.exp == sp.S.Half else e for e in exprs)
    return {tidy(e): relation for e in bare if known_sign(e) is None and not is_zero(e)}
