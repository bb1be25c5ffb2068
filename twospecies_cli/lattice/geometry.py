"""A model in one sector, as the states and moves of a Markov chain."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy import ndarray

from ..exact.kinds import Value
from ..markov.process import Moves, Process, Symmetry
from ..theory.rates import PAIRS, STATES
from .configurations import configurations, digits_of
from .results import Species
from .sectors import Sector

_NO_MOVE = -1


class Lattice:
    """The configurations of a sector, numbered in rising order, and the process on them."""

    def __init__(self, rates: Sequence[Value], sector: Sector) -> None:
        self.rates, self.length = rates, sector.length
        self.codes = configurations(sector)
        self.bonds = [(site, (site + 1) % self.length) for site in range(self.length)]
        rotation = Symmetry(self.length, self._one_site_to_the_right)
        self.process = Process(len(self.codes), rates, self._moves_from, rotation)

    def number_of(self, word: str) -> int:
        """The number of a configuration."""
        code = sum(STATES.index(state) * 3**site for site, state in enumerate(word))
        return int(np.searchsorted(self.codes, np.array([code], self.codes.dtype))[0])

    def hops_of(self, species: Species) -> list[int]:
        """How many sites to the right each kind of move takes a particle of this species."""
        return [(left == species) - (right == species) for left, right in map(tuple, PAIRS)]

    def _one_site_to_the_right(self) -> ndarray:
        last_site = 3 ** (self.length - 1)
        rotated: ndarray = self.codes % last_site * 3 + self.codes // last_site
        return np.searchsorted(self.codes, rotated)

    def _moves_from(self, states: ndarray) -> Moves:
        codes = self.codes[states]
        digits = digits_of(codes, self.length)
        kind_of = np.full((3, 3), _NO_MOVE, np.int8)
        for kind, pair in enumerate(PAIRS):
            if self.rates[kind]:
                kind_of[STATES.index(pair[0]), STATES.index(pair[1])] = kind

        found = []
        for site, next_site in self.bonds:
            left, right = digits[site], digits[next_site]
            kinds = kind_of[left, right]
            source = np.flatnonzero(kinds != _NO_MOVE)
            change = (right - left)[source].astype(codes.dtype) * (3**site - 3**next_site)
            target = np.searchsorted(self.codes, codes[source] + change)
            found.append((source.astype(np.int32), target.astype(np.int32), kinds[source]))
        return Moves(*map(np.concatenate, zip(*found, strict=True)))
