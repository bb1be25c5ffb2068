"""Following one solution of Bethe equations while a parameter changes, and checking the result.

A root x is held as log(x - 1), because the roots can crowd at x = 1.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from math import prod
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy import ndarray
from scipy import linalg
from scipy.linalg import lapack

from ...errors import TspError
from ...markov.digits import EPSILON
from .logarithms import wrapped

Solver: TypeAlias = Callable[[ndarray], ndarray]

_ORDER = 5  # the last so many solutions predict the next
_FIRST_STEP, _SHORTEST_STEP, _MOST_STEPS = 0.01, 1e-10, 600
_WIDEST_MISS = 1.5  # of a prediction; the equations of another level differ by 2π
_SLOWEST_CONTRACTION = 0.3  # each correction must be at most this share of the one before
_CLOSE_ENOUGH = 1e-7  # a correction this small ends a step
_SAFETY = 10
_NOISE_PER_SITE = 500 * EPSILON
_LARGEST_RESIDUAL, _LEAST_SEPARATION, _MOMENTUM_TOLERANCE = 1e-9, 1e-7, 1e-7


class LostLevel(TspError):
    """The roots could not be followed, or failed a check. The message says which."""


class Estimate(NamedTuple):
    """A level, and how far it may be from the true one."""

    energy: complex
    error: float


class System(ABC):
    """Equations for the logarithms of the roots, on a ring of `length` sites."""

    length: int

    @property
    def noise(self) -> float:
        """A mismatch this small is rounding, which no correction can mend."""
        return _NOISE_PER_SITE * self.length

    def suited_to(self, logs: ndarray) -> System:
        """The same equations, in the form that behaves best near these roots."""
        return self

    @abstractmethod
    def mismatch(self, logs: ndarray) -> ndarray:
        """log(left / right) of each equation, on the principal branch."""

    @abstractmethod
    def solver(self, logs: ndarray) -> Solver:
        """Applies the inverse of the Jacobian."""


class BetheSystem(System):
    """Equations whose solutions are levels of H."""

    @abstractmethod
    def energy_terms(self, logs: ndarray) -> ndarray:
        """What each root adds to E."""

    @abstractmethod
    def momentum(self, logs: ndarray) -> complex:
        """i times the total momentum."""

    def sets(self, logs: ndarray) -> list[ndarray]:
        """The groups of roots within which all must differ."""
        return [logs]


def inverse_of(jacobian: ndarray) -> Solver:
    """By LU factors. A singular matrix gives NaN, which the callers take as a failed step."""
    lu, pivots, _ = lapack.zgetrf(jacobian, overwrite_a=True)
    return lambda mismatch: linalg.lu_solve((lu, pivots), mismatch, check_finite=False)


def _corrected(system: System, guess: ndarray) -> tuple[ndarray, float] | None:
    """The solution near a guess, and the share of the allowed error that the guess used.

    None unless Newton's method closes in at once, as it then might find another level.
    """
    system = system.suited_to(guess)
    mismatch = system.mismatch(guess)
    strain = float(np.abs(mismatch).max()) / _WIDEST_MISS
    if not strain < 1:
        return None
    solve, previous = system.solver(guess), np.inf
    while np.abs(mismatch).max() > system.noise:
        correction = solve(mismatch)
        guess, size = guess - correction, float(np.abs(correction).max())
        if size < _CLOSE_ENOUGH:
            return guess, strain
        strain = max(strain, size / previous / _SLOWEST_CONTRACTION, size)
        if not (strain < 1 and np.isfinite(size)):
            return None
        if previous < np.inf and size * size / previous < _CLOSE_ENOUGH:
            return guess, strain
        mismatch, previous = system.mismatch(guess), size
    return guess, strain


def _extrapolated(known: Sequence[tuple[float, ndarray]], where: float) -> ndarray:
    """Lagrange's polynomial through the known solutions."""
    total = np.zeros_like(known[0][1])
    for at, logs in known:
        total += logs * prod((where - other) / (at - other) for other, _ in known if other != at)
    return total


class _Shifted(System):
    def __init__(self, system: System, shift: ndarray) -> None:
        self.length, self.system, self.shift = system.length, system, shift

    def mismatch(self, logs: ndarray) -> ndarray:
        mismatch: ndarray = self.system.mismatch(logs) - self.shift
        return mismatch

    def solver(self, logs: ndarray) -> Solver:
        return self.system.solver(logs)


def _settled(system: System, guess: ndarray) -> ndarray:
    """The solution near a guess. Roots that have nearly collapsed must be led there in steps."""
    if found := _corrected(system, guess):
        return found[0]
    system = system.suited_to(guess)
    miss = system.mismatch(guess)
    if not np.abs(miss).max() < _WIDEST_MISS:
        raise LostLevel("the starting roots do not solve their equations")
    return follow(lambda t: _Shifted(system, (1 - t) * miss), guess)


def follow(system_at: Callable[[float], System], logs: ndarray, is_short: bool = False) -> ndarray:
    """The solution of `system_at(1)` that these roots of `system_at(0)` lead to.

    A short way is first tried in one step.
    """
    known, step = [(0.0, _settled(system_at(0), logs))], 1 if is_short else _FIRST_STEP
    for _ in range(_MOST_STEPS):
        done = known[-1][0]
        ahead = 1.0 if done + 1.1 * step >= 1 else done + step
        found = _corrected(system_at(ahead), _extrapolated(known, ahead))
        if found is None:
            step = (ahead - done) / 2.5
            if step < _SHORTEST_STEP:
                break
            continue
        logs, strain = found
        if ahead == 1:
            return logs
        known = [*known[1 - _ORDER :], (ahead, logs)]
        step *= min(3, (0.3 / max(strain, EPSILON)) ** (1 / len(known)))
    raise LostLevel("the roots came too close to a pole or to each other to be followed")


def checked_energy(system: BetheSystem, logs: ndarray, momentum: complex) -> Estimate:
    """E and its error, if the roots solve the equations, differ, and have this momentum.

    E is a small sum of large terms, so the last corrections are made in extended precision where
    the machine has it. The error is the effect of the last one and of random rounding errors.
    """
    equations, fine = system.suited_to(logs), logs.astype(np.clongdouble)
    solve = equations.solver(logs)
    for _ in range(3):
        before, mismatch = fine, equations.mismatch(fine)
        fine = fine - solve(mismatch.astype(complex))
    if not np.abs(mismatch).max() < _LARGEST_RESIDUAL:
        raise LostLevel("the roots do not solve their equations")
    if abs(wrapped(np.array(system.momentum(fine) - momentum))) > _MOMENTUM_TOLERANCE:
        raise LostLevel("the roots jumped to a level of another momentum")
    if min(map(_separation, system.sets(logs))) < _LEAST_SEPARATION:
        raise LostLevel("two roots coincide")
    terms, precision = system.energy_terms(fine), float(np.finfo(np.longdouble).eps)
    energy = terms.sum()
    noise = precision * system.length * np.random.default_rng(0).standard_normal((4, len(logs)))
    shaken = [before, *(fine + solve(row.astype(complex)) for row in noise)]
    spread = max(abs(system.energy_terms(other).sum() - energy) for other in shaken)
    rounding = precision * np.abs(terms).sum() + EPSILON * abs(energy)
    return Estimate(complex(energy), float(_SAFETY * (spread + rounding)))


def _separation(logs: ndarray) -> float:
    """The least distance between two roots, as a share of their distance from 1."""
    distances = (np.abs(wrapped(logs[:k] - logs[k])).min() for k in range(1, len(logs)))
    return float(min(distances, default=1.0))
