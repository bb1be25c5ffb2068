"""The paper's test for one choice of vacuum, and the verdict from all three."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, cast

from ..exact.kinds import Comparable
from ..exact.values import quotient
from .cases import Case, broken_condition, case_of, gauge
from .families import FamilyId, families_of
from .rates import WITH_VACUUM, RateTuple, State, relabel
from .results import Labelling, Verdict, Witness
from .scattering import Scattering
from .ybe import BLOCKS, Block, Failure, entry_name, find_failure, oriented

if TYPE_CHECKING:
    from ..exact.symbolic.exact_real import ExactReal


def run_criterion(g: Sequence[Comparable]) -> tuple[Labelling, ...]:
    """The test with 0, A and B as the vacuum, for scalars from `comparable`."""
    return tuple([_test(relabel(g, names), vacuum) for vacuum, names in WITH_VACUUM.items()])


def holding_blocks(g: Sequence[Comparable], vacuum: State) -> int:
    """How many of the two blocks hold with this vacuum."""
    return len(_test(relabel(g, WITH_VACUUM[vacuum]), vacuum).blocks)


def verdict_of(labellings: Sequence[Labelling], degenerate: bool) -> Verdict:
    """The first verdict that applies."""
    if degenerate:
        return "degenerate"
    holding = max([len(labelling.blocks) for labelling in labellings])
    return "integrable" if holding == 2 else "single-defect" if holding else "criterion-fails"


def _test(g: RateTuple[Comparable], vacuum: State) -> Labelling:
    case = case_of(g)
    families = families_of(g)
    if broken := broken_condition(g, case):
        return _without_s_matrix(vacuum, case, families, *broken)
    model = Scattering(g, case, *gauge(g, case))
    failures = {block: _failure(oriented(model, block)) for block in BLOCKS}
    holding = tuple([block for block, failure in failures.items() if failure is None])
    witness = next(
        (_witness(model, b, failure) for b, failure in failures.items() if failure), None
    )
    ratio = quotient(model.alpha, model.beta) if case == "I" else None
    return Labelling(
        vacuum, case, "fails" if witness else "holds", families, witness, holding, ratio
    )


@cache
def _without_s_matrix(
    vacuum: State, case: Case, families: tuple[FamilyId, ...], condition: str, reason: str
) -> Labelling:
    witness = Witness("excluded" if case == "excluded" else "dispersion", reason, condition)
    return Labelling(vacuum, case, "not-applicable", families, witness)


def _failure(model: Scattering[Comparable]) -> Failure | None:
    if type(model.rates.g_A0) is int:
        return find_failure(cast("Scattering[int]", model))
    from . import ybe_symbolic

    return ybe_symbolic.find_failure(cast("Scattering[ExactReal]", model))


def _witness(model: Scattering[Comparable], block: Block, failure: Failure) -> Witness:
    return Witness(
        "residual",
        f"the two sides of the YBE differ in the {block} block",
        block=block,
        entry=entry_name(block, failure.entry),
        momenta=failure.point,
        alpha=quotient(model.alpha),
        beta=quotient(model.beta),
        residual=failure.residual,
    )
