"""The linear equations of an irreducible Markov chain, in floats and with their errors.

Q is the chain's generator, with Q[i, j] the rate from i to j and rows that add up to zero. The
stationary state solves π Q = 0. The Poisson equation -Q φ = b has a solution if π·b = 0.

Errors are bounded by hitting times. Hold one state, the ground, fixed, and let A be -Q without its
row and column. A⁻¹ has no negative entry, and τ = A⁻¹ 1 is the mean time to reach the ground. So
a residual r in the Poisson equation means an error of at most τ max|r|, and one in the stationary
equation means a total error of at most τ·|r|.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.sparse.linalg import LinearOperator, bicgstab, gcrotmk
from threadpoolctl import threadpool_limits

from ..errors import LimitError
from ..lattice.generator import hop_matrix
from ..lattice.results import OnProgress
from .digits import EPSILON
from .orbits import Array, Moves

ALWAYS_ELIMINATE = 3000  # states; elimination gets even the smallest probabilities right
CAN_ELIMINATE = 7000  # states, if iterating leaves an error above _GOOD_ENOUGH
_GOOD_ENOUGH = 1e-9
_USELESS = 1e-4
_LIGHT_GROUND = 1e-3  # of the largest probability; below it the Poisson equation loses digits
_LEAF = 48  # states that are eliminated one at a time
_ROUNDS, _ITERATIONS, _RESTARTS = 7, 1500, 100
_ROUNDING_FLOOR = 1000 * EPSILON  # a residual that stalls below this share of the solution is done
_TOO_STIFF = (
    "the rates differ too much for floating point to find the stationary state of this sector; "
    "try a smaller one, or --exact"
)


class Solved(NamedTuple):
    """The stationary state, and a solution of the Poisson equation for each drift less its mean."""

    probabilities: Array
    relative_error: float
    """Of each probability."""
    absolute_error: float
    """Of all of them together, on top of that."""
    potentials: list[Array]
    residuals: list[float]
    """The largest in each Poisson equation."""
    hitting_time: float
    """A bound on π·τ."""


def _eliminate(a: Array, to_rest: Array) -> None:
    """Overwrite A with its L and U, by the method of Grassmann, Taksar and Heyman.

    `to_rest` is each state's rate of leaving the block. A pivot is taken as the sum of the rates
    out of its state, so nothing is ever subtracted and no digit is lost. LAPACK cannot do this.
    """
    size = len(a)
    if size <= _LEAF:
        for i in range(size):
            a[i, i] = to_rest[i] - a[i, i + 1 :].sum()
            a[i + 1 :, i] /= a[i, i]
            a[i + 1 :, i + 1 :] -= np.outer(a[i + 1 :, i], a[i, i + 1 :])
            to_rest[i + 1 :] -= a[i + 1 :, i] * to_rest[i]
        return
    half = size // 2
    first, right, below = a[:half, :half], a[:half, half:], a[half:, :half]
    _eliminate(first, to_rest[:half] - right.sum(axis=1))
    right[:] = _solve_lower(first, right)
    below[:] = linalg.solve_triangular(first, below.T, trans=1, check_finite=False).T
    a[half:, half:] -= below @ right
    _eliminate(a[half:, half:], to_rest[half:] - below @ _solve_lower(first, to_rest[:half]))


def _solve_lower(factors: Array, right: Array, trans: int = 0) -> Array:
    return linalg.solve_triangular(
        factors, right, trans=trans, lower=True, unit_diagonal=True, check_finite=False
    )


class _Direct:
    """Solves by elimination."""

    def __init__(self, hops: sparse.csr_array, ground: int) -> None:
        self.others = np.delete(np.arange(hops.shape[0]), ground)
        self.factors = -hops.T.tocsr()[self.others][:, self.others].toarray()
        _eliminate(self.factors, hops[[ground]].toarray()[0, self.others])
        from_ground = hops[:, [ground]].toarray()[self.others, 0]
        half_way = linalg.solve_triangular(self.factors, from_ground, trans=1, check_finite=False)
        weights = np.insert(_solve_lower(self.factors, half_way, trans=1), ground, 1)
        self.probabilities: Array = weights / weights.sum()
        self.ground = ground

    def potential(self, source: Array) -> Array:
        half_way = _solve_lower(self.factors, source[self.others])
        solution = linalg.solve_triangular(self.factors, half_way, check_finite=False)
        return np.insert(solution, self.ground, 0)


class _Iterative:
    """Solves by BiCGSTAB, with each equation divided by its state's rate of leaving.

    Adding the mean of the unknown to each equation moves the eigenvalue 0 to 1. If BiCGSTAB breaks
    down, GCROT takes over, which is slower but never raises the residual.
    """

    def __init__(self, hops: sparse.csr_array, exits: Array, on_progress: OnProgress) -> None:
        self.exits, self.on_progress, self.iterations = exits, on_progress, 0
        size = len(exits)
        forward = (hops @ sparse.diags_array(1 / exits)).tocsr()
        self.backward = forward.T.tocsr()
        flux = np.abs(self._solve(forward, np.full(size, 1 / size)))
        self.probabilities: Array = flux / exits / (flux / exits).sum()
        self.ground = int(np.argmax(flux))

    def _count(self, _: Array) -> None:
        self.iterations += 1
        self.on_progress("Solving, iteration", self.iterations, None)

    def _solve(self, jumps: sparse.csr_array, right: Array) -> Array:
        def apply(x: Array) -> Array:
            image: Array = x - jumps @ x + x.mean()
            return image

        operator = LinearOperator(jumps.shape, apply, dtype=float)
        # From zero, the stationary equation's residual would be a left eigenvector of the
        # operator, and BiCGSTAB cannot start from one.
        solution, rest = right, right - apply(right)
        size, method, most = float(np.linalg.norm(rest)), bicgstab, _ITERATIONS
        for _ in range(_ROUNDS):
            if size <= 4 * EPSILON * np.linalg.norm(solution):
                break
            step, _ = method(
                operator, rest / size, rtol=1e-8, atol=0, maxiter=most, callback=self._count
            )
            better = solution + size * step
            left = right - apply(better)
            if np.linalg.norm(left) < size / 2:
                solution, rest, size = better, left, float(np.linalg.norm(left))
            elif method is bicgstab and size > _ROUNDING_FLOOR * np.linalg.norm(solution):
                method, most = gcrotmk, _RESTARTS
            else:
                break
        return solution

    def potential(self, source: Array) -> Array:
        balanced = source.copy()
        balanced[self.ground] -= self.probabilities @ source / self.probabilities[self.ground]
        solution = self._solve(self.backward, balanced / self.exits)
        shifted: Array = solution - solution[self.ground]
        return shifted


def _checked(
    solver: _Direct | _Iterative, hops: sparse.csr_array, exits: Array, drifts: Sequence[Array]
) -> Solved:
    pi, size = solver.probabilities, len(exits)
    backward = hops.T

    def poisson(source: Array) -> tuple[Array, float]:
        phi = solver.potential(source)
        rounding = 2 * EPSILON * (exits * np.abs(phi) + backward @ np.abs(phi) + np.abs(source))
        residual = np.abs(exits * phi - backward @ phi - source) + rounding
        return phi, float(np.delete(residual, solver.ground).max())

    tau, miss = poisson(np.ones(size))
    if isinstance(solver, _Direct):  # τ is a sum of positive terms here, so it is accurate
        relative, absolute = 8 * EPSILON * (4 + size**0.5), 0.0
    elif miss < 0.5:
        tau = tau / (1 - miss)
        residual = np.abs(exits * pi - hops @ pi) + 4 * EPSILON * exits * pi
        relative, absolute = 8 * EPSILON, 2 * float(tau @ residual)
    else:
        relative, absolute = 0.0, np.inf
    solutions = [poisson(drift - pi @ drift) for drift in drifts]
    potentials, residuals = [phi for phi, _ in solutions], [rest for _, rest in solutions]
    return Solved(pi, relative, absolute, potentials, residuals, float(pi @ tau))


def solve_chain(
    moves: Moves,
    rates: Sequence[float],
    size: int,
    drifts: Sequence[Array],
    on_progress: OnProgress,
) -> Solved:
    """Raises LimitError if too few digits would be right."""
    if size == 1:
        return Solved(np.ones(1), 0.0, 0.0, [np.zeros(1) for _ in drifts], [0.0] * len(drifts), 0.0)
    hops, exits = hop_matrix(moves.where(moves.source != moves.target), rates, size)
    ground = int(np.argmin(exits))
    with np.errstate(all="ignore"):
        if size > ALWAYS_ELIMINATE:
            with threadpool_limits(1):  # on a busy machine, short sums wait long for each other
                found = _checked(_Iterative(hops, exits, on_progress), hops, exits, drifts)
            if found.absolute_error < (_USELESS if size > CAN_ELIMINATE else _GOOD_ENOUGH):
                return found
            if size > CAN_ELIMINATE:
                raise LimitError(_TOO_STIFF)
        on_progress("Eliminating", 0, None)
        solver = _Direct(hops, ground)
        pi = solver.probabilities
        if not pi[ground] > _LIGHT_GROUND * pi.max():
            del solver
            solver = _Direct(hops, int(np.argmax(np.nan_to_num(pi, nan=np.inf))))
        if not np.isfinite(solver.probabilities).all():
            raise LimitError(_TOO_STIFF)
        return _checked(solver, hops, exits, drifts)
