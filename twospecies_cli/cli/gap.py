"""`tsp gap`."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from fractions import Fraction

import click

from ..errors import InputError, located
from ..lattice.requests import numeric_model, require_extra
from ..lattice.results import Gap, Method
from ..lattice.sectors import LONGEST_BETHE_RING
from ..reports.diagnostics import show_error
from ..reports.numerics.gap import Unreached, gap_record, gap_rows, show_gaps
from ..reports.progress import Progress
from ..reports.terminal import Terminal
from .lattice_options import (
    density_options,
    particle_options,
    plot_option,
    sector_for,
    with_size_warnings,
    word_of,
    word_option,
)
from .one_rate_set import Choice, one_rate_set, one_rate_set_options
from .options import output_options, write_json
from .repeats import LastWins
from .results import write_result


@click.command("gap")
@click.option(
    "-L",
    "--length",
    "lengths",
    type=click.IntRange(1, LONGEST_BETHE_RING),
    metavar="SITES",
    multiple=True,
    help="The number of sites. Repeat it for the dynamical exponent.",
)
@particle_options
@density_options
@word_option(False, "In place of the numbers, it gives the sector.")
@click.option(
    "--method",
    cls=LastWins,
    type=click.Choice(["bethe", "diagonalisation"]),
    help="Use only this method. By default the Bethe equations come first.",
)
@plot_option
@output_options("text", "json", "csv")
@one_rate_set_options
def command(
    choice: Choice,
    lengths: tuple[int, ...],
    n_a: int | None,
    n_b: int | None,
    density_a: Fraction | None,
    density_b: Fraction | None,
    start: str | None,
    method: Method | None,
    plot: str | None,
    form: str,
    color: str,
) -> None:
    """Find the slowest relaxation, on rings of thousands of sites.

    Gives the gap, its frequency and the relaxation time. For an integrable model, or a ring with
    only two of the three states, they come from the Bethe equations. Other rates and open chains
    are diagonalised, which reaches about 15 and 12 sites. Needs the `spectra` extra.

    \b
    Examples:
      tsp gap rates.yaml -L 500 --n-a 150 --n-b 100
      tsp gap rates.yaml -L 50 -L 100 -L 200 --density-a 3/10 --density-b 1/5
    """
    numbers, densities = (n_a, n_b), (density_a, density_b)
    err = Terminal(sys.stderr, color)
    with one_rate_set(choice, color) as rate_set:
        model = numeric_model(rate_set.model)
        word = None if start is None else word_of(rate_set, start, LONGEST_BETHE_RING)
        each_length: Sequence[int | None] = sorted(set(lengths)) or [None]
        sectors = [
            sector_for(model, length, numbers, densities, word, LONGEST_BETHE_RING)
            for length in each_length
        ]
        rate_set = with_size_warnings(rate_set, color, sectors, *numbers, *densities, word)
        require_extra()
        from ..bethe.gap import compute_gap
    place = rate_set.line, 1, rate_set.source
    rings: list[Gap | Unreached] = []
    for sector in sectors:
        try:
            with Progress(err) as progress:
                rings.append(compute_gap(model, sector, method, progress.update))
        except Exception as problem:  # one ring's failure must not lose the others
            rings.append(failure := Unreached(sector, located(problem, *place).message))
            show_error(err, InputError(f"L = {sector.length}: {failure.reason}", *place), False)
    found = [ring for ring in rings if isinstance(ring, Gap)]
    write_result(
        rate_set,
        form,
        color,
        plot,
        json=lambda _, header: write_json(header | gap_record(rings)),
        rows=gap_rows(rings),
        text=lambda out, title: show_gaps(out, title, found),
        drawn=found,
    )
    if len(found) < len(rings):
        sys.exit(2)
