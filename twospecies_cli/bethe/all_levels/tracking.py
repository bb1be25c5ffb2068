"""Following many solutions at once while the twist of their equations changes.

The twist runs along a straight line, τ(s) = start + s (end - start) for s from 0 to 1. Each step
predicts the solution from its first two derivatives by s, and corrects it by three steps of
Newton's method. Every solution has its own step length, which adapts to how well that went.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from .numeric_equations import Linearised, NumericEquations, solve_each

_MOST_STEPS = 400
_FIRST_STEP = 0.3  # in the twist
_SHORTEST_STEP = 1e-6  # in s
# A step counts if Newton's method closes in at once and the direction changes little. Otherwise
# it may have landed on a neighbouring path.
_WIDEST_MISS, _CONTRACTION, _CONVERGED, _SHARPEST_TURN = 0.2, 0.15, 1e-4, 0.5
_ROUNDING = 1e-7
_AFTER_EASY, _AFTER_HARD, _AFTER_FAILED = 1.8, 1.1, 0.45  # factors for the next step length


class _Step(NamedTuple):
    """The result of one step of Newton's method."""

    states: ndarray
    size: ndarray
    """The larger of the mismatch and the correction."""
    before: Linearised
    speed: ndarray
    """The derivatives of the chart's logarithms by s."""


def _newton(
    system: NumericEquations, states: ndarray, chart: ndarray, twist: ndarray, way: ndarray
) -> _Step:
    """Take one step of Newton's method at this twist. `way` is dτ/ds."""
    near = system.linearise(states, chart, twist)
    moves = solve_each(near.jacobian, np.stack([-near.mismatch, way], axis=2))
    better = system.moved(near.states, chart, near.root_slopes, moves[:, :, 0])
    size = np.maximum(np.abs(near.mismatch), np.abs(moves[:, :, 0])).max(axis=1)
    return _Step(better, size, near, moves[:, :, 1])


def polish(
    system: NumericEquations, states: ndarray, twist: ndarray | complex, steps: int = 3
) -> tuple[ndarray, ndarray]:
    """Apply Newton's method at a fixed twist, and return the solutions and their mismatches."""
    twists, chart = np.broadcast_to(twist, (len(states), system.size)), system.chart(states)
    for _ in range(steps):
        states = _newton(system, states, chart, twists, twists).states
    final = system.linearise(states, chart, twists)
    return final.states, np.abs(final.mismatch).max(axis=1)


def _factor_speeds(step: _Step) -> ndarray:
    """Return the derivative by s of the logarithm of every factor."""
    speeds: ndarray = (step.before.factor_slopes @ step.speed[:, :, None])[:, :, 0]
    return speeds


def track(
    system: NumericEquations, states: ndarray, start: ndarray | complex, end: ndarray | complex
) -> ndarray:
    """Follow solutions from the twist `start` to the twist `end`. One that is lost becomes NaN."""
    origin = np.broadcast_to(start, (len(states), system.size))
    way = np.broadcast_to(end - origin, origin.shape)
    opening = _newton(system, states, system.chart(states), origin, way)
    states, speed = opening.states, _factor_speeds(opening)
    # `speed` and `bend` are the first and second derivatives of the logarithms, and `done` is s.
    bend, done = np.zeros_like(speed), np.zeros(len(states))
    step = np.minimum(1, _FIRST_STEP / np.abs(way).max(axis=1, initial=_ROUNDING))
    for _ in range(_MOST_STEPS):
        # These solutions are still on their way.
        on = np.flatnonzero((done < 1) & (step > _SHORTEST_STEP) & np.isfinite(speed).all(axis=1))
        if not len(on):
            break
        ahead = np.minimum(done[on] + step[on], 1)
        h, twist = (ahead - done[on])[:, None], origin[on] + ahead[:, None] * way[on]
        # Predict.
        chart = system.chart(states[on])
        charted = on[:, None], chart
        here = system.linearise(states[on], chart)
        change = h * speed[charted] + h * h * bend[charted] / 2
        guess = system.moved(here.states, chart, here.root_slopes, change)
        # Correct.
        first = _newton(system, guess, chart, twist, way[on])
        second = _newton(system, first.states, chart, twist, way[on])
        third = _newton(system, second.states, chart, twist, way[on])
        # Accept or reject the step, and choose the next length.
        pace = np.abs(speed[charted]).max(axis=1, initial=_ROUNDING)  # the way may have no length
        turn = np.abs(third.speed - speed[charted]).max(axis=1) / pace
        is_good = (first.size < _WIDEST_MISS) & (third.size < _CONVERGED) & (turn < _SHARPEST_TURN)
        is_good &= second.size < _CONTRACTION * first.size + _ROUNDING
        is_easy = (first.size < _WIDEST_MISS / 5) & (turn < _SHARPEST_TURN / 2)
        kept, new_speed = on[is_good], _factor_speeds(third)
        bend[kept] = ((new_speed - speed[on]) / h)[is_good]
        states[kept], speed[kept] = third.states[is_good], new_speed[is_good]
        done[kept] = ahead[is_good]
        step[on] *= np.where(is_good, np.where(is_easy, _AFTER_EASY, _AFTER_HARD), _AFTER_FAILED)
    states[done < 1] = np.nan
    return states
