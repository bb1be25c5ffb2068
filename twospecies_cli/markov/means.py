"""Means in a stationary state, and the growth of counts of moves, each with its error.

A counter gives each kind of move an increment, and N(t) is the sum of the increments up to time t.
After a long time, the mean of N grows as J t and its variance as Δ t. The drift v(i) is the sum of
rate × increment over the moves out of state i, and J = π·v.

Let φ solve the Poisson equation -Q φ = v - J of `equations.py`. Then N + φ(state) - J t is a
martingale, and its variance grows by the mean square of its jumps:

    Δ = Σ_i π_i Σ_{moves i → j} rate · (increment + φ_j - φ_i)².

Nothing cancels in this sum.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import isfinite, sqrt
from typing import NamedTuple, cast

import numpy as np
from numpy import ndarray

from ..exact.kinds import Value
from .digits import EPSILON, rounded
from .equations import Solved
from .long_run import Chain, Stationary
from .rate_table import Counter, RateTable
from .reversibility import Loops


class Mean(NamedTuple):
    """A value and its error. An exact value is a FLINT fraction, though typed as a float."""

    value: float
    error: float = 0.0

    def scaled(self, times: float = 1, over: int = 1) -> Mean:
        """Return the mean, multiplied by `times` and divided by `over`."""
        return Mean(self.value * times / over, self.error and self.error * times / over)

    def number(self) -> float | Fraction:
        """Return the value as a float with its trusted digits, or as a Fraction if it is exact."""
        if isinstance(self.value, float):
            return rounded(self.value, self.error)
        exact = cast(Fraction, self.value)
        return Fraction(int(exact.numerator), int(exact.denominator))


def mean_of(state: Stationary | Solved, values: ndarray) -> Mean:
    """Return the stationary mean of an observable that has `values[i]` in state i."""
    mean = state.probabilities @ values
    if values.dtype == object:
        return Mean(mean)
    lowest, highest = values.min(), values.max()
    mean_size = mean if lowest >= 0 else state.probabilities @ np.abs(values)
    error = (state.relative_error + 4 * EPSILON) * mean_size
    return Mean(float(mean), float(error + state.absolute_error * max(highest, -lowest)))


class Growth(NamedTuple):
    """J and Δ: the mean and the variance of a count, per unit time, after a long time."""

    mean: Mean
    variance: Mean | None
    """None if the variance grows faster than the time, or if rounding has taken all digits."""


def _in_one_class(
    part: Chain, solved: Solved, index: int, counter: Counter, is_reversible: bool, table: RateTable
) -> tuple[Mean, Mean]:
    """Return J and Δ within one closed class, for the counter that has this index in `solved`."""
    source, target, kind = part.moves
    size = len(part.members)
    computed = mean_of(solved, table.drift(part.moves, size, counter))
    if not table.is_exact:  # within one state too, moves that count up and down cancel
        traffic = solved.probabilities @ table.drift(part.moves, size, list(map(abs, counter)))
        computed = computed._replace(error=computed.error + 4 * EPSILON * traffic)
    # Under detailed balance there is exactly no current.
    mean = Mean(0 * computed.value) if is_reversible else computed

    phi = solved.potentials[index]
    jumps = table.whole(np.array(counter))[kind] + phi[target] - phi[source]
    variance = mean_of(solved, table.sum_by(source, table.rates[kind] * jumps * jumps, size))
    if table.is_exact:
        return mean, variance
    drift_error = abs(computed.value) if is_reversible else computed.error
    residual = solved.residuals[index] + drift_error
    # The error δφ is at most residual · τ, so its jumps have a mean square 2 π·(δφ A δφ) of at
    # most `noise`. By Cauchy and Schwarz, their cross term with the true jumps is 2 √(Δ · noise).
    noise = 2 * residual * residual * solved.hitting_time
    error = variance.error + noise + 2 * sqrt(variance.value * noise)
    return mean, Mean(variance.value, error)


def _over_classes(state: Stationary, parts: Sequence[Mean], table: RateTable) -> Mean:
    """Return the average of one value for each closed class, weighted by absorption probability."""
    if len(parts) == 1:
        return parts[0]
    values = np.array([part.value for part in parts], table.rates.dtype)
    mean = mean_of(state._replace(probabilities=state.shares), values)
    return mean._replace(error=mean.error + max(part.error for part in parts))


def growth_of(
    state: Stationary, counters: Sequence[Counter], rates: Sequence[Value], table: RateTable
) -> tuple[bool, list[Growth]]:
    """Return whether detailed balance holds, and the growth of each count.

    `state` must come from `stationary_state` with the same counters.
    """
    zero = Mean(0 * table.one.tolist()[0])
    by_class: list[list[tuple[Mean, Mean]]] = [[] for _ in counters]
    all_reversible = True
    for part, solved in state.parts:
        loops = Loops(part.moves, len(part.members), len(rates))
        is_reversible = loops.are_reversible(rates)
        all_reversible &= is_reversible
        for index, counter in enumerate(counters):
            pair = _in_one_class(part, solved, index, counter, is_reversible, table)
            # A count that no loop changes stays bounded, so that J = Δ = 0 exactly. If J is plainly
            # not zero, there is no need to look for such a loop.
            grows = pair[0].value and (table.is_exact or abs(pair[0].value) > 2 * pair[0].error)
            by_class[index].append(pair if grows or loops.can_change(counter) else (zero, zero))

    found = []
    for pairs in by_class:
        means, variances = zip(*pairs, strict=True)
        mean, variance = _over_classes(state, means, table), _over_classes(state, variances, table)
        # Classes with different means make the variance grow as the square of the time.
        differences = [abs(own.value - mean.value) for own in means if own.value != mean.value]
        differ = any(table.is_exact or apart >= 2 * mean.error for apart in differences)
        has_digits = table.is_exact or (
            isfinite(variance.error) and 10 * variance.error <= variance.value
        )
        found.append(Growth(mean, variance if has_digits and not differ else None))
    return all_reversible, found
