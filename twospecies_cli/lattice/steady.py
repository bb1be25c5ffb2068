"""Currents, diffusion constants and correlations in a stationary state."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product
from math import isfinite, sqrt
from typing import NamedTuple, cast

import numpy as np

from ..exact.kinds import Value
from ..exact.rational import all_rational
from ..markov import reversibility as balance
from ..markov.digits import EPSILON, error_after_rounding, rounded
from ..markov.equations import Solved
from ..markov.long_run import (
    Arithmetic,
    Chain,
    Outcome,
    State,
    outcome_of,
    shares_of,
    spread,
    state_of,
)
from ..markov.orbits import Array, Orbits, digits_of
from ..theory.rates import STATES
from .generator import matches, words_of
from .results import SPECIES, OnProgress, Species, Steady, no_progress
from .sectors import EXACT_STATES, Sector


class _Estimate(NamedTuple):
    """A float and its error, or one of FLINT's fractions, which is used here just as a float is."""

    value: float
    error: float = 0.0

    def times(self, factor: float) -> _Estimate:
        return _Estimate(self.value * factor, self.error * float(factor) if self.error else 0.0)

    def number(self) -> float | Fraction:
        if isinstance(self.value, float):
            return rounded(self.value, self.error)
        exact = cast(Fraction, self.value)
        return Fraction(int(exact.numerator), int(exact.denominator))


def _mean(state: State | Solved, values: Array) -> _Estimate:
    mean = state.probabilities @ values
    if values.dtype == object:
        return _Estimate(mean)
    sizes = np.abs(values)
    error = (state.relative_error + 4 * EPSILON) * (state.probabilities @ sizes)
    return _Estimate(float(mean), float(error + state.absolute_error * sizes.max()))


def _transport(
    part: Chain, solved: Solved, species: Species, is_reversible: bool, arithmetic: Arithmetic
) -> tuple[_Estimate, _Estimate]:
    """The mean and the variance, per unit time, of the species' summed displacement.

    With φ from the Poisson equation, the displacement plus φ is a martingale up to its drift.
    So the variance is the mean square of its jumps, a sum in which nothing cancels.
    """
    source, target, kind = part.moves
    size, rate = len(part.codes), arithmetic.rates[kind]
    steps = arithmetic.whole(balance.displacement(part.moves, species))
    velocity = computed = _mean(solved, arithmetic.sum_by(source, rate * steps, size))
    if not arithmetic.is_exact:  # within one state too, hops to the right and to the left cancel
        traffic = solved.probabilities[source] @ (rate * np.abs(steps))
        velocity = computed = computed._replace(error=computed.error + 4 * EPSILON * traffic)
    if is_reversible:
        velocity = _Estimate(0 * computed.value)
    phi = solved.potentials[SPECIES.index(species)]
    jumps = steps + phi[target] - phi[source]
    variance = _mean(solved, arithmetic.sum_by(source, rate * jumps * jumps, size))
    if arithmetic.is_exact:
        return velocity, variance
    drift_error = abs(computed.value) if is_reversible else computed.error
    residual = solved.residuals[SPECIES.index(species)] + drift_error
    # This bounds the mean square of the jumps of the error in φ.
    noise = 2 * residual * residual * solved.hitting_time
    return velocity, variance._replace(
        error=variance.error + noise + 2 * sqrt(variance.value * noise)
    )


def _mixed(state: State, parts: Sequence[_Estimate], arithmetic: Arithmetic) -> _Estimate:
    if len(parts) == 1:
        return parts[0]
    values = np.array([part.value for part in parts], arithmetic.rates.dtype)
    mean = _mean(state._replace(probabilities=state.shares), values)
    return mean._replace(error=mean.error + max(part.error for part in parts))


def _transport_of(
    state: State, rates: Sequence[Value], arithmetic: Arithmetic
) -> tuple[bool, dict[Species, tuple[_Estimate, _Estimate | None]]]:
    """Whether detailed balance holds, and each species' velocity and variance."""
    zero = _Estimate(0 * arithmetic.one.tolist()[0])
    by_class: dict[Species, list[tuple[_Estimate, _Estimate]]] = {z: [] for z in SPECIES}
    all_reversible = True
    for part, solved in state.parts:
        loops = balance.net_moves_round_loops(part.moves, len(part.codes))
        is_reversible = balance.has_detailed_balance(part.moves, loops, rates)
        all_reversible &= is_reversible
        for z in SPECIES:
            wanders = balance.can_wander(loops, z)
            pair = (
                _transport(part, solved, z, is_reversible, arithmetic) if wanders else (zero, zero)
            )
            by_class[z].append(pair)
    found: dict[Species, tuple[_Estimate, _Estimate | None]] = {}
    for z, pairs in by_class.items():
        velocity, variance = (
            _mixed(state, column, arithmetic) for column in zip(*pairs, strict=True)
        )
        # Classes with different velocities make the variance grow as the square of the time.
        differ = any(
            v.value != velocity.value
            and (arithmetic.is_exact or abs(v.value - velocity.value) >= 2 * velocity.error)
            for v, _ in pairs
        )
        is_lost = variance.error and not (
            isfinite(variance.error) and 10 * variance.error < variance.value
        )
        found[z] = velocity, None if differ or is_lost else variance
    return all_reversible, found


