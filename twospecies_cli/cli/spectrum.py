"""The command `tsp spectrum`, which computes the eigenvalues of H."""

from __future__ import annotations

import sys

import click

from ..computing import find_spectrum
from ..lattice.sectors import MOST_LOWEST
from ..reports.progress import Progress
from ..reports.terminal import Terminal
from .lattice_options import (
    length_option,
    particle_options,
    plot_option,
    request_for,
    word_option,
)
from .one_rate_set import Choice, one_rate_set, one_rate_set_options, with_further_warnings
from .options import output_options
from .repeats import LastWins
from .results import report


@click.command("spectrum")
@length_option
@particle_options
@word_option(False, "In place of the numbers, it gives the sector.")
@click.option(
    "--lowest",
    cls=LastWins,
    type=click.IntRange(1, MOST_LOWEST),
    metavar="K",
    help="Only the K eigenvalues of least real part. This reaches much larger sectors.",
)
@click.option("--bethe", is_flag=True, help="Solve the Bethe equations too, and compare.")
@click.option(
    "--all", "everything", is_flag=True, help="In text, list every level and Bethe state."
)
@plot_option
@output_options("text", "json", "csv")
@one_rate_set_options
def command(
    choice: Choice,
    length: int | None,
    n_a: int | None,
    n_b: int | None,
    start: str | None,
    lowest: int | None,
    bethe: bool,
    everything: bool,
    plot: str | None,
    form: str,
    color: str,
) -> None:
    """Compute the relaxation spectrum of a ring or an open chain.

    Gives the eigenvalues of H with their momenta, the number of stationary states, the gap and
    the relaxation time, for any numeric rates. Needs the `spectra` extra.

    \b
    Examples:
      tsp spectrum rates.yaml -L 8 --n-a 3 --n-b 2
      tsp spectrum rates.yaml -L 10 --n-a 4 --n-b 2 --lowest 6
      tsp spectrum rates.yaml -L 6 --n-a 2 --n-b 1 --bethe --plot levels.pdf
    """
    with one_rate_set(choice, color) as rate_set:
        request = request_for(rate_set, length, n_a, n_b, start)
        rate_set = with_further_warnings(rate_set, color)
        with Progress(Terminal(sys.stderr, color)) as progress:
            levels, roots = find_spectrum(request, lowest, bethe, progress.update, may_spawn=True)
    all_levels = everything or lowest is not None
    report(
        rate_set,
        levels,
        form,
        color,
        plot,
        bethe=roots,
        all_levels=all_levels,
        all_states=everything,
    )
