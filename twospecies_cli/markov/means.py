"""Means in a stationary state, and how counts of moves grow, each with its error."""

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
    """A float and its error, or one of FLINT's fractions, which is used here just as a float is."""

    value: float
    error: float = 0.0

    def scaled(self, times: float = 1, over: int = 1) -> Mean:
        """The mean times one number and over another."""
        return Mean(self.value * times / over, self.error and self.error * times / over)

    def number(self) -> float | Fraction:
        """A float with its trusted digits, or a Fraction."""
        if isinstance(self.value, float):
            return rounded(self.value, self.error)
        exact = cast(Fraction, self.value)
        return Fraction(int(exact.numerator), int(exact.denominator))


def mean_of(state: Stationary | Solved, values: ndarray) -> Mean:
    """Of a quantity that has one of these values in each state."""
    mean = state.probabilities @ values
    if values.dtype == object:
        return Mean(mean)
    lowest, highest = values.min(), values.max()
    mean_size = mean if lowest >= 0 else state.probabilities @ np.abs(values)
    error = (state.relative_error + 4 * EPSILON) * mean_size
    return Mean(float(mean), float(error + state.absolute_error * max(highest, -lowest)))


class Growth(NamedTuple):
    """The mean and the variance of a count, per unit time, after a long time."""

    mean: Mean
    variance: Mean | None
    """None if the variance grows faster than the time, or if rounding has taken all digits."""


def _in_one_class(
    part: Chain, solved: Solved, index: int, counter: Counter, is_reversible: bool, table: RateTable
) -> tuple[Mean, Mean]:
    """The mean and the variance of the count that has this index in `solved`.

    With φ from the Poisson equation, the count plus φ is a martingale up to its drift. So the
    variance is the mean square of its jumps, a sum in which nothing cancels.
    """
    source, target, kind = part.moves
    size = len(part.members)
    computed = mean_of(solved, table.drift(part.moves, size, counter))
    if not table.is_exact:  # within one state too, moves that count up and down cancel
        traffic = solved.probabilities @ table.drift(part.moves, size, list(map(abs, counter)))
        computed = computed._replace(error=computed.error + 4 * EPSILON * traffic)
    mean = Mean(0 * computed.value) if is_reversible else computed

    phi = solved.potentials[index]
    jumps = table.whole(np.array(counter))[kind] + phi[target] - phi[source]
    variance = mean_of(solved, table.sum_by(source, table.rates[kind] * jumps * jumps, size))
    if table.is_exact:
        return mean, variance
    drift_error = abs(computed.value) if is_reversible else computed.error
    residual = solved.residuals[index] + drift_error
    # This bounds the mean square of the jumps of the error in φ.
    noise = 2 * residual * residual * solved.hitting_time
    error = variance.error + noise + 2 * sqrt(variance.value * noise)
    return mean, Mean(variance.value, error)


def _over_classes(state: Stationary, parts: Sequence[Mean], table: RateTable) -> Mean:
    if len(parts) == 1:
        return parts[0]
    values = np.array([part.value for part in parts], table.rates.dtype)
    mean = mean_of(state._replace(probabilities=state.shares), values)
    return mean._replace(error=mean.error + max(part.error for part in parts))


def growth_of(
    state: Stationary, counters: Sequence[Counter], rates: Sequence[Value], table: RateTable
) -> tuple[bool, list[Growth]]:
    """Whether detailed balance holds, and how each count grows. The state was solved for these."""
    zero = Mean(0 * table.one.tolist()[0])
    by_class: list[list[tuple[Mean, Mean]]] = [[] for _ in counters]
    all_reversible = True
    for part, solved in state.parts:
        loops = Loops(part.moves, len(part.members), len(rates))
        is_reversible = loops.are_reversible(rates)
        all_reversible &= is_reversible
        for index, counter in enumerate(counters):
            pair = _in_one_class(part, solved, index, counter, is_reversible, table)
            # A mean that is plainly not zero spares the search for a loop.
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
