"""`tsp spectrum`."""

from __future__ import annotations

import sys
from dataclasses import replace

import click

from ..lattice.requests import check_spectrum, require_numbers
from ..lattice.sectors import MOST_LOWEST, Sector
from ..reports.numerics.spectrum import show_spectrum, spectrum_record, spectrum_rows
from ..reports.progress import Progress
from ..reports.terminal import Terminal
from .lattice_options import (
    length_option,
    particle_options,
    plot_option,
    sizes_of,
    warn_if_empty,
)
from .one_rate_set import Choice, one_rate_set, one_rate_set_options
from .options import output_options, write_json
from .repeats import LastWins
from .results import write_result


@click.command("spectrum")
@length_option(required=True)
@particle_options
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
    length: int,
    n_a: int | None,
    n_b: int | None,
    lowest: int | None,
    bethe: bool,
    everything: bool,
    plot: str | None,
    form: str,
    color: str,
) -> None:
    """Compute the relaxation spectrum on a ring.

    Gives the eigenvalues of H with their momenta, the number of stationary states, the gap and
    the relaxation time, for any numeric rates. Needs the `spectra` extra.

    \b
    Examples:
      tsp spectrum rates.yaml -L 8 --n-a 3 --n-b 2
      tsp spectrum rates.yaml -L 10 --n-a 4 --n-b 2 --lowest 6
      tsp spectrum rates.yaml -L 6 --n-a 2 --n-b 1 --bethe --plot levels.pdf
    """
    sector = Sector(length, n_a or 0, n_b or 0)
    check_spectrum(sector, lowest, bethe)
    warn_if_empty(n_a, n_b)
    with one_rate_set(choice, color, [sizes_of(sector)]) as rate_set:
        rates, roots = rate_set.rates, None
        require_numbers(rates)
        from ..lattice.spectrum import compute_spectrum

        with Progress(Terminal(sys.stderr, color)) as progress:
            # Bethe states are held against the whole spectrum, however much of it is shown.
            wanted = None if bethe else lowest
            whole = compute_spectrum(rates, sector, wanted, progress.update, may_spawn=True)
            if bethe:
                from ..bethe.comparison import explain_spectrum

                roots = explain_spectrum(rates, whole, lowest, progress.update)
    spectrum = replace(whole, levels=whole.levels[:lowest])
    all_levels = everything or lowest is not None
    write_result(
        rate_set,
        form,
        color,
        plot,
        json=lambda _, header: write_json(header | spectrum_record(spectrum, roots)),
        rows=spectrum_rows(spectrum),
        text=lambda out, title: show_spectrum(out, title, spectrum, roots, all_levels, everything),
        drawn=spectrum,
        bethe=roots.comparison if roots else None,
    )
