"""What `steady` can say of a ring without building H."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal, localcontext
from fractions import Fraction
from itertools import product
from math import perm, prod

from ...errors import LimitError, TspError
from ...exact.kinds import Value
from ...exact.rational import all_rational
from ...exact.values import comparable
from ...markov.digits import EPSILON, error_after_rounding, rounded
from ...markov.floats import as_floats
from ...markov.results import OnProgress, SeveralStationaryStates
from ...theory.rates import PAIRS, STATES, degeneracy
from ...theory.stationary.kinds import ExactState, by_role, kinds_of
from ..results import SPECIES, Species, Steady
from ..sectors import LONGEST_RING, Sector, countable_states
from ..words import letters_in
from .currents import Currents, currents_of, has_closed_form
from .numbers import DECIMALS, as_decimal, as_fraction
from .single_file import count_orders

_SMALLEST = 1e-280  # float; its error must be one too
_LONGEST_PATTERN = 1000  # sites that are not dots


class NoExactState(TspError):
    """No kind applies; the message says why."""


def _best_state(rates: Sequence[Value], sector: Sector) -> ExactState:
    """Of the kinds that hold in this sector, the one that reaches furthest."""
    if 0 in sector.counts.values():  # with two states, the ring is a one-species process
        return ExactState("uniform")
    g, _ = comparable(rates)
    if degeneracy(g):
        raise NoExactState("the model is degenerate")
    shares = {state: Fraction(n, sector.length) for state, n in sector.counts.items()}
    kinds = kinds_of(g)
    if not (usable := [state for state in kinds if state.densities in (None, shares)]):
        where = " at these densities" if kinds else ""
        raise NoExactState(f"the model has no exact stationary state of a known kind{where}")
    return min(
        usable,
        key=lambda x: (not has_closed_form(x.kind, by_role(rates, x.ranking)), x.kind != "ahr"),
    )


def _count_states(stuck: str, sector: Sector) -> int | None:
    """The number of stationary states, if the two states `stuck` cannot pass each other."""
    if not stuck:
        return 1
    if 0 in sector.counts.values():
        return countable_states(sector)
    return count_orders(*(sector.counts[state] for state in stuck))


def _uniform_probability(pattern: str, sector: Sector) -> Fraction | None:
    wanted = letters_in(pattern)
    if (fixed := sum(wanted[state] for state in STATES)) > _LONGEST_PATTERN:
        return None
    ways = prod(perm(sector.counts[state], wanted[state]) for state in STATES)
    return Fraction(ways, perm(sector.length, fixed))


def _in_floats(
    found: Currents[Decimal], ranking: str
) -> tuple[dict[Species, float | Fraction], dict[str, float]]:
    currents: dict[Species, float | Fraction] = {}
    errors = {}
    for z in SPECIES:
        value, size = found.values[ranking.index(z)], abs(found.sizes[ranking.index(z)])
        if 0 < size < _SMALLEST:
            raise LimitError(
                f"the current of {z} is at most of the order {size:.0e}, too small for a float"
            )
        error = float(size) * (found.relative_error + EPSILON)
        currents[z], errors[f"current_{z}"] = (
            rounded(float(value), error),
            error_after_rounding(error),
        )
    return currents, errors


def long_ring_steady(
    rates: Sequence[Value],
    sector: Sector,
    start: str | None,
    patterns: dict[str, str],
    exact: bool,
    on_progress: OnProgress,
) -> Steady:
    """The currents, and the probabilities that cost nothing. Raises NoExactState."""
    if not exact:
        as_floats(rates)  # refuses rates beyond the range of floats
    elif not all_rational(rates):
        raise TspError("--exact needs rational rates")
    state, length = _best_state(rates, sector), sector.length
    g = dict(zip(PAIRS, comparable(rates)[0], strict=True))
    meeting = [pair for pair in PAIRS if all(sector.counts[z] for z in pair)]
    stuck = next((pair for pair in meeting if not (g[pair] or g[pair[::-1]])), "")
    count = _count_states(stuck, sector)
    if count != 1 and start is None:
        raise SeveralStationaryStates(count)

    ranking = state.ranking
    counts = [sector.counts[z] for z in ranking]
    order = "T" * counts[0] + "B" * counts[2] if length <= LONGEST_RING else ""
    if start:
        order = start.translate(str.maketrans(ranking[::2], "TB", ranking[1]))
    arguments = state.kind, by_role(rates, ranking), counts, order
    currents: dict[Species, float | Fraction]
    if exact:
        values = currents_of(*arguments, as_fraction, on_progress).values
        currents = {z: values[ranking.index(z)] for z in SPECIES}
        errors = {"current_A": 0.0, "current_B": 0.0}
    else:
        with localcontext(DECIMALS):
            currents, errors = _in_floats(currents_of(*arguments, as_decimal, on_progress), ranking)

    def shown(probability: Fraction) -> float | Fraction:
        return probability if exact else rounded(float(probability), EPSILON)

    def probability(pattern: str) -> float | Fraction | None:
        is_known = state.kind == "uniform" and count == 1
        found = _uniform_probability(pattern, sector) if is_known else None
        return found if found is None else shown(found)

    is_frozen = bool(stuck) and 0 in counts
    densities = correlations = None
    if length <= LONGEST_RING and not is_frozen:
        densities = {z: [shown(Fraction(sector.counts[z], length))] * length for z in SPECIES}
        apart = {x + y: probability(x + y) for x, y in product(SPECIES, repeat=2)}
        correlations = {
            x + y: [densities[x][0] if x == y else shown(Fraction(0)), *[both] * (length - 1)]
            for x, y in product(SPECIES, repeat=2)
            if (both := apart[x + y]) is not None
        }
    errors |= {"diffusion_A": 0.0, "diffusion_B": 0.0, "fluxes": 0.0}
    errors["probabilities"] = 0.0 if exact else error_after_rounding(EPSILON)
    is_symmetric = all(g[pair] == g[pair[::-1]] for pair in meeting)
    is_at_rest = state.kind in ("detailed-balance", "single-file") and not any(currents.values())
    return Steady(
        sector=sector,
        stationary_states=count,
        support=1 if is_frozen else countable_states(sector) if count == 1 else None,
        detailed_balance=is_symmetric or is_at_rest,
        uniform=state.kind == "uniform",
        currents=currents,
        diffusion=dict.fromkeys(SPECIES),
        densities=densities,
        correlations=correlations or None,
        observed={typed: probability(pattern) for typed, pattern in patterns.items()},
        weights=None,
        errors=errors,
        method=state.kind,
    )
