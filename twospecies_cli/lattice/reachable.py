"""The part of an open chain's sector that matters, given which moves its ends make."""

from __future__ import annotations

from collections.abc import Sequence

from ..exact.kinds import Value
from ..theory.ends import changing_moves
from ..theory.model import Model
from ..theory.rates import PAIRS, STATES, reflect
from .sectors import AnySector, Sector
from .words import letters_in


def reachable_part(model: Model[Value], sector: AnySector, word: str) -> AnySector:
    """Return the sector without the particle numbers that this word can never lead to."""
    if model.ends is None or isinstance(sector, Sector):
        return sector
    counts = letters_in(word)
    moves, present = changing_moves(model.ends), set(counts)
    for _ in STATES:  # a state that an end creates may itself be turned into another
        present |= {move[1] for move in moves if move[0] in present}
    possible = "".join(move for move in moves if move[0] in present)
    removed, created = possible[::2], possible[1::2]
    bounds = {}
    for state in STATES:
        count = counts[state]
        most = sector.length if state in created else count
        bounds[state] = range(0 if state in removed else count, most + 1)
    return sector._replace(bounds=bounds)


def lasting_part(model: Model[Value], sector: AnySector) -> AnySector:
    """Return the sector without a state that is sure to drain away and that no end creates."""
    if model.ends is None or isinstance(sector, Sector):
        return sector
    bulk, ends = model.bulk, model.ends
    created = [move[1] for move in changing_moves(ends)]
    ways_out = (bulk, ends.right), (reflect(bulk), ends.left)
    for state in STATES:
        if state not in created and any(_drains(state, *way) for way in ways_out):
            return sector._replace(bounds=sector.bounds | {state: range(1)})
    return sector


def _drains(state: str, bulk: Sequence[Value], end: Sequence[Value]) -> bool:
    """Return whether the rightmost site in this state can always reach the right end and change."""
    passes, becomes = (dict(zip(PAIRS, rates, strict=True)) for rates in (bulk, end))
    first, second = (other for other in STATES if other != state)

    def gets_past(other: str, third: str) -> bool:
        """Return whether it overtakes `other`, or that goes ahead and turns into `third`."""
        makes_way = passes[other + third] and becomes[other + third] and passes[state + third]
        return bool(passes[state + other] or makes_way)

    can_leave = becomes[state + first] or becomes[state + second]
    return bool(can_leave) and gets_past(first, second) and gets_past(second, first)
