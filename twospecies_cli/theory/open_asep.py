"""The textbook open ASEP, in which only two of the three states take part.

Two states T and B exchange in the bulk, TB → BT at the rate p and BT → TB at the rate q, and each
end turns T into B and B into T at any rates. The third state M neither moves nor enters. As a
model of two species this is degenerate, but the chain without M is integrable at all these rates.

To see that, let M move as the middle state of a ranked ASEP with g = p and h = q. The chain without
M does not notice, and both ends are now of class 1. Neither the R-matrix nor the K-matrices of that
model change the number of M, so their blocks without M solve the Yang-Baxter equation and the
reflection equation by themselves. tests/open_chains/test_open_asep.py proves this by expansion,
with all six rates as symbols.
"""

from __future__ import annotations

from ..exact.kinds import Value
from ..exact.values import comparable
from .ends import changing_moves
from .model import Model
from .rates import PAIRS, STATES, RateTuple


def open_asep(model: Model[Value]) -> str | None:
    """Return the two states of an open ASEP, such as "A0", or None for any other model."""
    if model.ends is None:
        return None
    hops = [pair for pair, rate in zip(PAIRS, comparable(model.bulk)[0], strict=True) if rate]
    involved = set("".join([*hops, *changing_moves(model.ends)]))
    if not hops or len(involved) != 2:
        return None
    return "".join(state for state in "AB0" if state in involved)


def third_state(states: str) -> str:
    """Return the state that takes no part in the open ASEP of these two `states`."""
    return next(state for state in STATES if state not in states)


def as_ranked_asep(model: Model[Value], states: str) -> Model[Value]:
    """Return the ranked ASEP whose sector without the middle state is this open ASEP."""
    top, bottom = states[0], states[1]
    ranking = top + third_state(states) + bottom
    p, q = (model.bulk[PAIRS.index(pair)] for pair in (top + bottom, bottom + top))
    rates = (p if ranking.index(pair[0]) < ranking.index(pair[1]) else q for pair in PAIRS)
    return Model(RateTuple(*rates), model.ends)
