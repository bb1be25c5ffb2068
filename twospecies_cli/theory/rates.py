"""The six rates, and what renaming the states 0, A and B does to them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import compress
from operator import itemgetter
from typing import TYPE_CHECKING, Generic, Literal, TypeAlias, TypeVar

from ..compat import NamedTuple
from ..exact.kinds import Arithmetic, Value
from ..exact.values import free_symbols

if TYPE_CHECKING:
    from sympy import Expr

State: TypeAlias = Literal["0", "A", "B"]
Assumption: TypeAlias = Literal["positive", "nonnegative", "real"]
Entry = TypeVar("Entry")

STATES = "0AB"
PAIRS = ("A0", "0A", "B0", "0B", "AB", "BA")


class RateTuple(NamedTuple, Generic[Entry]):
    """Six rates, of which g_XY is the rate of the move XY → YX."""

    g_A0: Entry
    g_0A: Entry
    g_B0: Entry
    g_0B: Entry
    g_AB: Entry
    g_BA: Entry


class Restrictions(NamedTuple):
    """What the free symbols must meet for the rates to be defined as they were typed.

    The values alone do not tell: (1 - q^2)/(1 - q) has become 1 + q, and sqrt(x)^2 has become x.
    """

    non_negative: tuple[Expr, ...] = ()
    """These stand under a root or a logarithm."""
    nonzero: tuple[Expr, ...] = ()
    """These are divided by, or stand under a logarithm."""


class WrittenRates(RateTuple[Value]):
    """Rates that were read from text, with what is known of the text beyond its values."""

    restrictions = Restrictions()

    anywhere: RateTuple[Value] | None = None
    """The same text with every free symbol real. For positive x, abs(x) has already become x."""


def assumptions_of(rates: Sequence[Value]) -> dict[str, Assumption]:
    """Return the assumed range of each free symbol, by name."""
    return {
        s.name: "positive" if s.is_positive else "nonnegative" if s.is_nonnegative else "real"
        for s in free_symbols(rates)
    }


NAMES = RateTuple._fields

# A naming says which old states are now called 0, A and B: "A0B" exchanges 0 and A.
WITH_VACUUM: dict[State, str] = {"0": "0AB", "A": "A0B", "B": "BA0"}
SWAP_SPECIES = "0BA"


@cache
def _picker(naming: str) -> itemgetter[tuple[int, ...]]:
    """Return the function that puts six rates into their order under this naming."""
    old = str.maketrans(STATES, naming)
    return itemgetter(*(PAIRS.index(pair.translate(old)) for pair in PAIRS))


def relabel(rates: Sequence[Entry], naming: str) -> RateTuple[Entry]:
    """Return the same process with the states `naming` renamed to 0, A and B.

    >>> tuple(relabel((1, 0, 0, 1, 3, 0), WITH_VACUUM["A"]))
    (0, 1, 0, 3, 1, 0)
    """
    return RateTuple(*_picker(naming)(rates))


def reflect(rates: Sequence[Entry]) -> RateTuple[Entry]:
    """Return the mirror image of the process, in which each move has the rate of its reverse."""
    g_A0, g_0A, g_B0, g_0B, g_AB, g_BA = rates
    return RateTuple(g_0A, g_A0, g_0B, g_B0, g_BA, g_AB)


def renaming(naming: str) -> dict[str, str]:
    """Return the new name of each old state."""
    return {old: STATES[naming.index(old)] for old in STATES}


def degeneracy(rates: Sequence[Arithmetic]) -> str | None:
    """Return why the model has no true two-species dynamics, or None if it has."""
    moves = list(compress(PAIRS, rates))
    if not moves:
        return "all six rates are zero, so nothing moves"
    if len(moves) > 2:
        return None
    if set(moves[0]) == set(moves[-1]):
        return f"only {moves[0][0]} and {moves[0][1]} ever exchange"
    for first, second in (moves, moves[::-1]):
        if first[1] == second[0]:  # The only moves are XY → YX and YZ → ZY.
            return f"jammed: {first[0]} and {second[1]} block each other for good"
    return None
