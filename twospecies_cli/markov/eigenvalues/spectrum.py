"""The relaxation spectrum of a process."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..floats import as_floats
from ..orbits import Orbits
from ..process import Process
from ..results import Level, OnProgress
from .arnoldi import NotConverged
from .blocks import blocks_of
from .diagonalisation import find_levels

_INACCURATE = 1e-4  # an error above this share of a level's real part calls for a second try


class Eigenvalues(NamedTuple):
    """The eigenvalues of H, with multiplicity and sorted by real part."""

    levels: list[Level]
    """The levels that are resolved, which means that a digit of the real part is known."""
    stationary_states: int
    slowest: Level | None
    """The decaying level with the least real part, if it is known which that is."""
    unresolved: int
    """How many levels are left out because rounding has taken all their digits."""


def eigenvalues_of(
    process: Process, lowest: int | None, on_progress: OnProgress, may_spawn: bool
) -> Eigenvalues:
    """Return all levels, or the `lowest` ones. `may_spawn` allows worker processes."""
    scaled, unit = as_floats(process.rates)
    orbits = Orbits(process)
    # The gap needs one level beyond the stationary states.
    wanted = lowest and max(lowest, orbits.stationary_states + 1)
    tries, failure = [], None
    for balanced in (False, True):
        blocks = blocks_of(orbits, scaled, balanced)
        try:
            found = find_levels(blocks, orbits.order, wanted, on_progress, may_spawn)
        except NotConverged as problem:
            failure = problem
            continue
        tries.append(sorted(found, key=_rank))
        if _worst_relative_error(tries[-1][:wanted]) < _INACCURATE:
            break
    if failure and not tries:
        raise failure
    both_have_every_level = len(tries) == 2 and all(len(x) == process.size for x in tries)
    if both_have_every_level:
        best = list(_more_accurate_of(*tries))
    else:
        best = min(tries, key=lambda levels: _worst_relative_error(levels[:wanted]))
    levels = sorted((Level(x.value * unit, x.error * unit, x.momentum) for x in best), key=_rank)
    slowest = next((level for level in levels if level.error), None)
    resolved = [level for level in levels[:lowest] if level.is_resolved]
    return Eigenvalues(
        resolved,
        orbits.stationary_states,
        slowest if slowest and slowest.is_resolved else None,
        unresolved=len(levels[:lowest]) - len(resolved),
    )


def _rank(level: Level) -> tuple[bool, float, float, int]:
    """Return a sorting key that puts the stationary states first, and the rest by real part.

    Rounding scatters a cluster of levels outwards. So a resolved level that comes before all the
    unresolved ones is the slowest, and if one of those comes first, the gap is not known.
    """
    value = level.rounded if level.is_resolved else level.value
    return level.error > 0, value.real, value.imag, level.momentum


def _worst_relative_error(levels: Sequence[Level]) -> float:
    """Return the largest ratio of a level's error to its real part, but at most 1."""
    return max((x.error / max(x.value.real, x.error) for x in levels if x.error), default=0.0)


def _more_accurate_of(first: Sequence[Level], second: Sequence[Level]) -> Iterator[Level]:
    """Pair the levels of two whole spectra, and take the more accurate of each pair."""
    from scipy.optimize import linear_sum_assignment

    for momentum in sorted({level.momentum for level in first}):
        ones, others = ([x for x in some if x.momentum == momentum] for some in (first, second))
        apart = np.abs(np.subtract.outer([x.value for x in ones], [x.value for x in others]))
        # A cost of √distance favours matching eigenvalues that are nearly equal.
        for i, j in zip(*linear_sum_assignment(np.sqrt(apart)), strict=True):
            yield min(ones[i], others[j], key=lambda level: level.error)
