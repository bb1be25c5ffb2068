"""The relaxation spectrum of H in one sector."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...exact.kinds import Value
from ...lattice.generator import as_floats
from ...lattice.results import Level, OnProgress, Spectrum, no_progress
from ...lattice.sectors import Sector
from ..orbits import Orbits
from .arnoldi import NotConverged
from .levels import find_levels
from .pieces import pieces_of

_BLURRED = 1e-4  # an error above this share of a level's real part calls for a second try


def compute_spectrum(
    rates: Sequence[Value],
    sector: Sector,
    lowest: int | None = None,
    on_progress: OnProgress = no_progress,
    may_spawn: bool = False,
) -> Spectrum:
    """All levels, or the `lowest` ones."""
    on_progress("Building H", 0, 1)
    scaled, unit = as_floats(rates)
    orbits = Orbits(scaled, sector)
    # The gap needs one level beyond the stationary states.
    wanted = lowest and max(lowest, orbits.stationary_states + 1)
    tries, failure = [], None
    for balanced in (False, True):
        pieces = pieces_of(orbits, scaled, balanced)
        try:
            found = find_levels(pieces, sector, wanted, on_progress, may_spawn)
        except NotConverged as problem:
            failure = problem
            continue
        tries.append(sorted(found, key=_rank))
        if _blur(tries[-1][:wanted]) < _BLURRED:
            break
    if failure and not tries:
        raise failure
    if list(map(len, tries)) == [sector.states] * 2:
        best = list(_sharper_of(*tries))
    else:
        best = min(tries, key=lambda levels: _blur(levels[:wanted]))
    levels = sorted((Level(x.value * unit, x.error * unit, x.momentum) for x in best), key=_rank)
    slowest = next((level for level in levels if level.error), None)
    resolved = [level for level in levels[:lowest] if level.is_resolved]
    return Spectrum(
        sector,
        resolved,
        orbits.stationary_states,
        slowest if slowest and slowest.is_resolved else None,
        unresolved=len(levels[:lowest]) - len(resolved),
    )


def _rank(level: Level) -> tuple[bool, float, float, int]:
    """Stationary states first, then by real part.

    Rounding scatters a cluster of levels outwards. So a resolved level that comes before all the
    unresolved ones is the slowest, and if one of those comes first, the gap is not known.
    """
    value = level.rounded if level.is_resolved else level.value
    return level.error > 0, value.real, value.imag, level.momentum


def _blur(levels: Sequence[Level]) -> float:
    """The largest error, as a share of its level's real part."""
    return max((x.error / max(x.value.real, x.error) for x in levels if x.error), default=0.0)


def _sharper_of(first: Sequence[Level], second: Sequence[Level]) -> Iterator[Level]:
    """Pair the levels of two whole spectra, and take the more accurate of each pair."""
    from scipy.optimize import linear_sum_assignment

    for momentum in sorted({level.momentum for level in first}):
        ones, others = ([x for x in some if x.momentum == momentum] for some in (first, second))
        apart = np.abs(np.subtract.outer([x.value for x in ones], [x.value for x in others]))
        # Under the root, two levels that agree are paired whatever that costs the rest.
        for i, j in zip(*linear_sum_assignment(np.sqrt(apart)), strict=True):
            yield min(ones[i], others[j], key=lambda level: level.error)
