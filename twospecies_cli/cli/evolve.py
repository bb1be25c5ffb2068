"""`tsp evolve`."""

from __future__ import annotations

import sys
from fractions import Fraction

import click

from ..errors import TspError
from ..exact.values import rounded_text
from ..lattice.requests import check_evolve, read_patterns, require_numbers
from ..lattice.sectors import MOST_VALUES
from ..lattice.words import read_word, sector_of
from ..reading.scope import constant
from ..reports.numerics.evolution import evolution_rows, show_evolution, write_evolution_json
from ..reports.progress import Progress
from ..reports.terminal import Terminal
from .lattice_options import observe_option, plot_option, pointing_at, sizes_of
from .one_rate_set import Choice, one_rate_set, one_rate_set_options
from .options import converted, output_options
from .repeats import LastWins, warn
from .results import write_result


def _times(text: str) -> list[float]:
    """One time, or START:STOP:STEP with both ends included."""
    if "," in text:
        raise TspError("repeat --time for several times, and write decimals with a point")
    parts = [constant(part) for part in text.split(":")]
    if len(parts) == 1:
        return [float(rounded_text(parts[0], 25))]
    exact = [part for part in parts if isinstance(part, Fraction)]
    if len(exact) != 3 or len(parts) != 3 or exact[2] <= 0 or exact[1] < exact[0]:
        raise TspError(f"{text!r} is neither a time nor a rising range such as 0:10:0.1")
    start, stop, step = exact
    count = (stop - start) // step + 1
    if count > MOST_VALUES // 4 or stop > 10**300:
        raise TspError(f"{text} has too many times, or too late ones")
    if count == 1 and start < stop:
        first, second, third = text.split(":")
        warn(
            f"--time {text} gives only t = {first}, because the order is START:STOP:STEP; "
            f"did you mean {first}:{third}:{second}?"
        )
    return [float(start + n * step) for n in range(count)]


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
