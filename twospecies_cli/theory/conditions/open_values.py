"""The verdict on an open chain with free symbols, and the values at which its ends pass.

The four classes propose the values for a ranked ASEP, where they are complete, and otherwise the
order u³ of the reflection equation does. Each set of values must then pass the whole equation,
and one that does not is searched again.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import sympy as sp

from ... import limits
from ...budget import cpu_budget
from ...errors import TspError, UndecidableError
from ...exact.kinds import Value
from ...exact.symbolic.forms import plain_value, symbols_in, sympy_value
from ...exact.symbolic.signs import known_sign
from ...exact.symbolic.zeros import is_zero
from ...exact.values import comparable
from ..ends import SIDES, Ends, Side
from ..families import families_of, first_match
from ..model import Model
from ..rates import WITH_VACUUM, assumptions_of, degeneracy, relabel
from ..reflection.boundary import examine_boundary
from ..reflection.classes import CLASSES, class_equations, drive, shape_for
from ..reflection.rmatrix import Shape
from ..reflection.symbolic import SymbolicChain
from ..results import Boundary, Classification, Condition, End
from .branches import Branch
from .covering import is_covered, without_covered
from .describing import admissible_range, describe, joined
from .solving import solve
from .special_values import admissible_parts, with_integrable_bulk


def classify_open_symbols(bulk: Classification, ends: Ends[Value]) -> Classification:
    """`bulk` is the verdict on the ring."""
    rates = Model(bulk.rates, ends).rates
    with cpu_budget(limits.ENDS_SECONDS, "deciding the ends"):
        parts = admissible_parts(rates)
        result = replace(
            bulk,
            symbols=tuple(assumptions_of(rates)),
            admissible=admissible_range(list(map(sympy_value, rates))),
            boundary=Boundary(End(ends.left), End(ends.right), bulk.verdict),
        )
        if bulk.verdict not in ("integrable", "conditional"):
            return result
        # What the search on the ring has found is not true of the open chain.
        result = replace(
            result, conditions=(), defect_conditions=(), conditions_outside=(), unfinished=()
        )
        if bulk.verdict == "integrable":
            found = [_general_boundary(part, ends) for part in parts]
            result = replace(result, boundary=min(found, key=lambda x: bool(x.holds)))
            if all(x.holds and not _poles(x.s) for x in found):
                return result
    return _with_special_values(result, parts)


def _general_boundary(part: Branch, ends: Ends[Value]) -> Boundary:
    found = examine_boundary(Model.from_rates(list(map(plain_value, next(solve(part)).rates))))
    left, right = found.left._replace(rates=ends.left), found.right._replace(rates=ends.right)
    return found._replace(left=left, right=right)


def _poles(s: Value | None) -> list[sp.Expr]:
    """Where s is infinite, what holds at general values may fail."""
    below = sp.fraction(sp.together(sympy_value(s or 0)))[1]
    return [] if known_sign(below) else [below]


def _with_special_values(result: Classification, parts: list[Branch]) -> Classification:
    found: list[Branch] = []
    gaps: list[TspError] = []
    try:
        with cpu_budget(limits.ENDS_SECONDS, "this search"):
            for branch in (x for part in parts for x in with_integrable_bulk(part)):
                for passing in _passing(branch, found, gaps):
                    found.append(passing)  # one by one, so that running out of time loses none
    except TspError as problem:
        gaps.append(problem)
    with cpu_budget(limits.ENDS_SECONDS, "describing the special values"):
        conditions = joined(list(map(_described, without_covered(found))))
    is_everywhere = any(not x.equations and not x.where for x in conditions)
    return replace(
        result,
        verdict="integrable"
        if is_everywhere
        else "conditional"
        if conditions
        else "boundary-fails",
        conditions=() if is_everywhere else conditions,
        unfinished=("conditions",) if gaps else (),
    )


def _passing(branch: Branch, known: list[Branch], gaps: list[TspError]) -> Iterator[Branch]:
    """The parts of a solved branch where both ends pass, but for those that are known."""
    bulk = list(map(plain_value, branch.rates[:6]))
    if degeneracy(comparable(bulk)[0]) or is_covered(branch, known):
        return
    try:
        shape = shape_for(bulk)
        chain = SymbolicChain(Model.from_rates(branch.rates), shape)
        failing = [side for side, test in zip(SIDES, chain.tests, strict=True) if test.conflict]
        systems = _classes(branch, shape, failing[0]) if failing else []
        if systems := systems or list(filter(None, [chain.necessary_conditions()])):
            cases = [case for system in systems for case in solve(branch.requiring(*system))]
        elif (s := chain.decision().s) is not None:
            cases = [case for pole in _poles(s) for case in solve(branch.requiring(pole))]
            is_regular = not cases or all(_passes(case) for case in cases)
            yield branch if is_regular else branch.where_positive(_poles(s)[0] ** 2)
        else:
            cases = []
        free = len(symbols_in(*branch.rates))
        if any(len(symbols_in(*case.rates)) >= free for case in cases):
            raise UndecidableError("the conditions on the ends do not narrow the values down")
    except UndecidableError as problem:
        gaps.append(problem)
        return
    for case in cases:
        yield from _passing(case, known, gaps)


def _classes(branch: Branch, shape: Shape, side: Side) -> list[list[sp.Expr]]:
    """For a ranked ASEP with g ≠ h, the systems of which a passing end must solve one."""
    model = Model.from_rates(branch.rates)
    assert model.ends
    bulk, ends = model.bulk, model.ends
    d = drive(bulk, shape, side) if shape.ranking else sp.S.Zero
    g, h, *_ = (bulk[i] for i in shape.rates)
    if shape.ranking is None or any(map(is_zero, (g, h, d))):
        return []
    end = ends[SIDES.index(side)]
    return [[d], [g], [h], *(class_equations(x, end, d, shape.ranking) for x in CLASSES.values())]


def _passes(branch: Branch) -> bool:
    model = Model.from_rates(list(map(plain_value, branch.rates)))
    return bool(degeneracy(comparable(model.bulk)[0]) or examine_boundary(model).holds)


def _described(branch: Branch) -> tuple[Condition, dict[sp.Expr, str]]:
    g, _ = comparable(list(map(plain_value, branch.rates[:6])))
    match = first_match(g)
    assert match is not None
    return describe(branch, families_of(relabel(g, WITH_VACUUM[match[1]])), match[1])
