"""Levels of the three-rate family, followed from two exclusion processes that do not interact.

At α = 1 and β → 0 the top particles are one such process on all sites, and the bottom ones are
another on the sites that are left. The way leads along case II, where α + β = 1, to the right
β / α, and from there to the right α + β.
"""

from __future__ import annotations

from cmath import exp
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from math import log, pi
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from .continuation import Estimate, LostLevel, checked_energy, follow
from .tasep import Excitation, excited_roots, ground_roots
from .three_rate import ThreeRate

_WEAK_COUPLING = 0.1  # β L at the start
_AS_IF_ZERO = 1e-18  # where the way to a rate of zero ends, as a share of the other rates
# At real rates two levels can meet, or a set of roots collapse, so the way leads just beside them.
# A wide detour would go round branch points and end on a higher level.
_DETOURS = (0.003j, -0.01j, 0.0005j)
_CIRCLE_POINTS = 12


class _Stop(NamedTuple):
    """The rates at a point on the way: log(β / α) and log(α + β)."""

    log_odds: complex
    log_total: complex

    def moved(self, by: complex) -> _Stop:
        return _Stop(self.log_odds + by, self.log_total + by)

    def put_into(self, equations: ThreeRate) -> ThreeRate:
        odds, total = exp(self.log_odds), exp(self.log_total)
        return replace(equations, alpha=total / (1 + odds), beta=total * odds / (1 + odds))


def _leg(
    equations: ThreeRate, logs: ndarray, start: _Stop, end: _Stop, is_short: bool = False
) -> ndarray:
    def system_at(t: float) -> ThreeRate:
        between = (a + t * (b - a) for a, b in zip(start, end, strict=True))
        return _Stop(*between).put_into(equations)

    return follow(system_at, logs, is_short)


def _mean_round(
    equations: ThreeRate, logs: ndarray, circle: Sequence[_Stop], momentum: complex
) -> Estimate:
    """E at the centre, for rates at which the roots themselves end on a pole or collapse.

    E stays analytic there. Were it not, it would have negative powers on the circle.
    """
    samples = []
    for start, end in pairwise(circle):
        logs = _leg(equations, logs, start, end, is_short=True)
        samples.append(checked_energy(end.put_into(equations), logs, momentum))
    powers = np.fft.fft([sample.energy for sample in samples]) / len(samples)
    error = max(sample.error for sample in samples) + 10 * np.abs(powers[-3:]).max()
    return Estimate(complex(powers[0]), float(error))


def _followed(equations: ThreeRate, logs: ndarray, momentum: complex, detour: complex) -> Estimate:
    alpha, beta = equations.alpha.real, equations.beta.real
    floor = _AS_IF_ZERO * min(1, alpha or beta, beta or alpha)
    goal = _Stop(log(beta or floor) - log(alpha or floor), log(alpha + beta))
    stops = [_Stop(log(_WEAK_COUPLING / equations.length), 0), goal.moved(detour)]
    if abs(goal.log_total) > abs(detour):
        stops.insert(1, _Stop(goal.log_odds, 0).moved(detour))
    for start, end in pairwise(stops):
        logs = _leg(equations, logs, start, end)
    with suppress(LostLevel):
        return checked_energy(equations, _leg(equations, logs, stops[-1], goal, True), momentum)
    turns = np.exp(2j * pi * np.arange(_CIRCLE_POINTS + 1) / _CIRCLE_POINTS)
    return _mean_round(equations, logs, [goal.moved(detour * turn) for turn in turns], momentum)


def top_level(
    length: int, tops: int, bottoms: int, alpha: float, beta: float, level: Excitation
) -> Estimate:
    """The level that is excited in the top particles alone at the start."""
    d = excited_roots(length, tops, level)
    twist = -np.log1p(_WEAK_COUPLING / length * np.exp(d)).sum()
    start = np.concatenate([d, ground_roots(length - tops, bottoms, complex(twist))])
    equations = ThreeRate(length, tops, alpha, beta)
    momentum = 2j * pi / length if level == "single" else 0
    for detour in _DETOURS[:-1]:
        with suppress(LostLevel):
            return _followed(equations, start, momentum, detour)
    return _followed(equations, start, momentum, _DETOURS[-1])
