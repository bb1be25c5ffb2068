"""The paper's test for integrability, and the verdict that follows from it.

The test has three steps: find the case and check the dispersions (cases.py), build the matrix Σ
(scattering.py), and put it into the Yang-Baxter equation (ybe.py). It treats the state 0 as the
vacuum. Integrability does not depend on the names of the states, so the test is run three times,
with 0, A and B as the vacuum. Each run gives a `Labelling`.

Rates `g` are numbers from `comparable`: integers if the rates are rational, and else ExactReals.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from operator import itemgetter
from typing import TYPE_CHECKING, cast

from ..exact.kinds import Comparable
from ..exact.values import quotient
from .cases import Case, broken_condition, case_of, gauge
from .families import FamilyId, families_of
from .rates import WITH_VACUUM, RateTuple, State, relabel
from .results import Labelling, Verdict, Witness, YbeOutcome
from .scattering import Scattering
from .ybe import BLOCKS, Block, Failure, entry_name, find_failure, oriented

if TYPE_CHECKING:
    from ..exact.symbolic.exact_real import ExactReal

# For each vacuum, a function that puts the rates in the order of that labelling. It returns a
# plain tuple, which is quicker to make than a RateTuple, and most labellings need no more.
_RELABEL = {vacuum: itemgetter(*relabel(range(6), names)) for vacuum, names in WITH_VACUUM.items()}


def run_criterion(g: Sequence[Comparable]) -> tuple[Labelling, ...]:
    """Run the test with 0, with A and with B as the vacuum."""
    return _test(g, "0"), _test(g, "A"), _test(g, "B")


def holding_blocks(g: Sequence[Comparable], vacuum: State) -> int:
    """Return how many of the two blocks of the Yang-Baxter equation hold with this vacuum."""
    return len(_test(g, vacuum).blocks)


def verdict_of(labellings: Sequence[Labelling], degenerate: bool) -> Verdict:
    """Return the verdict. Unless the model is degenerate, its best labelling decides."""
    if degenerate:
        return "degenerate"
    holding = max([len(labelling.blocks) for labelling in labellings])
    return "integrable" if holding == 2 else "single-defect" if holding else "criterion-fails"


def _test(given: Sequence[Comparable], vacuum: State) -> Labelling:
    """Run the test with one vacuum. The families are only recorded, and decide nothing."""
    g = _RELABEL[vacuum](given)
    case, families = case_of(g), families_of(g)
    if broken := broken_condition(g, case):
        return _without_s_matrix(vacuum, case, families, broken)

    rates = RateTuple(*g)
    model = Scattering(rates, case, *gauge(rates, case))
    holding: tuple[Block, ...] = ()
    witness = None
    for block in BLOCKS:
        if (failure := _find_failure(oriented(model, block))) is None:
            holding += (block,)
        elif witness is None:
            witness = _witness(model, block, failure)
    outcome: YbeOutcome = "fails" if witness else "holds"
    ratio = quotient(model.alpha, model.beta) if case == "I" else None
    return Labelling(vacuum, case, outcome, families, witness, holding, ratio)


@cache
def _without_s_matrix(
    vacuum: State, case: Case, families: tuple[FamilyId, ...], broken: tuple[str, str]
) -> Labelling:
    """Return the result of a test that ends at its first step. There are only a few such."""
    condition, reason = broken
    witness = Witness("excluded" if case == "excluded" else "dispersion", reason, condition)
    return Labelling(vacuum, case, "not-applicable", families, witness)


def _find_failure(model: Scattering[Comparable]) -> Failure | None:
    """Decide the AAB block: in integers if the rates are rational, and otherwise with sympy."""
    if type(model.rates.g_A0) is int:
        return find_failure(cast("Scattering[int]", model))
    from . import ybe_symbolic

    return ybe_symbolic.find_failure(cast("Scattering[ExactReal]", model))


def _witness(model: Scattering[Comparable], block: Block, failure: Failure) -> Witness:
    """Return all that a reader needs to compute the nonzero residual again."""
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
