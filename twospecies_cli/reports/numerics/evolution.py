"""The report of `tsp evolve`."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ...lattice.results import SPECIES, Evolution
from ...markov.digits import decimals
from .. import phrases
from ..records import Json
from ..terminal import Terminal, printable
from .tables import sector_record, show_table, where

if TYPE_CHECKING:
    from rich.text import Text

_DENSITY_PLACES, _PATTERN_PLACES = 4, 10  # in the text report


def write_evolution_json(out: Terminal, header: Json, result: Evolution) -> None:
    """The densities can be many millions, so they are written one time to a line."""
    record = header | sector_record(result.sector)
    record |= {"from": result.start, "error": result.error, "times": result.times.tolist()}
    record["observed"] = {text: values.tolist() for text, values in result.observed.items()}
    lines = (f"  {json.dumps(key)}: {json.dumps(value)},\n" for key, value in record.items())
    out.write("{\n" + "".join(lines) + '  "densities": {')
    for species, profiles in result.densities.items():
        out.write(f'\n    "{species}": [')
        for index, profile in enumerate(profiles):
            out.write(f"{',' if index else ''}\n      {profile.tolist()}")
        out.write("\n    ]," if species == "A" else "\n    ]")
    out.write("\n  }\n}\n")


def evolution_rows(result: Evolution) -> Iterator[Sequence[object]]:
    """One time a row."""
    sites = [f"{species}_{site}" for species in SPECIES for site in range(len(result.start))]
    yield ["time", *sites, *(f"P({text})" for text in result.observed), "error"]
    for index, time in enumerate(result.times.tolist()):
        densities = [x for species in SPECIES for x in result.densities[species][index].tolist()]
        patterns = [float(values[index]) for values in result.observed.values()]
        yield [time, *densities, *patterns, result.error]


def show_evolution(out: Terminal, title: Text, result: Evolution) -> None:
    """Write the patterns, then a table of times and sites for each species that is there."""
    sector, trusted = result.sector, decimals(result.error)
    times = [f"{time:.10g}" for time in result.times.tolist()]
    out.show(
        out.text((f"Evolution from {result.start}", "bold green")),
        title,
        out.text(f"{where(sector)}: {phrases.counted(sector.states, 'configuration')}"),
    )

    def table(heading: str, names: list[str], rows: list[list[float]], most: int) -> None:
        places = max(0, min(most, trusted))
        cells = [[t, *(f"{x:.{places}f}" for x in row)] for t, row in zip(times, rows, strict=True)]
        out.show("", out.text(heading))
        show_table(out, [["t", *names], *cells])

    if result.observed:
        rows = [list(row) for row in zip(*result.observed.values(), strict=True)]
        names = list(map(printable, result.observed))
        table("Probability of each pattern:", names, rows, _PATTERN_PLACES)
    for species in SPECIES:
        if sector.bounds[species][-1]:
            sites = list(map(str, range(sector.length)))
            profiles = result.densities[species].tolist()
            table(f"Density of {species} on each site:", sites, profiles, _DENSITY_PLACES)
    out.show("", out.text((f"--format json and csv give these to {result.error:.0e}.", "dim")))
