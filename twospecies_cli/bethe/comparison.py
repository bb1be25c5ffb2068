"""Bethe energies held against the eigenvalues."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..ring.spectrum import Level

if TYPE_CHECKING:
    from .roots import Solution

AGREEMENT = 1e-7
"""Two energies agree within this share of the largest rate, plus the eigenvalues' errors."""


class Match(NamedTuple):
    """A Bethe state and the eigenvalue closest to it."""

    solution: Solution
    distance: float
    agrees: bool


class Comparison(NamedTuple):
    """How much of the spectrum the Bethe states explain."""

    matches: list[Match]
    distinct: int
    explained: int

    @property
    def spurious(self) -> int:
        """The number of Bethe states that are no eigenvalue."""
        return sum(not match.agrees for match in self.matches)


def compare(
    solutions: Sequence[Solution], levels: Sequence[Level], scale: float, lowest: int | None = None
) -> Comparison:
    """`levels` is the whole spectrum; with `lowest`, only its first levels are counted."""
    values = np.array([level.value for level in levels])
    reach = AGREEMENT * scale + np.array([level.error for level in levels])
    same = np.abs(values[:, None] - values) <= reach[:, None] + reach
    distinct = np.flatnonzero(~np.tril(same, -1).any(axis=1)[:lowest])
    hit = np.zeros(len(levels), bool)
    matches = []
    for solution in solutions:
        distances = np.abs(values - solution.energy)
        close = distances <= reach
        hit |= close
        if close[:lowest].any() or not close.any():
            matches.append(Match(solution, float(distances.min()), bool(close.any())))
    return Comparison(matches, len(distinct), int((same[distinct] & hit).any(axis=1).sum()))
