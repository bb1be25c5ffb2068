"""A model in one sector, as the states and moves of a Markov chain."""

from __future__ import annotations

import numpy as np
from numpy import ndarray

from ..exact.kinds import Value
from ..exact.values import comparable
from ..markov.process import Moves, Process, Symmetry
from ..theory.model import Model
from ..theory.rates import PAIRS, STATES
from .configurations import configurations, digits_of
from .results import Species
from .sectors import AnySector

_NO_MOVE = -1


class Lattice:
    """The configurations of a sector, numbered in rising order, and the process on them.

    The *kind* of a move is the index of its rate in `Model.rates`.
    """

    def __init__(self, model: Model[Value], sector: AnySector) -> None:
        self.rates, self.length = model.rates, sector.length
        self.codes = configurations(sector)
        self.bonds = [(site, site + 1) for site in range(self.length - 1)]
        rotation = None
        if sector.is_open:
            self.ends = {len(PAIRS): 0, 2 * len(PAIRS): self.length - 1}
            """The site of each end, under the index of that end's first rate."""
        else:
            self.ends = {}
            self.bonds.append((self.length - 1, 0))
            rotation = Symmetry(self.length, self._one_site_to_the_right)
        self.process = Process(len(self.codes), self.rates, self._moves_from, rotation)

    def number_of(self, word: str) -> int:
        """Return the number of a configuration."""
        code = sum(STATES.index(state) * 3**site for site, state in enumerate(word))
        return int(np.searchsorted(self.codes, np.array([code], self.codes.dtype))[0])

    def hops_of(self, species: Species) -> list[int]:
        """Return what each kind of move adds to the hops of this species to the right.

        On a ring these are the hops over all bonds. On an open chain the counts at any two places
        differ by at most L, so one end stands for every bond. The slower end is taken, because
        fewer digits cancel between its moves in and out.
        """
        lost = [(pair[0] == species) - (pair[1] == species) for pair in PAIRS]
        ends = Model.from_rates(comparable(self.rates)[0]).ends
        if ends is None:
            return lost
        idle = [0] * len(PAIRS)
        if not max(ends.right) < max(ends.left):
            return [*idle, *(-n for n in lost), *idle]
        return [*idle, *idle, *lost]

    def _numbers_of(self, codes: ndarray) -> ndarray:
        """Return the numbers of these codes. If no code is missing, each is its own number."""
        is_complete = len(self.codes) == 3**self.length
        return (codes if is_complete else np.searchsorted(self.codes, codes)).astype(np.int32)

    def _one_site_to_the_right(self) -> ndarray:
        """Return the number of each configuration after the ring is rotated by one site."""
        last_site = 3 ** (self.length - 1)
        rotated: ndarray = self.codes % last_site * 3 + self.codes // last_site
        return np.searchsorted(self.codes, rotated)

    def _moves_from(self, states: ndarray) -> Moves:
        """Return every move out of these configurations: first over the bonds, then at the ends."""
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
            target = self._numbers_of(codes[source] + change)
            found.append((source.astype(np.int32), target, kinds[source]))
        for first_kind, site in self.ends.items():
            for kind, pair in enumerate(PAIRS, first_kind):
                old, new = map(STATES.index, pair)
                source = np.flatnonzero((digits[site] == old) & bool(self.rates[kind]))
                target = self._numbers_of(codes[source] + (new - old) * 3**site)
                found.append((source.astype(np.int32), target, np.full(len(source), kind, np.int8)))
        return Moves(*map(np.concatenate, zip(*found, strict=True)))
