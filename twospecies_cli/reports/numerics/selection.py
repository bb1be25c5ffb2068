"""Which sites, distances and times a table lists when all of them would be too many to read."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, takewhile

from ...lattice.results import Evolution, Steady
from ...lattice.sectors import AnySector
from ...reading.rate_sets import RateSet
from ..pages.elements import Element, Note

_MOST_LISTED = 30  # a list up to this length is never thinned
_MOST_STEPS = 12  # in a list that is thinned evenly
_NEAR = 3  # so many sites at an end are listed one by one, since a profile changes fastest there


class Selection:
    """The choice of rows and columns for the tables of one report.

    Long lists are thinned for a simulation, which can have a million sites, and in a notebook,
    which has no `rate_set`. The command prints the results of the other methods in full.
    """

    def __init__(self, result: Steady | Evolution, rate_set: RateSet | None) -> None:
        self._may_thin = result.simulation is not None or rate_set is None
        self._is_command = rate_set is not None
        self._has_thinned = False

    def evenly(self, total: int) -> Sequence[int]:
        """Return evenly spaced indices below `total`, with the first and the last."""
        if not self._thins(total):
            return range(total)
        step = next(step for step in _round_numbers() if step * _MOST_STEPS >= total - 1)
        return [*range(0, total - 1, step), total - 1]

    def sites(self, length: int) -> Sequence[int]:
        """Return evenly spaced sites of an open chain, and those next to its ends."""
        near = range(min(_NEAR, length))
        return sorted({*self.evenly(length), *near, *(length - 1 - site for site in near)})

    def distances(self, sector: AnySector) -> Sequence[int]:
        """Return the distances 0 to 5, then 10, 20, 50 and so on up to the largest one."""
        if not self._thins(sector.length):
            return range(sector.length)
        largest = sector.length - 1 if sector.is_open else sector.length // 2
        return sorted({*range(5), *takewhile(lambda r: r < largest, _round_numbers()), largest})

    def note(self) -> list[Element]:
        """Return a note that says so if any of the lists so far was thinned."""
        rest = "--format json and csv give" if self._is_command else "the result's attributes hold"
        return [Note(f"The tables are a selection; {rest} every value.")] * self._has_thinned

    def _thins(self, total: int) -> bool:
        """Return whether a list of this length is thinned, and remember that for the note."""
        thins = self._may_thin and total > _MOST_LISTED
        self._has_thinned |= thins
        return thins


def _round_numbers() -> Iterator[int]:
    """Yield 1, 2, 5, 10, 20, 50 and so on."""
    return (digit * 10**power for power in count() for digit in (1, 2, 5))
