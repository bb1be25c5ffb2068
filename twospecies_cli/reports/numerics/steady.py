"""The report of `tsp steady`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from ...exact.rational import rational_text
from ...exact.values import rounded_text
from ...lattice.results import SPECIES, Steady
from ...lattice.sectors import AnySector, countable_states
from ...markov.digits import count_text
from ...theory.stationary.kinds import Kind
from .. import phrases
from ..records import Json
from ..terminal import Terminal, printable
from .tables import MOST_DIGITS, sector_record, show_table, where

if TYPE_CHECKING:
    from rich.text import Text

_KEYS = (
    "support detailed_balance uniform currents diffusion densities correlations observed weights "
    "fluxes errors method"
)
_LONGEST_WORD = 60  # characters; a longer one is not repeated
_SHORT_FRACTION = 18  # characters; longer fractions are listed one to a line


def _jsonable(value: object) -> object:
    if isinstance(value, dict):
        return {key: _jsonable(part) for key, part in value.items()}
    if isinstance(value, list):
        return list(map(_jsonable, value))
    return rational_text(value) if isinstance(value, Fraction) else value


def undecided_record(sector: AnySector, count: int | None) -> Json:
    """The keys of `steady_record`, where there are several stationary states to choose from."""
    known = {"states": countable_states(sector), "from": None, "stationary_states": count}
    return sector_record(sector) | known | dict.fromkeys(_KEYS.split())


def steady_record(result: Steady, start: str | None) -> Json:
    """Exact numbers are strings."""
    record = undecided_record(result.sector, result.stationary_states) | {"from": start}
    return record | {key: _jsonable(getattr(result, key)) for key in _KEYS.split()}


def _decimal(value: float | Fraction | None) -> float | str | None:
    """A float, or the same as text if it is too large or too small for one."""
    if not isinstance(value, Fraction):
        return value
    return float(value) if not value or 1e-300 < abs(value) < 1e300 else rounded_text(value, 17)


def steady_rows(result: Steady) -> Iterator[Sequence[object]]:
    """One number a row."""

    def row(quantity: str, of: str, r: int | None, value: float | Fraction | None) -> list[object]:
        otherwise = result.errors["fluxes" if quantity == "flux" else "probabilities"]
        error = result.errors.get(f"{quantity}_{of}", otherwise)
        exact = rational_text(value) if isinstance(value, Fraction) else None
        return [quantity, of, r, _decimal(value), error, exact]

    yield "quantity", "of", "r", "value", "error", "exact"
    yield from (row("current", z, None, result.currents[z]) for z in SPECIES)
    yield from (row("diffusion", z, None, result.diffusion[z]) for z in SPECIES)
    for z, profile in (result.densities or {}).items():
        yield from (row("density", z, r, value) for r, value in enumerate(profile))
    for side, moves in (result.fluxes or {}).items():
        yield from (row("flux", f"{side} {move}", None, value) for move, value in moves.items())
    for pair, values in (result.correlations or {}).items():
        yield from (row("correlation", pair, r, value) for r, value in enumerate(values))
    yield from (row("pattern", text, None, value) for text, value in result.observed.items())
    yield from (row("weight", word, None, value) for word, value in (result.weights or {}).items())


def _shown(value: float | Fraction | None, error: float = 0.0) -> str:
    if value is None:
        return "not resolved"
    if isinstance(value, Fraction):
        return rational_text(value)
    return f"0 ± {error:.0e}" if error and not value else f"{value:.{MOST_DIGITS}g}"


def _brief(value: float | Fraction, error: float) -> str:
    text = _shown(value, error)
    is_long = isinstance(value, Fraction) and len(text) > _SHORT_FRACTION
    return f"≈ {rounded_text(Fraction(value), MOST_DIGITS)}" if is_long else text


def _show_numbers(out: Terminal, heading: str, rows: list[list[str]]) -> None:
    out.show("", out.text(heading))
    if max(len(cell) for row in rows for cell in row[1:]) <= _SHORT_FRACTION:
        show_table(out, rows)
        return
    names = rows[0]
    for first, *cells in rows[1:]:
        for name, cell in zip(names[1:], cells, strict=True):
            out.line(f"  {names[0]} {first}, {name}: {cell}")


def _counted(count: int | None, noun: str) -> str:
    return f"{count_text(count)} {noun}{'' if count == 1 else 's'}"


def _properties(result: Steady) -> str:
    balance = "holds" if result.detailed_balance else "does not hold"
    occurring = _counted(result.support, "configuration") if result.support else "configurations"
    is_whole = result.stationary_states == 1 and result.support == countable_states(result.sector)
    where = "" if is_whole else f" on the {occurring} that it reaches"
    if result.uniform is None:
        return f"Detailed balance {balance}. Whether the state is uniform cannot be decided."
    uniform = "uniform" if result.uniform else "not uniform"
    return f"Detailed balance {balance}. The state is {uniform}{where}."


def _show_open_chain(out: Terminal, result: Steady) -> None:
    fluxes = [
        [f"{side} {move.replace('->', ' → ')}", _shown(flux, result.errors["fluxes"])]
        for side, moves in (result.fluxes or {}).items()
        for move, flux in moves.items()
    ]
    if fluxes:
        rows = [[out.spell(move), flux] for move, flux in [["move", "flux"], *fluxes]]
        _show_numbers(out, "How often each move of an end happens, per unit time:", rows)
    profiles = enumerate(zip(*(result.densities or {}).values(), strict=True))
    rows = [[str(site), *map(_shown, pair)] for site, pair in profiles]
    _show_numbers(out, "The density of each species on each site:", [["site", *SPECIES], *rows])


def show_steady(out: Terminal, title: Text, result: Steady, start: str | None) -> None:
    """Write the currents first."""
    sector, errors = result.sector, result.errors
    currents = (f"{z} {_brief(result.currents[z], errors[f'current_{z}'])}" for z in SPECIES)
    count = _counted(result.stationary_states, "stationary state")
    if result.stationary_states != 1:
        word = start if len(start or "") <= _LONGEST_WORD else "the word"
        count += f"; this is what {word} leads to"
    out.show(
        out.text((f"Stationary currents: {', '.join(currents)}", "bold green")),
        title,
        out.text(
            f"{where(sector)}: {_counted(countable_states(sector), 'configuration')}, {count}"
        ),
        out.text(_properties(result)),
    )
    if result.method == "generator":
        _show_from_generator(out, result)
    else:
        _show_from_exact_state(out, result, result.method)
    for name, found in (("pattern", result.observed), ("configuration", result.weights)):
        if rows := [[printable(x), _shown(p)] for x, p in (found or {}).items() if p is not None]:
            _show_numbers(out, f"Each {name}:", [[name, "probability"], *rows])
    if errors["probabilities"] and (result.correlations or any(result.observed.values())):
        out.show("", out.text((f"Probabilities are good to {errors['probabilities']:.0e}.", "dim")))


def _show_from_exact_state(out: Terminal, result: Steady, kind: Kind) -> None:
    how = f"H is out of reach, so this uses the exact stationary state: {phrases.KIND_NAMES[kind]}."
    out.show(out.text(how))
    rows = [[z, _shown(result.currents[z], result.errors[f"current_{z}"])] for z in SPECIES]
    _show_numbers(out, "Net hops to the right per bond and time:", [["species", "current"], *rows])
    if result.correlations:
        rows = [[pair, _shown(values[1])] for pair, values in result.correlations.items()]
        heading = "Correlations; XY is the probability of X on one site and Y on any other:"
        _show_numbers(out, heading, [["pair", "probability"], *rows])


def _show_from_generator(out: Terminal, result: Steady) -> None:
    assert result.densities and result.correlations
    sector, errors = result.sector, result.errors
    transport = [
        [z, _shown(result.currents[z], errors[f"current_{z}"]), _shown(result.diffusion[z])]
        for z in SPECIES
    ]
    heading = "Net hops to the right per bond and time, and the variance per time of all hops:"
    if sector.is_open:
        heading = (
            "Net hops to the right over any one bond per unit time, and their variance per time:"
        )
    _show_numbers(out, heading, [["species", "current", "diffusion"], *transport])
    if sector.is_open:
        _show_open_chain(out, result)
    columns = dict(result.correlations)
    if not sector.is_open and any(len(set(profile)) > 1 for profile in result.densities.values()):
        columns |= {f"{z} at r": result.densities[z] for z in SPECIES}
    rows = [[str(r), *(_shown(c[r]) for c in columns.values())] for r in range(sector.length)]
    heading = "Correlations; XY is the probability of X on site 0 and Y on site r:"
    _show_numbers(out, heading, [["r", *columns], *rows])
