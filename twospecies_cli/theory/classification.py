"""From rates to a Classification."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext

from .. import limits
from ..budget import cpu_budget
from .criterion import run_criterion, verdict_of
from .nearest import NEAR_MISS, near_miss, nearest
from .numbers import all_rational, comparable, free_symbols
from .rates import RateTuple, degeneracy
from .results import Classification


def work_limit(rates: RateTuple) -> AbstractContextManager[None]:
    """The budget for one rate set. The limit on digits already bounds rational ones."""
    if all_rational(rates):
        return nullcontext()
    return cpu_budget(limits.CLASSIFYING_SECONDS, "classifying these rates")


def classify(rates: RateTuple) -> Classification:
    """Run the criterion on exact, non-negative rates."""
    with work_limit(rates):
        g, unit = comparable(rates)
        labellings = run_criterion(g)
        stuck = degeneracy(g)
        verdict = verdict_of(labellings, stuck is not None)
        if symbols := free_symbols(rates):
            from .symbolic.conditions import integrable_branches

            conditions = integrable_branches(rates, labellings)
            if conditions and verdict != "integrable":
                verdict = "conditional"
            names = tuple(map(str, symbols))
            return Classification(rates, verdict, labellings, stuck, None, None, names, conditions)
        closest = None if verdict == "integrable" else nearest(g, unit)
        far = closest and type(g[0]) is int and closest.distance > NEAR_MISS
        return Classification(
            rates, verdict, labellings, stuck, closest, None if far else near_miss(rates)
        )
