"""Starting configurations that lie far apart, so that runs agree only once they have settled."""

from __future__ import annotations

from collections.abc import Mapping

from ..lattice.sectors import AnySector

SHUFFLED = "shuffled"


def far_apart(sector: AnySector, states: str) -> list[tuple[str, bool]]:
    """Return three words in these `states`, each with whether its sites are to be shuffled.

    Where the ends allow it, the words are the lattice full of each state in turn. Otherwise they
    are blocks in opposite orders, and a random configuration.
    """
    fixed = {state: bound[0] for state, bound in sector.bounds.items() if len(bound) == 1}
    free = [state for state in states if state not in fixed]
    room = sector.length - sum(fixed.values())
    if len(free) == 3:
        return [(_word({state: room}, free), False) for state in free]
    if len(free) == 2:
        first, second = free
        mixed = {first: room // 2, second: room - room // 2}
        return [
            (_word(fixed | mixed, "AB0"), True),
            (_word(fixed | {first: room}, [*fixed, first]), False),
            (_word(fixed | {second: room}, [second, *fixed]), False),
        ]
    counts = fixed | dict.fromkeys(free, room)
    forwards, backwards = _word(counts, "AB0"), _word(counts, "0BA" if sector.is_open else "BA0")
    return [(forwards, True), (forwards, False), (backwards, False)]


def _word(counts: Mapping[str, int], order: str | list[str]) -> str:
    return ",".join(f"{state}^{counts[state]}" for state in order if counts.get(state))
