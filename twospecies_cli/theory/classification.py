"""From rates to a Classification."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext

from .. import limits
from ..budget import cpu_budget
from ..exact.kinds import Value
from ..exact.rational import all_rational
from ..exact.values import comparable, free_symbols
from .criterion import run_criterion, verdict_of
from .defects import near_defect
from .nearest import nearest
from .rates import RateTuple, degeneracy
from .results import Classification
from .rounding import is_far, near_miss


def work_limit(rates: RateTuple[Value]) -> AbstractContextManager[None]:
    """The budget for one rate set. The limit on digits already bounds rational ones."""
    if all_rational(rates):
        return nullcontext()
    return cpu_budget(limits.CLASSIFYING_SECONDS, "classifying these rates")


def classify(rates: RateTuple[Value]) -> Classification:
    """Run the criterion on exact, non-negative rates."""
    if all_rational(tuple(rates)):
        return _classify_numbers(rates)
    if free_symbols(rates):
        from .conditions.special_values import classify_symbols

        return classify_symbols(rates)
    with work_limit(rates):
        return _classify_numbers(rates)


def _classify_numbers(rates: RateTuple[Value]) -> Classification:
    g, unit = comparable(rates)
    labellings = run_criterion(g)
    stuck = degeneracy(g)
    verdict = verdict_of(labellings, stuck is not None)
    closest = None if verdict == "integrable" else nearest(g, unit)
    missed = None if closest and is_far(closest) else near_miss(rates)
    defect = near_defect(rates, g) if verdict == "criterion-fails" and not missed else None
    return Classification(
        rates, verdict, labellings, stuck, closest, missed, defect_near_miss=defect
    )
