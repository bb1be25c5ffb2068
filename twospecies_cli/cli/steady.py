"""`tsp steady`."""

from __future__ import annotations

import sys

import click

from ..errors import TspError
from ..lattice.requests import check_steady, read_patterns, require_numbers
from ..lattice.words import read_word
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
    sizes_of,
    warn_if_empty,
)
from .one_rate_set import Choice, header_of, one_rate_set, one_rate_set_options
from .options import output_options, write_json
from .repeats import LastWins
from .results import write_result


@click.command("steady")
@length_option(required=False)
@particle_options
@click.option(
    "--from",
    "start",
    cls=LastWins,
    metavar="WORD",
    help="Take the ring from this word, such as AAB000 or A^2,B,0^3, and give the stationary "
    "state that it leads to.",
)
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
    """Compute the stationary state on a ring.

    Gives the currents of A and B, their diffusion constants and the two-point correlations, for
    any numeric rates. It decides exactly whether detailed balance holds and whether the state is
    uniform. Needs the `spectra` extra.

    \b
    Examples:
      tsp steady rates.yaml -L 8 --n-a 3 --n-b 2 --observe A.B
      tsp steady rates.yaml --from AAB000 --exact --weights
      tsp steady rates.yaml -L 12 --n-a 4 --n-b 2 --plot correlations.pdf
    """
    with pointing_at("--from"):
        word = None if start is None else read_word(start)
    sector = check_steady(length, n_a, n_b, word, exact)
    warn_if_empty(n_a, n_b, word)
    with pointing_at("--observe"):
        patterns = read_patterns(observe, sector.length)
    with one_rate_set(choice, color, [sizes_of(sector)]) as rate_set:
        require_numbers(rate_set.rates)
        from ..lattice.steady import compute_steady

        try:
            with Progress(Terminal(sys.stderr, color)) as progress:
                result = compute_steady(
                    rate_set.rates, sector, word, patterns, exact, weights, progress.update
                )
        except SeveralStationaryStates as several:
            if form == "json":
                write_json(header_of(rate_set) | undecided_record(sector, several.count))
            example = ",".join(f"{z}^{sector.counts[z]}" for z in "AB0" if sector.counts[z])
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
