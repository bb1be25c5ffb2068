"""A model: the six rates of its bulk and, on an open chain, the six rates of each end."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

from ..exact.kinds import Value
from ..exact.values import free_symbols
from .ends import END_NAMES, SIDES, Ends, Side
from .rates import NAMES, Entry, RateTuple, Restrictions, WrittenRates, relabel

ALL_NAMES = (*NAMES, *END_NAMES)
"""The names of `Model.rates`. A ring has only the first six."""

_Other = TypeVar("_Other")


@dataclass(frozen=True, slots=True)
class Model(Generic[Entry]):
    """A two-species exclusion process on a ring or between two reservoirs.

    The entries are usually exact values, but the proofs also use integers and polynomials.
    """

    bulk: RateTuple[Entry]
    ends: Ends[Entry] | None = None
    """None on a ring."""

    @staticmethod
    def from_rates(rates: Sequence[Entry]) -> Model[Entry]:
        """Return the model that has these `rates`, for example after all were rescaled."""
        bulk, *ends = (RateTuple(*rates[start : start + 6]) for start in range(0, len(rates), 6))
        return Model(bulk, Ends(*ends) if ends else None)

    @property
    def rates(self) -> tuple[Entry, ...]:
        """Every rate in one row: those of the bulk, then of the left end, then of the right."""
        return (*self.bulk, *self.ends.left, *self.ends.right) if self.ends else tuple(self.bulk)

    @property
    def ends_by_side(self) -> dict[Side, RateTuple[Entry]]:
        """The rates of the left and of the right end; nothing on a ring."""
        return dict(zip(SIDES, self.ends, strict=True)) if self.ends else {}

    @property
    def is_open(self) -> bool:
        """Whether this is an open chain, and not a ring."""
        return self.ends is not None

    def relabelled(self, naming: str) -> Model[Entry]:
        """Return the same process with the states `naming` renamed to 0, A and B."""
        ends = self.ends and Ends(*(relabel(end, naming) for end in self.ends))
        return Model(relabel(self.bulk, naming), ends).restricted(self.restrictions)

    def mapped(self, change: Callable[[Entry], _Other]) -> Model[_Other]:
        """Return the model that has `change(rate)` in place of each rate."""
        return Model.from_rates(list(map(change, self.rates)))

    @property
    def restrictions(self) -> Restrictions:
        """What the symbols in these rates must meet for the bulk and the ends to be defined."""
        written = [x for x in (self.bulk, *(self.ends or ())) if isinstance(x, WrittenRates)]
        non_negative = [expr for rates in written for expr in rates.restrictions.non_negative]
        nonzero = [expr for rates in written for expr in rates.restrictions.nonzero]
        # A symbol that has cancelled out of all the rates is no longer a symbol of the model.
        symbols = set(free_symbols(cast("Sequence[Value]", self.rates))) if written else set()
        return Restrictions(
            tuple(expr for expr in dict.fromkeys(non_negative) if expr.free_symbols <= symbols),
            tuple(expr for expr in dict.fromkeys(nonzero) if expr.free_symbols <= symbols),
        )

    def restricted(self, restrictions: Restrictions) -> Model[Entry]:
        """Return the model with its bulk carrying these restrictions on the symbols."""
        if not any(restrictions):
            return self
        bulk = WrittenRates(*cast("RateTuple[Value]", self.bulk))
        bulk.restrictions = restrictions
        return Model(cast("RateTuple[Entry]", bulk), self.ends)
