"""Following many solutions at once while the twist of their equations changes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from .numeric_equations import Linearised, NumericEquations, solve_each

_MOST_STEPS = 400
_FIRST_STEP = 0.3  # in the twist
_SHORTEST_STEP = 1e-6  # as a share of the way
# A step counts if Newton's method closes in at once and the direction changes little. Otherwise
# it may have landed on a neighbouring path.
_WIDEST_MISS, _CONTRACTION, _CONVERGED, _SHARPEST_TURN = 0.2, 0.15, 1e-4, 0.5
_ROUNDING = 1e-7
_AFTER_EASY, _AFTER_HARD, _AFTER_FAILED = 1.8, 1.1, 0.45  # how the step changes


class _Step(NamedTuple):
    """One step of Newton's method."""

    states: ndarray
    size: ndarray
    before: Linearised
    speed: ndarray
    """Of the chart's logarithms, as the twist moves along the way."""


def _newton(
    system: NumericEquations, states: ndarray, chart: ndarray, twist: ndarray, way: ndarray
) -> _Step:
    near = system.linearise(states, chart, twist)
    moves = solve_each(near.jacobian, np.stack([-near.mismatch, way], axis=2))
    better = system.moved(near.states, chart, near.root_slopes, moves[:, :, 0])
    size = np.maximum(np.abs(near.mismatch), np.abs(moves[:, :, 0])).max(axis=1)
    return _Step(better, size, near, moves[:, :, 1])


def polish(
    system: NumericEquations, states: ndarray, twist: ndarray | complex, steps: int = 3
) -> tuple[ndarray, ndarray]:
    """Newton's method at a fixed twist: the states, and what is left of the mismatch."""
    twists, chart = np.broadcast_to(twist, (len(states), system.size)), system.chart(states)
    for _ in range(steps):
        states = _newton(system, states, chart, twists, twists).states
    final = system.linearise(states, chart, twists)
    return final.states, np.abs(final.mismatch).max(axis=1)


def _factor_speeds(step: _Step) -> ndarray:
    speeds: ndarray = (step.before.factor_slopes @ step.speed[:, :, None])[:, :, 0]
    return speeds


def track(
    system: NumericEquations, states: ndarray, start: ndarray | complex, end: ndarray | complex
) -> ndarray:
    """The solutions at twist `end` that those at `start` lead to; NaN where a path is lost."""
    origin = np.broadcast_to(start, (len(states), system.size))
    way = np.broadcast_to(end - origin, origin.shape)
    opening = _newton(system, states, system.chart(states), origin, way)
    states, speed = opening.states, _factor_speeds(opening)
    bend, done = np.zeros_like(speed), np.zeros(len(states))
    step = np.minimum(1, _FIRST_STEP / np.abs(way).max(axis=1, initial=_ROUNDING))
    for _ in range(_MOST_STEPS):
        on = np.flatnonzero((done < 1) & (step > _SHORTEST_STEP) & np.isfinite(speed).all(axis=1))
        if not len(on):
            break
        ahead = np.minimum(done[on] + step[on], 1)
        h, twist = (ahead - done[on])[:, None], origin[on] + ahead[:, None] * way[on]
        chart = system.chart(states[on])
        charted = on[:, None], chart
        here = system.linearise(states[on], chart)
        change = h * speed[charted] + h * h * bend[charted] / 2
        guess = system.moved(here.states, chart, here.root_slopes, change)
        first = _newton(system, guess, chart, twist, way[on])
        second = _newton(system, first.states, chart, twist, way[on])
        third = _newton(system, second.states, chart, twist, way[on])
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
