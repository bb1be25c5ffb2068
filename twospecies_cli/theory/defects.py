"""Single-defect models: one species hops alike past the other two states, which obey one rule.

With B as the defect, g_BA = g_B0, g_AB = g_0B and g_A0 g_0A = g_B0 g_0B. Like the table of
families, this only proposes rates, and the Yang-Baxter test decides.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..exact.kinds import Comparable, Scalar, Value
from ..exact.values import comparable, quotient
from .criterion import run_criterion, verdict_of
from .rates import RateTuple, State, relabel
from .results import NearDefect
from .rounding import beyond_rounding, clutter, distance

# For each state, the naming that exchanges it with B. Each is its own inverse.
AS_DEFECT: dict[State, str] = {"B": "0AB", "A": "0BA", "0": "BA0"}
_CLOSE = 25  # rates that differ by more than one part in this many are not worth a closer look


def defect_equations(rates: Sequence[Scalar], defect: State) -> list[Scalar]:
    """The expressions that vanish where this state can be the defect."""
    g = relabel(rates, AS_DEFECT[defect])
    return [g.g_BA - g.g_B0, g.g_AB - g.g_0B, g.g_A0 * g.g_0A - g.g_B0 * g.g_0B]


def _is_close(a: Comparable, b: Comparable) -> bool:
    return _CLOSE * abs(a - b) < a


def _quotient(top: Value, bottom: Value) -> Value:
    (above, below), _ = comparable([top, bottom])
    return quotient(above, below)


def _candidates(g: RateTuple[Value]) -> list[RateTuple[Value]]:
    """With B as the defect, the four ways to meet the rule by changing one parameter."""
    right, left = min(g.g_B0, g.g_BA, key=clutter), min(g.g_0B, g.g_AB, key=clutter)
    forth, back = g.g_A0, g.g_0A
    parameters = [
        (_quotient(right * left, back), back, right, left),
        (forth, _quotient(right * left, forth), right, left),
        (forth, back, _quotient(forth * back, left), left),
        (forth, back, right, _quotient(forth * back, right)),
    ]
    return [RateTuple(a0, oa, b0, ob, ob, b0) for a0, oa, b0, ob in parameters]


def near_defect(rates: RateTuple[Value], g: Sequence[Comparable]) -> NearDefect | None:
    """A single-defect model that rounding could have missed. `g` is from `comparable`."""
    if not all(g):
        return None
    for defect, naming in AS_DEFECT.items():
        own = relabel(g, naming)
        if not (_is_close(own.g_B0, own.g_BA) and _is_close(own.g_0B, own.g_AB)):
            continue
        if not _is_close(own.g_A0 * own.g_0A, own.g_B0 * own.g_0B):
            continue
        points = (relabel(point, naming) for point in _candidates(relabel(rates, naming)))
        for point in sorted(points, key=lambda point: sum(map(clutter, point))):
            verdict = verdict_of(run_criterion(comparable(point)[0]), degenerate=False)
            if verdict == "single-defect" and not beyond_rounding(rates, point):
                return NearDefect(defect, distance(rates, point), point)
    return None
