"""The roots of a polynomial of high degree whose coefficients are known to any precision.

The monic polynomial p of degree n has simple roots. For distinct trial points z_1, ..., z_n, the
Weierstrass corrections W_i = p(z_i) / ∏_{j≠i} (z_i - z_j) give Lagrange's formula

    p(x) = S(x) ∏_j (x - z_j),        S(x) = 1 + Σ_j W_j / (x - z_j).

The values p(z_i) need thousands of bits, but the secular equation S(x) = 0 can be solved in
ordinary floats, and it is the better conditioned the closer the z_i are to the roots. So its
solutions become the next trial points, until every W_i is negligible. This is the method of Bini
and Robol's MPSolve. FLINT's own root finder takes no trial points, and is far slower at this size.

The same formula bounds the error. At a root x the terms of the sum add up to -1, so some z_j has
|x - z_j| ≤ s |z_j|, where s = Σ_j |W_j / z_j|.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy import ndarray

from ..digits import EPSILON

_NEGLIGIBLE = 1e-14  # a trial point is final once |W / z| is below this
_SECULAR_NOISE = 1e-12  # the relative error of each W, which is computed from logarithms
_MOST_ROUNDS = 200
_MOST_ABERTH_STEPS = 40  # in one round
_SAFETY = 4  # roots closer together than their errors may be paired with each other's points


def simple_roots(
    log_polynomial: Callable[[ndarray], ndarray], degree: int, guesses: ndarray
) -> tuple[ndarray, float] | None:
    """Return the roots and their relative error, or None if the iteration does not converge.

    `log_polynomial` gives log p at each of an array of points. No root may be zero. There are at
    least `degree` distinct `guesses`, and those that lie near no root do no harm.
    """
    random = np.random.default_rng(0)
    with np.errstate(all="ignore"):
        points, logs = _best_guesses(guesses, log_polynomial(guesses), degree)
        for _ in range(_MOST_ROUNDS):
            differences = points[:, None] - points
            np.fill_diagonal(differences, 1)
            corrections = np.exp(logs - np.log(differences).sum(axis=1))
            relative = np.abs(corrections / points)
            if not np.isfinite(relative).all():
                return None
            moving = np.flatnonzero(relative > _NEGLIGIBLE)
            if not len(moving):
                return points, _SAFETY * (float(relative.sum()) + _NEGLIGIBLE)
            points[moving] = _secular_roots(points[moving], corrections[moving])
            # Roots can agree to more digits than floats have, but the points must stay distinct.
            points[moving] *= 1 + 1j * EPSILON * random.standard_normal(len(moving))
            logs[moving] = log_polynomial(points[moving])
    return None


def _best_guesses(guesses: ndarray, logs: ndarray, count: int) -> tuple[ndarray, ndarray]:
    """Return `count` of the guesses as first trial points, and log p at each.

    Each is the guess at which |p(x) / ∏ (x - z_j)| is least, with the product over the points
    chosen before. The division keeps one root from attracting several points.
    """
    sizes, chosen = logs.real.copy(), []
    for _ in range(count):
        best = int(np.argmin(sizes))
        chosen.append(best)
        sizes -= np.log(np.abs(guesses - guesses[best]))
        sizes[best] = np.inf
    return guesses[chosen], logs[chosen]


def _secular_roots(points: ndarray, corrections: ndarray) -> ndarray:
    """Return the solutions of S(x) = 0, by Aberth's iteration.

    That is Newton's method for each x_i on p(x) / ∏_{j≠i} (x - x_j). The unknowns are the offsets
    x_i - z_i, which keep their digits however small they are.
    """
    differences = points[:, None] - points
    # Start from x_i = z_i - W_i, but go at most a third of the way to the nearest other point.
    nearest = np.where(differences == 0, np.inf, np.abs(differences)).min(axis=1)
    offsets = -corrections * np.minimum(1, nearest / np.abs(corrections) / 3)
    rows = np.arange(len(points))
    for _ in range(_MOST_ABERTH_STEPS):
        to_points = differences[rows] + offsets[rows, None]  # x_i - z_j
        to_others = to_points - offsets  # x_i - x_j
        to_others[np.arange(len(rows)), rows] = np.inf
        terms = corrections / to_points
        secular = 1 + terms.sum(axis=1)
        # This is p'/p = S'/S + Σ 1/(x - z_j), less the repulsion by the other x_j.
        slope = (1 / to_points - terms / to_points / secular[:, None] - 1 / to_others).sum(axis=1)
        is_open = np.abs(secular) > _SECULAR_NOISE * np.abs(terms).sum(axis=1)
        rows = rows[is_open]
        if not len(rows):
            break
        offsets[rows] -= 1 / slope[is_open]
    roots: ndarray = points + offsets
    return roots
