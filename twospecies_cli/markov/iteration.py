"""The equations of `equations.py` by iteration, for chains that are too large to eliminate."""

from __future__ import annotations

import numpy as np
from numpy import ndarray
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, bicgstab, gcrotmk

from .digits import EPSILON
from .results import OnProgress

_ROUNDS, _ITERATIONS, _RESTARTS = 7, 1500, 100
_ROUNDING_FLOOR = 1000 * EPSILON  # a residual that stalls below this share of the solution is done


class Iteration:
    """Solves by BiCGSTAB, with each equation divided by its state's rate of leaving.

    Adding the mean of the unknown to each equation moves the eigenvalue 0 to 1. If BiCGSTAB breaks
    down, GCROT takes over, which is slower but never raises the residual.
    """

    def __init__(self, hops: sparse.csr_array, exits: ndarray, on_progress: OnProgress) -> None:
        self.exits, self.on_progress, self.iterations = exits, on_progress, 0
        size = len(exits)
        forward = (hops @ sparse.diags_array(1 / exits)).tocsr()
        self.backward = forward.T.tocsr()
        flux = np.abs(self._solve(forward, np.full(size, 1 / size)))
        self.probabilities: ndarray = flux / exits / (flux / exits).sum()
        self.ground = int(np.argmax(flux))

    def _count(self, _: ndarray) -> None:
        self.iterations += 1
        self.on_progress("Solving, iteration", self.iterations, None)

    def _solve(self, jumps: sparse.csr_array, right: ndarray) -> ndarray:
        def apply(x: ndarray) -> ndarray:
            image: ndarray = x - jumps @ x + x.mean()
            return image

        operator = LinearOperator(jumps.shape, apply, dtype=float)
        # From zero, the stationary equation's residual would be a left eigenvector of the
        # operator, and BiCGSTAB cannot start from one.
        solution, rest = right, right - apply(right)
        size, has_broken_down = float(np.linalg.norm(rest)), False
        for _ in range(_ROUNDS):
            if size <= 4 * EPSILON * np.linalg.norm(solution):
                break
            method, most = (gcrotmk, _RESTARTS) if has_broken_down else (bicgstab, _ITERATIONS)
            step, _ = method(
                operator, rest / size, rtol=1e-8, atol=0, maxiter=most, callback=self._count
            )
            better = solution + size * step
            left = right - apply(better)
            if np.linalg.norm(left) < size / 2:
                solution, rest, size = better, left, float(np.linalg.norm(left))
            elif not has_broken_down and size > _ROUNDING_FLOOR * np.linalg.norm(solution):
                has_broken_down = True
            else:
                break
        return solution

    def potential(self, source: ndarray) -> ndarray:
        balanced = source.copy()
        balanced[self.ground] -= self.probabilities @ source / self.probabilities[self.ground]
        solution = self._solve(self.backward, balanced / self.exits)
        shifted: ndarray = solution - solution[self.ground]
        return shifted
