"""`tsp evolve`."""

from __future__ import annotations

import sys

import click

from ..lattice.requests import check_evolve, read_patterns, require_numbers
from ..lattice.words import read_word, sector_of
from ..reading.times import read_times
from ..reports.numerics.evolution import evolution_rows, show_evolution, write_evolution_json
from ..reports.progress import Progress
from ..reports.terminal import Terminal
from .lattice_options import observe_option, plot_option, pointing_at, sizes_of
from .one_rate_set import Choice, one_rate_set, one_rate_set_options
from .options import converted, output_options
from .repeats import LastWins, warn
from .results import write_result


def _times(text: str) -> list[float]:
    times = read_times(text)
    start, *rest = text.split(":")
    if rest and len(times) == 1 and read_times(rest[0]) != times:
        warn(
            f"--time {text} gives only t = {start}, because the order is START:STOP:STEP; "
            f"did you mean {start}:{rest[1]}:{rest[0]}?"
        )
    return times


@click.command("evolve")
@click.option(
    "--from",
    "start",
    cls=LastWins,
    metavar="WORD",
    required=True,
    help="The configuration at time 0, from site 0 on, such as AAB000 or A^2,B,0^3.",
)
@click.option(
    "--time",
    "times",
    metavar="T",
    multiple=True,
    required=True,
    callback=converted(lambda texts: [time for text in texts for time in _times(text)]),
    help="A time, or a range START:STOP:STEP. Repeatable.",
)
@observe_option
@plot_option
@output_options("text", "json", "csv")
@one_rate_set_options
def command(
    choice: Choice,
    start: str,
    times: list[float],
    observe: tuple[str, ...],
    plot: str | None,
    form: str,
    color: str,
) -> None:
    """Follow the densities in time on a ring.

    Starts from one configuration, and gives the density profiles of A and B and the
    probabilities of patterns, for any numeric rates. Needs the `spectra` extra.

    \b
    Examples:
      tsp evolve rates.yaml --from AAB000 --time 0.5 --time 2 --observe AB
      tsp evolve rates.yaml --from A^3,B^2,0^5 --time 0:5:0.05 --plot spacetime.png
    """
    with pointing_at("--from"):
        word = read_word(start)
    with pointing_at("--observe"):
        patterns = read_patterns(observe, len(word))
    check_evolve(word, times, len(patterns))
    with one_rate_set(choice, color, [sizes_of(sector_of(word))]) as rate_set:
        require_numbers(rate_set.rates)
        from ..lattice.evolution import compute_evolution

        with Progress(Terminal(sys.stderr, color)) as progress:
            result = compute_evolution(rate_set.rates, word, times, patterns, progress.update)
    write_result(
        rate_set,
        form,
        color,
        plot,
        json=lambda out, header: write_evolution_json(out, header, result),
        rows=evolution_rows(result),
        text=lambda out, title: show_evolution(out, title, result),
        drawn=result,
    )
