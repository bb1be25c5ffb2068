"""The levels of the pieces of H, by the dense solver or by the sparse one."""

from __future__ import annotations

import numpy as np
from numpy import ndarray

from ..digits import EPSILON
from ..parallel import followed, in_processes, in_threads
from ..results import Level, OnProgress
from ..sizes import DENSE_BLOCK, suits_dense
from . import dense
from .arnoldi import NotConverged, Search
from .pieces import Piece

_ALWAYS_DENSE = 400  # states; ten more for each level that is wanted
_WORTH_PROCESSES = 10**9  # the sum of the cubes of the blocks' sizes: a second or two
_PATIENCE, _PATIENCE_BESIDE_DENSE = 2000, 40  # restarts of the sparse solver
_TIE = 1e-7  # levels this close to the last wanted one are searched for too


def find_levels(
    pieces: list[Piece],
    order: int,
    lowest: int | None,
    on_progress: OnProgress,
    may_spawn: bool,
) -> list[Level]:
    """All levels in any order; or some, among which are the `lowest` by real part.

    `order` is that of the symmetry.
    """
    can_be_dense = suits_dense(sum(piece.size * (1 + piece.is_doubled) for piece in pieces), order)
    patience = _PATIENCE_BESIDE_DENSE if can_be_dense else _PATIENCE
    small = [piece for piece in pieces if _suits_dense(piece, lowest)]
    large = [piece for piece in pieces if not _suits_dense(piece, lowest)]
    levels = _all_levels(small, order, on_progress, may_spawn)
    if not (large and lowest):
        return levels
    try:
        return levels + _lowest_levels(large, levels, lowest, order, patience, on_progress)
    except NotConverged:
        if not can_be_dense:
            raise
    return levels + _all_levels(large, order, on_progress, may_spawn)


def _all_levels(
    pieces: list[Piece], order: int, on_progress: OnProgress, may_spawn: bool
) -> list[Level]:
    slow_first = sorted(pieces, key=lambda piece: (piece.matrix.dtype.kind != "c", -piece.size))
    work = sum(piece.size**3 for piece in pieces if not piece.is_diagonal)
    spread = in_processes if may_spawn and work > _WORTH_PROCESSES else in_threads
    results = followed(spread(_diagonalise, slow_first), pieces, "Diagonalising", on_progress)
    return [x for pair in zip(slow_first, results, strict=True) for x in _levels(*pair, order)]


def _suits_dense(piece: Piece, lowest: int | None) -> bool:
    if lowest is None or piece.is_diagonal:
        return True
    return piece.size <= min(_ALWAYS_DENSE + 10 * lowest, DENSE_BLOCK)


def _diagonalise(piece: Piece) -> tuple[ndarray, ndarray]:
    if piece.is_diagonal:
        values = piece.matrix.diagonal()
        return values, 16 * EPSILON * (1 + np.abs(values))
    return dense.eigenvalues(piece.matrix.toarray())


def _levels(piece: Piece, found: tuple[ndarray, ndarray], order: int) -> list[Level]:
    """The piece's levels and their conjugates. Its stationary states are set exactly to zero."""
    values, errors = found[0].astype(complex), found[1].copy()
    zeros = np.argsort(np.abs(values))[: piece.stationary]
    values[zeros] = errors[zeros] = 0
    pairs = list(zip(values.tolist(), errors.tolist(), strict=True))
    levels = [Level(value, error, piece.momentum) for value, error in pairs]
    if piece.is_doubled:
        opposite = order - piece.momentum
        levels += [Level(value.conjugate(), error, opposite) for value, error in pairs]
    return levels


def _lowest_levels(
    pieces: list[Piece],
    known: list[Level],
    wanted: int,
    order: int,
    patience: int,
    on_progress: OnProgress,
) -> list[Level]:
    searches = [Search(piece.matrix, piece.pace, patience) for piece in pieces]
    batch = min(max(3, 2 * wanted // order), 20)
    limit, behind = np.inf, searches
    while behind:
        followed(in_threads(lambda s: s.extend(batch), behind), behind, "Searching", on_progress)
        reals = [level.value.real for level in known]
        for piece, search in zip(pieces, searches, strict=True):
            reals += search.values.real.tolist() * (1 + piece.is_doubled)
        if len(reals) >= wanted:
            limit = sorted(reals)[wanted - 1] + _TIE
        behind = [search for search in searches if search.complete_below <= limit]
    checks = in_threads(lambda s: s.checked(limit), searches)
    results = followed(checks, searches, "Checking digits", on_progress)
    return [x for pair in zip(pieces, results, strict=True) for x in _levels(*pair, order)]
