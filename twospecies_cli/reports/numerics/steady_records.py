"""The JSON and the CSV of `tsp steady`, which hold every value with its error."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from ...exact.rational import rational_text
from ...exact.values import rounded_text
from ...lattice.results import SPECIES, Species, Steady
from ...lattice.sectors import AnySector, countable_states
from ...theory.ends import END_MOVES, SIDES
from ..records import Json
from .simulation import simulation_record
from .subject import sector_record
from .writers import Rows

Number: TypeAlias = float | Fraction

_KEYS = (
    "support", "detailed_balance", "uniform", "currents", "diffusion", "densities", "correlations",
    "observed", "weights", "fluxes", "errors", "method",
)  # fmt: skip


class ErrorsByValue(NamedTuple):
    """The error of each value of a `Steady`, in the shape of that value. None is unknown."""

    currents: Mapping[Species, float | None]
    densities: Mapping[Species, Sequence[float | None]]
    correlations: Mapping[str, Sequence[float | None]]
    observed: Mapping[str, float | None]
    fluxes: Mapping[str, Mapping[str, float | None]]


def errors_of(result: Steady) -> ErrorsByValue:
    """Return each value's own standard error if it has one, and else the error of its group."""
    if result.simulation and (own := result.simulation.errors):
        return ErrorsByValue(
            own.currents, own.densities, own.correlations, own.observed, own.fluxes or {}
        )
    probability = result.errors["probabilities"]
    by_move: dict[str, float | None] = dict.fromkeys(END_MOVES, result.errors["fluxes"])
    by_site = [probability] * result.sector.length if result.densities else []
    return ErrorsByValue(
        {species: result.errors[f"current_{species}"] for species in SPECIES},
        dict.fromkeys(SPECIES, by_site),
        dict.fromkeys(result.correlations or (), by_site),
        dict.fromkeys(result.observed, probability),
        dict.fromkeys(SIDES, by_move),
    )


def undecided_record(sector: AnySector, count: int | None) -> Json:
    """Return the JSON, with null results, if there are `count` stationary states and no start."""
    known = {"states": countable_states(sector), "from": None, "stationary_states": count}
    return sector_record(sector) | known | dict.fromkeys((*_KEYS, "simulation"))


def steady_record(result: Steady) -> Json:
    """Return the keys of the JSON that follow those of the rate set."""
    record = undecided_record(result.sector, result.stationary_states)
    record |= {key: getattr(result, key) for key in _KEYS}
    return record | {"from": result.start, "simulation": simulation_record(result.simulation)}


def steady_rows(result: Steady) -> Rows:
    """Yield a row for each number. The column r holds a site, a distance or the number of a run."""
    errors = errors_of(result)
    yield "quantity", "of", "r", "value", "error", "exact"
    for z in SPECIES:
        yield _row("current", z, None, result.currents[z], errors.currents[z])
    for z in SPECIES:
        error = None if result.simulation else result.errors[f"diffusion_{z}"]
        yield _row("diffusion", z, None, result.diffusion[z], error)
    for z, profile in (result.densities or {}).items():
        for site, value in enumerate(profile):
            yield _row("density", z, site, value, errors.densities[z][site])
    for side, moves in (result.fluxes or {}).items():
        for move, value in moves.items():
            yield _row("flux", f"{side} {move}", None, value, errors.fluxes[side][move])
    for pair, values in (result.correlations or {}).items():
        for r, value in enumerate(values):
            yield _row("correlation", pair, r, value, errors.correlations[pair][r])
    for pattern, probability in result.observed.items():
        yield _row("pattern", pattern, None, probability, errors.observed[pattern])
    for word, value in (result.weights or {}).items():
        yield _row("weight", word, None, value, result.errors["probabilities"])
    for number, run in enumerate(result.simulation.by_run or () if result.simulation else ()):
        yield from (_row("run_current", z, number, run.currents[z], None) for z in SPECIES)
        yield from (_row("run_density", z, number, run.densities[z], None) for z in SPECIES)


def _row(
    quantity: str, of: str, r: int | None, value: Number | None, error: float | None
) -> tuple[object, ...]:
    """Return a row of the CSV. A Fraction stands in it both as a decimal and exactly."""
    if value is None or isinstance(value, (float, int)):
        return quantity, of, r, value, error, None
    fits_a_float = not value or 1e-300 < abs(value) < 1e300
    decimal = float(value) if fits_a_float else rounded_text(value, 17)
    return quantity, of, r, decimal, error, rational_text(value)
