"""`tsp spectrum`."""

from __future__ import annotations

import sys
from dataclasses import replace

import click

from ..lattice.choosing import choose_sector
from ..lattice.requests import check_spectrum, numeric_model
from ..lattice.sectors import MOST_LOWEST
from ..reports.numerics.spectrum import show_spectrum, spectrum_record, spectrum_rows
from ..reports.progress import Progress
from ..reports.terminal import Terminal
from .lattice_options import (
    length_option,
    particle_options,
    plot_option,
    with_size_warnings,
    word_of,
    word_option,
)
from .one_rate_set import Choice, one_rate_set, one_rate_set_options
from .options import output_options, write_json
from .repeats import LastWins
from .results import write_result


@click.command("spectrum")
@length_option()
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
        model, roots = numeric_model(rate_set.model), None
        word = None if start is None else word_of(rate_set, start)
        sector = choose_sector(model, length, n_a, n_b, word)
        check_spectrum(sector, lowest, bethe)
        rate_set = with_size_warnings(rate_set, color, [sector], n_a, n_b, word)
        from ..lattice.spectrum import compute_spectrum

        with Progress(Terminal(sys.stderr, color)) as progress:
            # Bethe states are held against the whole spectrum, however much of it is shown.
            wanted = None if bethe and not sector.is_open else lowest
            whole = compute_spectrum(model, sector, wanted, progress.update, may_spawn=True)
            if bethe:
                from ..bethe.comparison import explain_spectrum

                roots = explain_spectrum(rate_set.rates, whole, lowest, progress.update)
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
