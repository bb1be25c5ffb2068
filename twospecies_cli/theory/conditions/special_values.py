"""The verdict for rates with free symbols, and the values at which the model is special.

The table of families, which is complete, proposes the values. Each must then pass the
Yang-Baxter test.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy import Expr

from ... import limits
from ...budget import cpu_budget
from ...errors import TspError, UndecidableError
from ...exact.kinds import Value
from ...exact.symbolic.exact_real import ExactReal
from ...exact.symbolic.forms import symbols_in, sympy_value
from ...exact.symbolic.signs import known_sign
from ...exact.symbolic.zeros import is_zero
from ..criterion import holding_blocks, run_criterion, verdict_of
from ..defects import AS_DEFECT, defect_equations
from ..families import all_planes, families_of, first_match
from ..rates import WITH_VACUUM, RateTuple, WrittenRates, assumptions_of, degeneracy, relabel
from ..results import Classification, Condition, Labelling, Search, Verdict, decisive, defect_of
from .branches import Branch, smooth_parts
from .covering import is_covered, without_covered
from .describing import admissible_range, describe, joined
from .solving import solve

_Equations = Callable[[Sequence[Expr]], list[Expr]]
"""For given rates, the expressions that vanish on one family or one kind of defect."""

_WEAKEST_FIRST: tuple[Verdict, ...] = (
    "criterion-fails",
    "single-defect",
    "degenerate",
    "integrable",
)
_PLANES: list[_Equations] = [plane.equations for plane in all_planes()]
_DEFECTS: list[_Equations] = [partial(defect_equations, defect=state) for state in AS_DEFECT]


def classify_symbols(rates: RateTuple[Value]) -> Classification:
    """The verdict and its conditions. The searches that it does not hang on cannot spoil it."""
    with cpu_budget(limits.CLASSIFYING_SECONDS, "classifying these rates"):
        parts = admissible_parts(rates)
        general, result = _general_verdict(rates, parts)
        special = partial(_special, parts, general, result.labellings)
        conditions = () if result.verdict == "integrable" else special(None)
    if result.verdict == "integrable":
        cases, is_finished = _side_search(special, limits.CLASSIFYING_SECONDS)
        return replace(result, conditions=cases, unfinished=() if is_finished else ("conditions",))
    seconds = limits.SEARCHING_SECONDS
    defects, are_all = _side_search(partial(_defects, parts, general, result.verdict), seconds)
    outside, is_all = _side_search(partial(_outside, rates, general, result.labellings), seconds)
    searches: dict[Search, bool] = {"defect_conditions": are_all, "conditions_outside": is_all}
    return replace(
        result,
        verdict="conditional" if conditions else result.verdict,
        conditions=conditions,
        defect_conditions=defects,
        conditions_outside=outside,
        unfinished=tuple(name for name, is_finished in searches.items() if not is_finished),
    )


def admissible_parts(rates: Sequence[Value]) -> list[Branch]:
    """The smooth parts of the symbols' ranges in which some values give admissible rates."""
    parts = [p for p in smooth_parts(list(map(sympy_value, rates))) if next(solve(p), None)]
    if not parts:
        ranges = "positive" if set(assumptions_of(rates).values()) == {"positive"} else "assumed"
        raise TspError(f"no {ranges} values of the free symbols make all the rates non-negative")
    return parts


def with_interior(parts: list[Branch]) -> list[Branch]:
    """The admissible parts that hold general values; all of them, if none has an interior."""
    return [part for part in parts if not next(solve(part)).solved] or parts


def with_integrable_bulk(part: Branch) -> list[Branch]:
    """The largest solved branches of a part on which the bulk is of some family."""
    if first_match(_exact(part)) and not degeneracy(_exact(part)):
        return list(solve(part))
    return _largest(part, part, _PLANES)


def _exact(branch: Branch) -> list[ExactReal]:
    """The rates of the bulk."""
    return [ExactReal(rate) for rate in branch.rates[:6]]


def _general_verdict(rates: RateTuple[Value], parts: list[Branch]) -> tuple[Branch, Classification]:
    """The test at general values, in the smooth part where it comes out weakest."""
    names = tuple(assumptions_of(rates))
    results = []
    for part in with_interior(parts):
        labellings, stuck = run_criterion(_exact(part)), degeneracy(_exact(part))
        verdict = verdict_of(labellings, stuck is not None)
        results.append((part, Classification(rates, verdict, labellings, stuck, symbols=names)))
    part, result = min(results, key=lambda pair: _WEAKEST_FIRST.index(pair[1].verdict))
    # More moves never make a model degenerate, so it is enough to look at those that never stop.
    always_moving = [int(all(known_sign(p.rates[i]) == 1 for p in parts)) for i in range(6)]
    may_degenerate = result.verdict != "degenerate" and degeneracy(always_moving) is not None
    admissible = admissible_range(list(map(sympy_value, rates)))
    return part, replace(result, may_degenerate=may_degenerate, admissible=admissible)


