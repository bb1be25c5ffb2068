"""|P(t)> = exp(-Ht) |P(0)>, by uniformisation.

With Λ above every rate of leaving a configuration, T = 1 - H/Λ is a matrix of probabilities, and
exp(-Ht) is the mean of T^k over a Poisson number k of steps with mean Λt. No term is negative.
One run of steps serves all times, and only the expectation values of each step are kept.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, log, sqrt
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..errors import LimitError
from ..exact.kinds import Value
from ..lattice.generator import as_floats, hop_matrix, matches
from ..lattice.results import Evolution, OnProgress, no_progress
from ..lattice.words import code_of, sector_of
from .digits import EPSILON, decimals, error_after_rounding
from .long_run import Arithmetic, outcome_of, spread, state_of
from .orbits import Array, Orbits, configurations, digits_of, find_moves

_IDLING = 1.02  # Λ over the largest rate of leaving; if it were 1, T^k might oscillate for ever
_TAILS = 1e-15  # the Poisson weight outside `_window` is below this, by Bernstein's inequality
_STEP_ERROR = 2 * EPSILON  # what rounding adds to the total error in one step
_WORTH_SETTLING = 1500  # steps; a longer run looks out for the stationary state
_CHECK_EVERY = 50
_SQUARING_STATES, _SQUARING_AFTER = 1500, 20_000
_STEP_OVERHEAD = 10_000  # what a step costs besides its matrix, in entries of a matrix
_MOST_WORK, _FORECAST_AFTER = 4e11, 1e10  # entries times steps: about ten minutes, and 15 s
_MOST_KEPT = 60_000_000  # numbers in the history
_NEGLIGIBLE = 1e-150  # smaller entries of a squared matrix only slow the processor down


class _Observables:
    """The densities and the patterns, as linear functions of the probabilities.

    Adding up over each half of the ring first is several times cheaper than over each site.
    """

    def __init__(self, codes: Array, length: int, patterns: Sequence[str]) -> None:
        self.count = 2 * length + len(patterns)
        self.halves = []
        middle = length // 2
        for part, sites in ((codes % 3**middle, middle), (codes // 3**middle, length - middle)):
            distinct, index = np.unique(part, return_inverse=True)
            entries = np.ones(len(codes)), (index, np.arange(len(codes)))
            digits = digits_of(distinct, sites)
            occupied = np.stack([digits == 1, digits == 2], axis=1).reshape(2 * sites, -1)
            self.halves.append((sparse.csr_array(occupied), sparse.csr_array(entries)))
        digits = digits_of(codes, length) if patterns else np.zeros(0)
        self.matching = [np.flatnonzero(matches(digits, pattern)) for pattern in patterns]

    def of(self, probabilities: Array) -> Array:
        """A and B on site 0, on site 1 and so on, and then the patterns."""
        densities = [occupied @ (summed @ probabilities) for occupied, summed in self.halves]
        patterns = [probabilities[chosen].sum(axis=0, keepdims=True) for chosen in self.matching]
        return np.concatenate([*densities, *patterns])


def _window(mean: float) -> range:
    reach = 8.5 * sqrt(mean) + 30
    return range(max(0, int(mean - reach)), ceil(mean + reach) if mean else 1)


def _poisson(mean: float) -> Array:
    """The weights of the steps in the window, from their ratios, so that nothing overflows."""
    steps, mode = _window(mean), int(mean)
    above = np.cumprod(mean / np.arange(mode + 1, steps.stop))
    below = np.cumprod(np.arange(mode, steps.start, -1) / mean)[::-1]
    weights = np.concatenate([below, [1.0], above])
    normalised: Array = weights / weights.sum()
    return normalised


class _Limit(NamedTuple):
    """The stationary state that the start leads to."""

    probabilities: Array
    error: float


def _limit(rates: Sequence[Value], word: str, on_progress: OnProgress) -> _Limit | None:
    orbits = Orbits(rates, sector_of(word))
    outcome = outcome_of(orbits, rates, word)
    try:
        state = state_of(outcome, Arithmetic(rates, False, on_progress))
    except LimitError:
        return None
    probabilities = spread(orbits, outcome.chain, state.probabilities / outcome.chain.period)
    return _Limit(probabilities, state.relative_error + state.absolute_error)


class _History(NamedTuple):
    values: Array
    """The expectation values, one row a step."""
    is_settled: bool
    """Whether the last row stands for all later steps too."""
    error: float


def _run(
    step: sparse.csr_array,
    state: Array,
    observables: _Observables,
    steps: int,
    limit: _Limit | None,
    on_progress: OnProgress,
) -> _History:
    """Take this many steps, or fewer if the state settles or the work runs out.

    The distance from a stationary state never grows, so a small one bounds all later ones.
    """
    cost = step.nnz + _STEP_OVERHEAD
    most = min(int(_MOST_WORK / cost), _MOST_KEPT // observables.count)
    if len(state) <= _SQUARING_STATES:
        most = min(most, _SQUARING_AFTER)
    rows, distances = [], []
    for count in range(min(steps, most) if limit or steps <= most else 1):
        rows.append(observables.of(state))
        if count % _CHECK_EVERY == 0:
            on_progress("Evolving, step", count, steps if steps <= most else None)
        if limit and count % _CHECK_EVERY == 0:
            distances.append(float(np.abs(state - limit.probabilities).sum()))
            floor = limit.error + (count + _CHECK_EVERY) * _STEP_ERROR
            if distances[-1] <= 2 * floor:
                rows[-1] = observables.of(limit.probabilities)
                return _History(np.array(rows), True, distances[-1] + floor + limit.error)
            if steps > most and count * cost > _FORECAST_AFTER:
                decay = log(distances[len(distances) // 2] / distances[-1]) / (count / 2)
                if decay * (most - count) < log(distances[-1] / floor):
                    break
        state = step @ state
    return _History(np.array(rows), False, len(rows) * _STEP_ERROR)


def _by_squaring(
    step: sparse.csr_array, start: Array, means: Array, on_progress: OnProgress
) -> tuple[Array, float]:
    """The states after these mean numbers of steps, one a column, from exp(-H/Λ) to the 2^n.

    The entries are never negative and each column is brought back to a sum of one. So rounding
    acts as a slight change of the rates, and its effect does not double with each squaring.
    """

    def advanced(states: Array, mean: float) -> Array:
        total = np.zeros_like(states)
        for weight in _poisson(mean):
            total += weight * states
            states = step @ states
        return total

    wholes = [int(mean) for mean in means]
    states = np.stack([advanced(start, mean % 1) for mean in means], axis=1)
    power, levels = advanced(np.eye(len(start)), 1.0), max(wholes).bit_length()
    # What is dropped from the matrix is lost again in every step, and must not add up to a digit.
    negligible = min(_NEGLIGIBLE, EPSILON**2 / len(start) / (1 + means.max()))
    for level in range(levels):
        on_progress("Squaring", level, levels)
        chosen = [i for i, whole in enumerate(wholes) if whole >> level & 1]
        states[:, chosen] = power @ states[:, chosen]
        power = power @ power
        power[power < negligible] = 0
        power /= power.sum(axis=0)
    return states, 4 * EPSILON * (len(start) + 10) * levels


def compute_evolution(
    rates: Sequence[Value],
    word: str,
    times: Sequence[float],
    patterns: dict[str, str] | None = None,
    on_progress: OnProgress = no_progress,
) -> Evolution:
    """Start from the word. `patterns` has each as it was typed and as `read_pattern` gives it."""
    on_progress("Building H", 0, None)
    patterns, length = patterns or {}, len(word)
    scaled, unit = as_floats(rates)
    codes = configurations(sector_of(word))
    hops, exits = hop_matrix(find_moves(codes, codes, length, rates), scaled, len(codes))
    pace = _IDLING * float(exits.max()) or 1.0
    step = ((hops + sparse.diags_array(pace - exits)) / pace).tocsr()
    del hops
    start = (codes == code_of(word)).astype(float)
    observables = _Observables(codes, length, list(patterns.values()))
    means = np.array(times, float) * (pace * unit)
    steps = _window(means.max()).stop
    limit = _limit(rates, word, on_progress) if steps > _WORTH_SETTLING else None
    history = _run(step, start, observables, steps, limit, on_progress)

    values, error = np.zeros((len(means), observables.count)), history.error
    known, late = len(history.values), []
    for index, mean in enumerate(means.tolist()):
        window = _window(mean)
        if window.stop > known and not history.is_settled:
            late.append(index)
        elif window.start >= known:
            values[index] = history.values[-1]
        else:
            rows = history.values[window.start : window.stop]
            weights = _poisson(mean)
            values[index] = weights[: len(rows)] @ rows + weights[len(rows) :].sum() * rows[-1]
    if late and len(codes) > _SQUARING_STATES:
        raise LimitError(
            f"the state settles too slowly to reach t = {max(times):g}, as happens when the rates "
            "differ by many orders of magnitude; try an earlier time, a smaller ring, or tsp steady"
        )
    for first in range(0, len(late), _SQUARING_AFTER):
        chosen = late[first : first + _SQUARING_AFTER]
        states, squaring_error = _by_squaring(step, start, means[chosen], on_progress)
        values[chosen], error = observables.of(states).T, max(error, squaring_error)
    error += _TAILS + 20 * EPSILON
    values = values.round(decimals(error))
    return Evolution(
        word,
        np.array(times, float),
        {"A": values[:, 0 : 2 * length : 2], "B": values[:, 1 : 2 * length : 2]},
        dict(zip(patterns, values[:, 2 * length :].T, strict=True)),
        error_after_rounding(error),
    )
