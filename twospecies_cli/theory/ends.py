"""The two ends of an open chain, where the last site changes its state at rates of its own."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Generic, Literal, TypeAlias

from ..compat import NamedTuple
from ..exact.kinds import Scalar
from .rates import PAIRS, STATES, Entry, RateTuple

Side: TypeAlias = Literal["left", "right"]
SIDES: tuple[Side, Side] = ("left", "right")
END_MOVES = tuple(f"{old}->{new}" for old, new in map(tuple, PAIRS))
END_NAMES = tuple(f"{side} {move}" for side in SIDES for move in END_MOVES)


class Ends(NamedTuple, Generic[Entry]):
    """The rates at each end. Here g_XY is the rate of X → Y, so that `relabel` serves them too."""

    left: RateTuple[Entry]
    right: RateTuple[Entry]


def end_generator(rates: Sequence[Scalar]) -> dict[tuple[str, str], Scalar]:
    """Return an end's generator B, in which B[Y, X] is the rate of X → Y and columns add to 0."""
    entries: dict[tuple[str, str], Scalar] = {}
    for pair, rate in zip(PAIRS, rates, strict=True):
        if rate:
            old, new = pair[0], pair[1]
            entries[new, old] = rate
            entries[old, old] = -rate + entries.get((old, old), 0)
    return entries


def changing_moves(ends: Ends[Entry]) -> list[str]:
    """Return the pairs XY for which some end turns X into Y."""
    return [pair for pair, *rates in zip(PAIRS, *ends, strict=True) if any(rates)]


def conserved_states(ends: Ends[Entry]) -> str:
    """Return the states whose number neither end changes."""
    touched = "".join(changing_moves(ends))
    return "".join(state for state in STATES if state not in touched)


def conserved_numbers(ends: Ends[Entry]) -> tuple[str, ...]:
    """Return the numbers of particles that both ends conserve, such as N_B or N_A + N_B."""
    states = conserved_states(ends)
    return ("N_A + N_B",) if states == "0" else tuple(f"N_{z}" for z in states if z != "0")