def _is_uniform(outcome: Outcome, state: State, rates: Sequence[Value]) -> bool | None:
    if not all(balance.is_uniform(part.moves, part.period, rates) for part, _ in state.parts):
        return False
    if len(state.parts) == 1:
        return True
    shares, sizes = state.shares, np.array([int(part.period.sum()) for part, _ in state.parts])
    if shares.dtype != object:
        if np.ptp(shares / sizes) > 4 * (state.relative_error + state.absolute_error + EPSILON):
            return False
        if not all_rational(rates) or len(outcome.chain.codes) > EXACT_STATES:
            return None
        shares, _, _ = shares_of(outcome, Arithmetic(rates, True, no_progress))
    return len(set(shares / sizes.astype(object))) == 1


class _Observer:
    """Probabilities of patterns. On an orbit a pattern may start at any site, with equal weight."""

    def __init__(self, chain: Chain, length: int, state: State, arithmetic: Arithmetic) -> None:
        self.digits = digits_of(chain.codes, length)
        self.shifts = length if chain.are_orbits else 1
        self.state, self.arithmetic = state, arithmetic
        self.largest_error = 0.0

    def number(self, estimate: _Estimate) -> float | Fraction:
        self.largest_error = max(self.largest_error, estimate.error)
        return estimate.number()

    def _probability(self, counts: Array) -> float | Fraction:
        total = _mean(self.state, self.arithmetic.whole(counts))
        return self.number(_Estimate(total.value / self.shifts, total.error / self.shifts))

    def pattern(self, pattern: str) -> float | Fraction:
        found = [matches(self.digits, pattern, site) for site in range(self.shifts)]
        return self._probability(np.sum(found, axis=0))

    def correlation(self, first: str, second: str) -> list[float | Fraction]:
        """With the state `first` on site 0 and `second` on each site in turn. "." is any state."""
        here, there = (
            self.digits == STATES.index(z) if z in STATES else self.digits >= 0
            for z in (first, second)
        )
        pairs = (here & np.roll(there, -r, axis=0) for r in range(len(self.digits)))
        return [self._probability(both[: self.shifts].sum(axis=0)) for both in pairs]


def compute_steady(
    rates: Sequence[Value],
    sector: Sector,
    start: str | None = None,
    patterns: dict[str, str] | None = None,
    exact: bool = False,
    with_weights: bool = False,
    on_progress: OnProgress = no_progress,
) -> Steady:
    """The stationary state; of several, the one that the word `start` leads to.

    `patterns` has each pattern as it was typed and as `read_pattern` gives it.
    """
    arithmetic = Arithmetic(rates, exact, on_progress)
    on_progress("Building H", 0, None)
    orbits = Orbits(rates, sector)
    outcome = outcome_of(orbits, rates, start)
    state = state_of(outcome, arithmetic, SPECIES)
    on_progress("Taking means", 0, None)
    is_reversible, transport = _transport_of(state, rates, arithmetic)
    observer = _Observer(outcome.chain, sector.length, state, arithmetic)
    currents, diffusion, errors = {}, {}, {}
    for z, (velocity, variance) in transport.items():
        current = _Estimate(velocity.value / sector.length, velocity.error / sector.length)
        current = current.times(arithmetic.unit)
        spreading = variance.times(arithmetic.unit) if variance else None
        currents[z], diffusion[z] = current.number(), spreading.number() if spreading else None
        errors[f"current_{z}"] = error_after_rounding(current.error)
        errors[f"diffusion_{z}"] = error_after_rounding(spreading.error if spreading else 0)
    densities = {z: observer.correlation(".", z) for z in SPECIES}
    correlations = {x + y: observer.correlation(x, y) for x, y in product(SPECIES, repeat=2)}
    observed = {typed: observer.pattern(pattern) for typed, pattern in (patterns or {}).items()}
    weights = _weights(orbits, outcome.chain, observer) if with_weights else None
    errors["probabilities"] = error_after_rounding(observer.largest_error)
    support = sum(int(part.period.sum()) for part, _ in state.parts)
    return Steady(
        sector=sector,
        stationary_states=orbits.stationary_states,
        support=support,
        detailed_balance=is_reversible,
        uniform=_is_uniform(outcome, state, rates),
        currents=currents,
        diffusion=diffusion,
        densities=densities,
        correlations=correlations,
        observed=observed,
        weights=weights,
        errors=errors,
    )


def _weights(orbits: Orbits, chain: Chain, observer: _Observer) -> dict[str, float | Fraction]:
    state = observer.state
    each = (state.probabilities / observer.arithmetic.whole(chain.period)).tolist()
    if observer.arithmetic.is_exact:
        numbers = [_Estimate(p).number() for p in each]
    else:
        relative = state.relative_error + EPSILON
        numbers = [observer.number(_Estimate(p, relative * p + state.absolute_error)) for p in each]
    by_configuration = spread(orbits, chain, np.array(numbers, object)).tolist()
    return dict(sorted(zip(words_of(orbits.codes, orbits.length), by_configuration, strict=True)))