def _largest(
    part: Branch, general: Branch, systems: Sequence[_Equations], gaps: list[TspError] | None = None
) -> list[Branch]:
    """The largest branches on which a system holds that does not hold in general.

    A system that cannot be solved is an error, unless there is a list to note it in.
    """
    found: list[Branch] = []
    is_general_model = not degeneracy(_exact(general))
    for equations in systems:
        try:
            if is_general_model and all(map(is_zero, equations(general.rates))):
                continue
            for branch in solve(part.requiring(*equations(part.rates))):
                if not degeneracy(_exact(branch)) and not is_covered(branch, found):
                    found.append(branch)
        except UndecidableError as problem:
            if gaps is None:
                raise
            gaps.append(problem)
    return without_covered(found)


def _integrable(found: Sequence[Branch], general: Sequence[Labelling]) -> tuple[Condition, ...]:
    described = []
    for branch in found:
        g = _exact(branch)
        matches = {vacuum: families_of(relabel(g, names)) for vacuum, names in WITH_VACUUM.items()}
        likeliest_first = sorted(matches, key=lambda vacuum: not matches[vacuum])
        if not any(holding_blocks(g, vacuum) == 2 for vacuum in likeliest_first):
            raise UndecidableError("cannot decide the Yang-Baxter equation at some special values")
        for labelling in general:
            if gained := tuple(f for f in matches[labelling.vacuum] if f not in labelling.families):
                described.append(describe(branch, gained, labelling.vacuum))
                break
    return joined(described)


def _side_search(
    search: Callable[[list[TspError]], tuple[Condition, ...]], seconds: float
) -> tuple[tuple[Condition, ...], bool]:
    """What a search finds, and whether that is everything."""
    gaps: list[TspError] = []
    try:
        with cpu_budget(seconds, "this search"):
            return search(gaps), not gaps
    except TspError:
        return (), False


def _special(
    parts: list[Branch],
    general: Branch,
    labellings: Sequence[Labelling],
    gaps: list[TspError] | None,
) -> tuple[Condition, ...]:
    found = [x for part in parts for x in _largest(part, general, _PLANES, gaps)]
    return _integrable(found, labellings)


def _defects(
    parts: list[Branch], general: Branch, verdict: Verdict, gaps: list[TspError]
) -> tuple[Condition, ...]:
    described = []
    for part in parts if verdict == "criterion-fails" else ():
        for branch in _largest(part, general, _DEFECTS, gaps):
            g = _exact(branch)
            if not all(g) or first_match(g):
                continue  # it is integrable there
            labellings = run_criterion(g)
            if verdict_of(labellings, degenerate=False) == "single-defect":
                test = decisive(labellings)
                described.append(describe(branch, (), test.vacuum, defect_of(test)))
    return joined(described)


def _outside(
    rates: RateTuple[Value], general: Branch, labellings: Sequence[Labelling], gaps: list[TspError]
) -> tuple[Condition, ...]:
    """Search again with every symbol real, and keep what misses the assumed ranges altogether."""
    assumed = assumptions_of(rates)
    if set(assumed.values()) == {"real"}:
        return ()
    anywhere = rates.anywhere if isinstance(rates, WrittenRates) else None
    if anywhere is None:
        raise UndecidableError("the rates are not known outside the assumed ranges")
    found = [
        x
        for part in smooth_parts(list(map(sympy_value, anywhere)))
        for x in _largest(part, general, _PLANES, gaps)
        if not next(_within(x, rates), None)
    ]
    return _integrable(found, labellings)


def _within(branch: Branch, rates: RateTuple[Value]) -> Iterator[Branch]:
    """The part of the branch that lies in the ranges which these rates assume."""
    values = {symbol.name: symbol for symbol in symbols_in(*branch.bounds, *branch.positive)}
    values |= {symbol.name: value for symbol, value in branch.solved}
    for name, assumption in assumptions_of(rates).items():
        value = values.get(name, sp.Symbol(name, real=True))
        if assumption == "positive":
            branch = branch.where_positive(value)
        elif assumption == "nonnegative":
            branch = branch.where_non_negative(value)
    return solve(branch)
