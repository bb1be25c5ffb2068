"""The command `tsp evolve`, which follows the densities in time."""

from __future__ import annotations

import sys

import click

from ..computing import find_evolution
from ..reading.times import read_times
from ..reports.progress import Progress
from ..reports.terminal import Terminal
from ..simulation.options import Options, simulation_options
from .lattice_options import (
    observe_option,
    plot_option,
    request_for,
    simulation_flags,
    word_option,
)
from .one_rate_set import Choice, one_rate_set, one_rate_set_options, with_further_warnings
from .options import converted, output_options
from .repeats import warn
from .results import report


def _times(text: str) -> list[float]:
    """Return the times of one `--time`, with a warning if STOP and STEP seem to be swapped."""
    times = read_times(text)
    start, *rest = text.split(":")
    if rest and len(times) == 1 and read_times(rest[0]) != times:
        warn(
            f"--time {text} gives only t = {start}, because the order is START:STOP:STEP; "
            f"did you mean {start}:{rest[1]}:{rest[0]}?"
        )
    return times


@click.command("evolve")
@word_option(True, "It is the state at time 0.")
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
@simulation_flags
@plot_option
@output_options("text", "json", "csv")
@one_rate_set_options
def command(
    choice: Choice,
    start: str,
    times: list[float],
    observe: tuple[str, ...],
    method: str | None,
    runs: int | None,
    seed: int | None,
    plot: str | None,
    form: str,
    color: str,
) -> None:
    """Follow the densities in time, on a ring or an open chain.

    Starts from one configuration, and gives the density profiles of A and B and the
    probabilities of patterns, for any numeric rates. Needs the `spectra` extra.

    That reaches about 16 sites on a ring and 13 on an open chain. For more, use
    --method simulation, which needs the `simulation` extra. With --runs 1, --plot then draws the
    single history.

    \b
    Examples:
      tsp evolve rates.yaml --from AAB000 --time 0.5 --time 2 --observe AB
      tsp evolve rates.yaml --from A^3,B^2,0^5 --time 0:5:0.05 --plot spacetime.png
      tsp evolve rates.yaml --from A^20,0^80 --time 10 --method simulation
    """
    simulation = simulation_options(method or "auto", Options(runs, seed))
    with one_rate_set(choice, color) as rate_set:
        request = request_for(rate_set, None, None, None, start, observe)
        rate_set = with_further_warnings(rate_set, color)
        with Progress(Terminal(sys.stderr, color)) as progress:
            result = find_evolution(request, times, simulation, progress.update)
    report(rate_set, result, form, color, plot)
