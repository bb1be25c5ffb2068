"""The single-defect models, in which only one block of the Yang-Baxter equation holds.

Such a model is solvable in the sectors with a single particle of one species, the defect. The
defect hops alike past both other states. If it is B, the rates obey

    g_BA = g_B0,    g_AB = g_0B,    g_A0 g_0A = g_B0 g_0B.

Like the table of families, these equations only propose rates, and the Yang-Baxter test decides.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..exact.kinds import Comparable, Scalar, Value
from ..exact.values import comparable, quotient
from .criterion import run_criterion, verdict_of
from .rates import RateTuple, State, relabel
from .results import NearDefect
from .rounding import beyond_rounding, distance, written_length

# For each state, the naming that exchanges it with B. Each is its own inverse.
AS_DEFECT: dict[State, str] = {"B": "0AB", "A": "0BA", "0": "BA0"}


def defect_equations(rates: Sequence[Scalar], defect: State) -> list[Scalar]:
    """Return the expressions that vanish where this state can be the defect."""
    g = relabel(rates, AS_DEFECT[defect])
    return [g.g_BA - g.g_B0, g.g_AB - g.g_0B, g.g_A0 * g.g_0A - g.g_B0 * g.g_0B]


def near_defect(rates: RateTuple[Value], g: Sequence[Comparable]) -> NearDefect | None:
    """Return a single-defect model that the rates miss by no more than rounding would explain.

    `g` is the same rates as numbers from `comparable`.
    """
    if not all(g):
        return None
    for defect, naming in AS_DEFECT.items():
        g_A0, g_0A, g_B0, g_0B, g_AB, g_BA = relabel(g, naming)
        hops_alike = _is_close(g_B0, g_BA) and _is_close(g_0B, g_AB)
        if not (hops_alike and _is_close(g_A0 * g_0A, g_B0 * g_0B)):
            continue
        points = (relabel(point, naming) for point in _candidates(relabel(rates, naming)))
        for point in sorted(points, key=lambda point: sum(map(written_length, point))):
            verdict = verdict_of(run_criterion(comparable(point)[0]), degenerate=False)
            if verdict == "single-defect" and not beyond_rounding(rates, point):
                return NearDefect(defect, distance(rates, point), point)
    return None


def _is_close(a: Comparable, b: Comparable) -> bool:
    """Return whether b is within 4 % of a, which is what rounding each of them can explain."""
    return 25 * abs(a - b) < a


def _candidates(g: RateTuple[Value]) -> list[RateTuple[Value]]:
    """Return four models near `g` that have B as the defect.

    Of two rates that must be equal, the one that is shorter to write is kept. That leaves the four
    rates in g_A0 g_0A = g_B0 g_0B, and the equation is solved for each of them in turn.
    """
    a_right, a_left = g.g_A0, g.g_0A
    b_right = min(g.g_B0, g.g_BA, key=written_length)
    b_left = min(g.g_0B, g.g_AB, key=written_length)
    solutions = [
        (_divide(b_right * b_left, a_left), a_left, b_right, b_left),
        (a_right, _divide(b_right * b_left, a_right), b_right, b_left),
        (a_right, a_left, _divide(a_right * a_left, b_left), b_left),
        (a_right, a_left, b_right, _divide(a_right * a_left, b_right)),
    ]
    return [RateTuple(g_A0, g_0A, g_B0, g_0B, g_0B, g_B0) for g_A0, g_0A, g_B0, g_0B in solutions]


def _divide(top: Value, bottom: Value) -> Value:
    """Return top / bottom in its simplest form."""
    (above, below), _ = comparable([top, bottom])
    return quotient(above, below)
