"""A model: the six rates of its bulk and, on an open chain, the six rates of each end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

from .ends import END_NAMES, Ends
from .rates import NAMES, Entry, RateTuple, relabel

ALL_NAMES = (*NAMES, *END_NAMES)
"""The names of `Model.rates`. A ring has only the first six."""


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
    def is_open(self) -> bool:
        """Whether this is an open chain, and not a ring."""
        return self.ends is not None

    def relabelled(self, naming: str) -> Model[Entry]:
        """Return the same process with the states `naming` renamed to 0, A and B."""
        ends = self.ends and Ends(*(relabel(end, naming) for end in self.ends))
        return Model(relabel(self.bulk, naming), ends)
