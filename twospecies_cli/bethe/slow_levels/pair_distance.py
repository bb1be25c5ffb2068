"""The distance between two particles that move the same way, where one may overtake the other.

At zero momentum the distance is a walk on r = 1 … n, with n = L - 1. It grows at the rate a of the
leader and shrinks at rate 1, and overtaking takes it from 1 to n at rate c. With ρ = 1/√a, the
differences of an eigenvector from r to r + 1 are ρ^r sin((n - r) θ), where

    sin(nθ) + c Σ_{r=1}^{n-1} ρ^r sin((n - r) θ) = 0,        E = (1 - √a)² + 4 √a sin²(θ/2).

At c = 0 the lowest level has nθ = π. It can be the gap while a is close to 1 and c is feeble.
"""

from __future__ import annotations

from math import log, pi, sin, sqrt

import numpy as np

from ...markov.digits import EPSILON
from .continuation import Estimate

_STRONGEST_DRIFT = 20  # |n log ρ|; beyond it (1 - √a)² alone is far above any plane wave
_TRIAL_ANGLES = np.linspace(pi / 2, 2 * pi, 97)  # nθ


def distance_level(length: int, leader: float, overtaking: float) -> Estimate | None:
    """Return the lowest real level, or None if there is none with nθ ≤ 2π.

    `leader` is the rate a, and `overtaking` is the rate c.
    """
    n = length - 1
    if n < 2 or not leader or n * abs(log(leader)) / 2 > _STRONGEST_DRIFT:
        return None
    r = np.arange(n)
    weights = np.where(r == 0, 1, overtaking * leader ** (-r / 2))
    noise = 8 * n * EPSILON * weights.sum()

    def left_side(angle: float, shift: float = 0) -> float:
        return float(weights @ np.sin(angle * (n - r) / n)) + shift

    # Bracket the first zero. The error of E comes from shifting the equation by its rounding.
    beyond = next((angle for angle in _TRIAL_ANGLES if left_side(angle, noise) < 0), None)
    if beyond is None:
        return None
    from scipy.optimize import brentq  # slow to import, and seldom needed

    def energy(shift: float) -> float:
        angle = brentq(left_side, _TRIAL_ANGLES[0], beyond, (shift,), xtol=EPSILON)
        return (1 - sqrt(leader)) ** 2 + 4 * sqrt(leader) * sin(angle / n / 2) ** 2

    return Estimate(complex(energy(0)), energy(noise) - energy(-noise))
