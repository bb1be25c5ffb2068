"""`tsp steady`."""

from __future__ import annotations

import sys

import click

from ..errors import TspError
from ..lattice.choosing import choose_sector
from ..lattice.requests import check_steady, numeric_rates, read_patterns
from ..lattice.sectors import Sector
from ..markov.results import SeveralStationaryStates
from ..reports.numerics.steady import show_steady, steady_record, steady_rows, undecided_record
from ..reports.progress import Progress
from ..reports.terminal import Terminal
from .lattice_options import (
    length_option,
    observe_option,
    particle_options,
    plot_option,
    pointing_at,
    with_size_warnings,
    word_of,
    word_option,
)
from .one_rate_set import Choice, header_of, one_rate_set, one_rate_set_options
from .options import output_options, write_json
from .results import write_result


@click.command("steady")
@length_option
@particle_options
@word_option(False, "It gives the sector, and picks the stationary state that it leads to.")
@observe_option
@click.option("--exact", is_flag=True, help="For rational rates, give every number as a fraction.")
@click.option("--weights", is_flag=True, help="Add the probability of each configuration.")
@plot_option
@output_options("text", "json", "csv")
@one_rate_set_options
def command(
    choice: Choice,
    length: int | None,
    n_a: int | None,
    n_b: int | None,
    start: str | None,
    observe: tuple[str, ...],
    exact: bool,
    weights: bool,
    plot: str | None,
    form: str,
    color: str,
) -> None:
    """Compute the stationary state on a ring or an open chain.

    Gives the currents of A and B and their variance, the density profiles, the two-point
    correlations and the fluxes at open ends, for any numeric rates. It decides exactly whether
    detailed balance holds and whether the state is uniform. Needs the `spectra` extra.

    \b
    Examples:
      tsp steady rates.yaml -L 8 --n-a 3 --n-b 2 --observe A.B
      tsp steady rates.yaml --from AAB000 --exact --weights
      tsp steady rates.yaml -L 12 --n-a 4 --n-b 2 --plot correlations.pdf
    """
    with one_rate_set(choice, color) as rate_set:
        rates = numeric_rates(rate_set.rates, rate_set.ends)
        word = None if start is None else word_of(rate_set, start)
        sector = check_steady(rates, choose_sector(rates, length, n_a, n_b, word), word, exact)
        with pointing_at("--observe"):
            patterns = read_patterns(observe, sector.length)
        rate_set = with_size_warnings(rate_set, color, [sector], n_a, n_b, word)
        from ..lattice.steady import compute_steady

        try:
            with Progress(Terminal(sys.stderr, color)) as progress:
                result = compute_steady(
                    rates, sector, word, patterns, exact, weights, progress.update
                )
        except SeveralStationaryStates as several:
            if form == "json":
                write_json(header_of(rate_set) | undecided_record(sector, several.count))
            counts = Sector(sector.length, sector.n_a or 0, sector.n_b or 0).counts
            example = ",".join(f"{z}^{counts[z]}" for z in "AB0" if counts[z])
            raise TspError(f"with {sector} {several}, as in --from {example}") from None
    write_result(
        rate_set,
        form,
        color,
        plot,
        json=lambda _, header: write_json(header | steady_record(result, word)),
        rows=steady_rows(result),
        text=lambda out, title: show_steady(out, title, result, word),
        drawn=result,
    )
