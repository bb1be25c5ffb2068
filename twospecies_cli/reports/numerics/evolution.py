"""The report of `tsp evolve`."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import TYPE_CHECKING

from ...lattice.results import SPECIES, Evolution, EvolutionErrors
from ...markov.digits import decimals
from ...reading.rate_sets import RateSet
from .. import phrases
from ..pages.elements import Element, Headline, Note, Paragraph, Table
from ..records import Json
from .digits import with_error
from .selection import Selection
from .simulation import errors_text, simulation_record, simulation_text
from .subject import (
    left_out_species,
    model_lines,
    sector_record,
    sector_text,
    short_word,
    species_shown,
)
from .writers import Rows

if TYPE_CHECKING:
    import numpy as np

_DENSITY_PLACES, _PATTERN_PLACES = 4, 10  # decimal places in the text, unless it is simulated


def evolution_record(result: Evolution) -> Json:
    """Return the keys of the JSON that follow those of the rate set."""
    return sector_record(result.sector) | {
        "from": result.start,
        "method": result.method,
        "error": result.error,
        "times": result.times,
        "observed": result.observed,
        "densities": result.densities,
        "simulation": simulation_record(result.simulation),
    }


def evolution_rows(result: Evolution) -> Rows:
    """Yield a row for each time. Standard errors follow the values, in the same order."""
    errors = result.simulation.errors if result.simulation else None

    def names(prefix: str) -> Iterator[str]:
        for species in SPECIES:
            yield from (f"{prefix}{species}_{site}" for site in range(result.sector.length))
        yield from (f"{prefix}P({pattern})" for pattern in result.observed)

    def numbers(source: Evolution | EvolutionErrors, row: int) -> Iterator[float]:
        for species in SPECIES:
            yield from source.densities[species][row].tolist()
        yield from (float(source.observed[pattern][row]) for pattern in result.observed)

    yield chain(["time"], names(""), ["error"], names("error_") if errors else ())
    for row, time in enumerate(result.times.tolist()):
        standard_errors = numbers(errors, row) if errors else ()
        yield chain([time], numbers(result, row), [result.error], standard_errors)


def evolution_page(result: Evolution, rate_set: RateSet | None = None) -> list[Element]:
    """Return the text report: the patterns, then a table of times and sites for each species."""
    sector, simulation = result.sector, result.simulation
    headline = f"Evolution from {short_word(result.start)} {phrases.geometry(sector.is_open)}"
    page = [Headline(headline), *model_lines(result, rate_set)]
    if simulation:
        page += [Paragraph(sector_text(sector)), Paragraph(simulation_text(simulation))]
        accuracy = errors_text(simulation)
    else:
        states = phrases.counted(sector.states, "configuration")
        page.append(Paragraph(f"{sector_text(sector)}: {states}"))
        accuracy = f"--format json and csv give these to {result.error:.0e}."
    selection = Selection(result, rate_set)
    page += _tables(result, selection)
    return [*page, Paragraph(), *left_out_species(result), *selection.note(), Note(accuracy)]


def _tables(result: Evolution, selection: Selection) -> Iterator[Table]:
    errors = result.simulation.errors if result.simulation else None
    rows = selection.evenly(len(result.times))
    times = ["t", *(f"{result.times[row]:.10g}" for row in rows)]

    def column(values: np.ndarray, own_errors: np.ndarray | None, most_places: int) -> list[str]:
        """Return one quantity at the times that are listed."""
        if own_errors is not None:
            return [with_error(float(values[row]), float(own_errors[row])) for row in rows]
        # The values of a single run are all 0 or 1.
        places = max(0, min(most_places, decimals(result.error))) if result.error else 0
        return [f"{value:.{places}f}" for value in values[rows].tolist()]

    if result.observed:
        columns = (
            [
                pattern,
                *column(values, errors.observed[pattern] if errors else None, _PATTERN_PLACES),
            ]
            for pattern, values in result.observed.items()
        )
        yield Table(list(zip(times, *columns, strict=True)), "Probability of each pattern:")
    for species in species_shown(result):
        by_site = []
        for site in selection.evenly(result.sector.length):
            site_errors = errors.densities[species][:, site] if errors else None
            cells = column(result.densities[species][:, site], site_errors, _DENSITY_PLACES)
            by_site.append([str(site), *cells])
        yield Table(list(zip(times, *by_site, strict=True)), f"Density of {species} on each site:")
