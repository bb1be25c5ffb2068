"""Three levels of the totally asymmetric exclusion process, from which all others are followed.

With d = x - 1 and a twist τ, the equations of N particles on L sites are

    d_k^N / (1 + d_k)^L = Y,        Y = (-1)^(N-1) exp(τ) ∏_j d_j.

For small Y the first has N solutions round 0 and L - N far out. As Y grows the two curves meet,
at d = N / (L - N). A level is a choice of N of the solutions:

    ground   the inner curve; without a twist this is the stationary state, and the roots collapse
    single   the inner root just above the meeting point gives way to its outer neighbour
    pair     the same above and below

The method is that of Gwa and Spohn, Phys. Rev. A 46, 844 (1992).
"""

from __future__ import annotations

from cmath import log as complex_log
from dataclasses import dataclass
from math import comb, log, pi
from typing import Literal, TypeAlias

import numpy as np

from ..ring.orbits import Array
from .continuation import Solver, System, follow
from .logarithms import log1p, wrapped

Excitation: TypeAlias = Literal["single", "pair"]

# log|Y| above its value where the curves meet, as it comes out on long rings. Only a first guess.
_HEIGHT = {"single": 3.5, "pair": 5.1}
_SMALL = 0.01


@dataclass
class _AtFixedY(System):
    length: int
    count: int
    log_y: Array | complex

    def mismatch(self, logs: Array) -> Array:
        return wrapped(self.count * logs - self.length * log1p(np.exp(logs)) - self.log_y)

    def solver(self, logs: Array) -> Solver:
        slopes = self.count - self.length / (1 + np.exp(-logs))
        return lambda mismatch: mismatch / slopes


@dataclass
class _Twisted(System):
    length: int
    twist: complex

    def mismatch(self, logs: Array) -> Array:
        log_y = logs.sum() + 1j * pi * (len(logs) - 1) + self.twist
        return _AtFixedY(self.length, len(logs), log_y).mismatch(logs)

    def solver(self, logs: Array) -> Solver:
        """The Jacobian is diagonal, less a matrix of ones: the formula of Sherman and Morrison."""
        divide = _AtFixedY(self.length, len(logs), 0).solver(logs)
        of_ones = divide(np.ones(len(logs)))
        return lambda x: divide(x) + of_ones * divide(x).sum() / (1 - of_ones.sum())


def _roots(length: int, count: int, log_y: complex, moved: int, twist: complex) -> Array:
    """Start each root at a tiny Y, grow that to about the right value, and then solve for it."""
    holes, tiny = length - count, log(_SMALL / length)
    first = np.full(count, complex(min(log_y.real, count * tiny), log_y.imag))
    logs = (first + 2j * pi * np.arange(count)) / count
    for k, turns in ((0, 1), (-1, 0))[:moved]:
        first[k] = complex(holes * tiny, log_y.imag)
        logs[k] = (2j * pi * turns - first[k]) / holes
    logs = follow(lambda t: _AtFixedY(length, count, first + t * (log_y - first)), logs)
    own = twist + complex(_Twisted(length, twist).mismatch(logs).mean())
    return follow(lambda t: _Twisted(length, own + t * (twist - own)), logs)


def has_level(length: int, count: int, level: Excitation) -> bool:
    """A pair needs two particles and two empty sites."""
    return min(count, length - count) >= (2 if level == "pair" else 1)


def excited_roots(length: int, count: int, level: Excitation) -> Array:
    """log(x - 1) for a level without a twist."""
    density = count / length
    meeting = count * log(density) + (length - count) * log(1 - density)
    log_y = complex(meeting + _HEIGHT[level], pi)
    return _roots(length, count, log_y, 2 if level == "pair" else 1, 0)


def ground_roots(length: int, count: int, twist: complex) -> Array:
    """log(x - 1) for the ground level. At a small twist, Y is close to -τ / C(L, N)."""
    small = twist * min(1, _SMALL / length**0.5 / abs(twist))
    logs = _roots(length, count, complex_log(-small) - log(comb(length, count)), 0, small)
    return follow(lambda t: _Twisted(length, small * (twist / small) ** t), logs)
