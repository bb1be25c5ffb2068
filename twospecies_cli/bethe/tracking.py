"""Following many solutions at once while the twist of their equations changes."""

from __future__ import annotations

import numpy as np

from ..ring.orbits import Array
from .numeric_equations import NumericEquations

_MOST_STEPS = 400
_SHORTEST_STEP = 1e-5


def _solve(matrices: Array, vectors: Array) -> Array:
    """Solve each system; a singular one gives NaN and spoils no other."""
    bad = ~(np.isfinite(matrices).all(axis=(1, 2)) & np.isfinite(vectors).all(axis=(1, 2)))
    matrices[bad] = np.eye(matrices.shape[1])
    try:
        solutions: Array = np.linalg.solve(matrices, vectors)
    except np.linalg.LinAlgError:
        bad |= np.linalg.slogdet(matrices)[0] == 0
        matrices[bad] = np.eye(matrices.shape[1])
        solutions = np.linalg.solve(matrices, vectors)
    solutions[bad] = np.nan
    return solutions


def _newton(
    system: NumericEquations, roots: Array, twist: Array, way: Array
) -> tuple[Array, Array, Array]:
    """One step: the better roots, the mismatch before it, and the roots' speed along `way`."""
    mismatch, jacobian = system.evaluate(roots, twist)
    moves = _solve(jacobian, np.stack([mismatch, way], axis=2))
    return roots - moves[:, :, 0], np.abs(mismatch).max(axis=1), moves[:, :, 1]


def polish(
    system: NumericEquations, roots: Array, twist: Array | complex, steps: int = 3
) -> tuple[Array, Array]:
    """Newton's method at a fixed twist: the roots, and what is left of the mismatch."""
    twists = np.broadcast_to(twist, roots.shape)
    for _ in range(steps):
        roots = _newton(system, roots, twists, twists)[0]
    return roots, np.abs(system.evaluate(roots, twists)[0]).max(axis=1)


def track(
    system: NumericEquations, roots: Array, start: Array | complex, end: Array | complex
) -> Array:
    """The solutions at twist `end` that those at `start` lead to; NaN where a path is lost."""
    origin = np.broadcast_to(start, roots.shape)
    way = np.broadcast_to(end - origin, roots.shape)
    roots, _, speed = _newton(system, roots, origin, way)
    bend = np.zeros_like(roots)
    done = np.zeros(len(roots))
    step = np.minimum(1, 0.3 / np.abs(way).max(axis=1, initial=1e-9))
    for _ in range(_MOST_STEPS):
        on = np.flatnonzero((done < 1) & (step > _SHORTEST_STEP) & np.isfinite(speed).all(axis=1))
        if not len(on):
            break
        ahead = np.minimum(done[on] + step[on], 1)
        h = (ahead - done[on])[:, None]
        twist = origin[on] + ahead[:, None] * way[on]
        guess = roots[on] + h * speed[on] + h * h * bend[on] / 2
        guess, first, _ = _newton(system, guess, twist, way[on])
        guess, second, _ = _newton(system, guess, twist, way[on])
        guess, third, new_speed = _newton(system, guess, twist, way[on])
        # A step counts if Newton's method closes in at once and the direction changes little;
        # otherwise it may have landed on a neighbouring path.
        turn = np.linalg.norm(new_speed - speed[on], axis=1) / np.linalg.norm(speed[on], axis=1)
        good = (first < 0.2) & (second < 0.1 * first + 1e-7) & (third < 1e-5) & (turn < 0.5)
        kept = on[good]
        bend[kept] = ((new_speed - speed[on]) / h)[good]
        roots[kept], speed[kept], done[kept] = guess[good], new_speed[good], ahead[good]
        step[on] *= np.where(good, np.where((first < 0.04) & (turn < 0.25), 1.8, 1.1), 0.45)
    roots[done < 1] = np.nan
    return roots
