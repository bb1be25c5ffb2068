"""The relaxation spectrum of H in one sector."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TypeVar

import numpy as np

from ..exact.kinds import Value
from . import dense
from .digits import EPSILON
from .generator import as_floats
from .momentum import Piece, pieces_at
from .orbits import Array, Orbits
from .parallel import in_processes, in_threads
from .results import Level, OnProgress, Spectrum, no_progress
from .sectors import DENSE_BLOCK, Sector

_Result = TypeVar("_Result")

_ALWAYS_DENSE = 400
_WORTH_PROCESSES = 10**9  # the sum of the cubes of the blocks' sizes: a second or two


def compute_spectrum(
    rates: Sequence[Value],
    sector: Sector,
    lowest: int | None = None,
    on_progress: OnProgress = no_progress,
    may_spawn: bool = False,
) -> Spectrum:
    """All levels, or the `lowest` ones. H is real, so momentum -m is the conjugate of m."""
    on_progress("Building H", 0, 1)
    scaled, unit = as_floats(rates)
    orbits = Orbits(scaled, sector)
    pieces = [p for m in range(sector.length // 2 + 1) for p in pieces_at(orbits, scaled, m)]
    # The gap needs one level beyond the stationary states.
    wanted = max(lowest or sector.states, orbits.stationary_states + 1)
    small = [piece for piece in pieces if _suits_dense(piece, lowest)]
    large = [piece for piece in pieces if not _suits_dense(piece, lowest)]
    small.sort(key=lambda piece: (piece.matrix.dtype.kind != "c", -piece.size))
    work = sum(piece.size**3 for piece in small if not piece.is_diagonal)
    spread = in_processes if may_spawn and work > _WORTH_PROCESSES else in_threads
    results = _followed(spread(_diagonalise, small), small, "Diagonalising blocks", on_progress)
    levels = [x for pair in zip(small, results, strict=True) for x in _levels(*pair, sector)]
    if large:
        levels += _lowest_levels(large, levels, wanted, sector, on_progress)
    levels = [Level(x.value * unit, x.error * unit, x.momentum) for x in levels]
    levels.sort(key=lambda x: (x.rounded.real, x.error > 0, x.rounded.imag, x.momentum))
    slowest = next((level for level in levels if level.error), None)
    return Spectrum(sector, levels[:lowest], orbits.stationary_states, slowest)


def _suits_dense(piece: Piece, lowest: int | None) -> bool:
    if lowest is None or piece.is_diagonal:
        return True
    return piece.size <= min(_ALWAYS_DENSE + 10 * lowest, DENSE_BLOCK)


def _diagonalise(piece: Piece) -> tuple[Array, Array]:
    if piece.is_diagonal:
        values = piece.matrix.diagonal()
        return values, 16 * EPSILON * (1 + np.abs(values))
    return dense.eigenvalues(piece.matrix.toarray())


def _levels(piece: Piece, found: tuple[Array, Array], sector: Sector) -> list[Level]:
    """The piece's levels and their conjugates. Its stationary states are set exactly to zero."""
    values, errors = found[0].astype(complex), found[1].copy()
    zeros = np.argsort(np.abs(values))[: piece.stationary]
    values[zeros] = errors[zeros] = 0
    pairs = list(zip(values.tolist(), errors.tolist(), strict=True))
    levels = [Level(value, error, piece.momentum) for value, error in pairs]
    if 2 * piece.momentum % sector.length:
        opposite = sector.length - piece.momentum
        levels += [Level(value.conjugate(), error, opposite) for value, error in pairs]
    return levels


def _lowest_levels(
    pieces: list[Piece], known: list[Level], wanted: int, sector: Sector, on_progress: OnProgress
) -> list[Level]:
    from .lowest import Search

    searches = [Search(piece.matrix) for piece in pieces]
    batch = min(max(3, 2 * wanted // sector.length), 20)
    limit, behind = np.inf, searches
    while behind:
        _followed(in_threads(lambda s: s.extend(batch), behind), behind, "Searching", on_progress)
        reals = [level.value.real for level in known]
        for piece, search in zip(pieces, searches, strict=True):
            reals += search.values.real.tolist() * (2 if 2 * piece.momentum % sector.length else 1)
        if len(reals) >= wanted:
            limit = sorted(reals)[wanted - 1] + 1e-7
        behind = [search for search in searches if search.complete_below <= limit]
    checks = in_threads(lambda s: s.checked(limit), searches)
    results = _followed(checks, searches, "Checking digits", on_progress)
    return [x for pair in zip(pieces, results, strict=True) for x in _levels(*pair, sector)]


def _followed(
    results: Iterable[_Result], jobs: Sequence[object], task: str, on_progress: OnProgress
) -> list[_Result]:
    done: list[_Result] = []
    on_progress(task, 0, len(jobs))
    for result in results:
        done.append(result)
        on_progress(task, len(done), len(jobs))
    return done
