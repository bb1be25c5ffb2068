"""`tsp gap`."""

from __future__ import annotations

import sys
from fractions import Fraction

import click

from ..errors import InputError, TspError, located
from ..lattice.requests import require_extra, require_numbers, require_sector
from ..lattice.results import Gap, Method
from ..lattice.sectors import LONGEST_BETHE_RING, Sector
from ..reading.scope import constant
from ..reports.diagnostics import show_error
from ..reports.numerics.gap import Unreached, gap_record, gap_rows, show_gaps
from ..reports.progress import Progress
from ..reports.terminal import Terminal
from .lattice_options import particle_options, plot_option, sizes_of, warn_if_empty
from .one_rate_set import Choice, one_rate_set, one_rate_set_options
from .options import Command, converted, output_options, write_json
from .repeats import LastWins, warn
from .results import write_result


def _density(text: str) -> Fraction:
    value = constant(text)
    if not isinstance(value, Fraction) or not 0 <= value <= 1:
        raise TspError("a density is a fraction or a decimal from 0 to 1")
    return value


def _density_options(command: Command) -> Command:
    for species in "BA":
        command = click.option(
            f"--density-{species.lower()}",
            cls=LastWins,
            metavar="SHARE",
            callback=converted(_density),
            help=f"In place of --n-{species.lower()}: the share of the sites that hold {species}.",
        )(command)
    return command


def _count(length: int, number: int | None, density: Fraction | None, letter: str) -> Fraction:
    if number is not None and density is not None:
        raise click.UsageError(f"Give --n-{letter} or --density-{letter}, not both.")
    return Fraction(number or 0) if density is None else density * length


def _sector(length: int, n_a: Fraction, n_b: Fraction) -> Sector:
    """The nearest whole numbers. If the densities fit on the ring, so do these."""
    sector = Sector(length, round(n_a), round(n_b))
    if n_a + n_b <= length:
        sector = sector._replace(n_b=min(sector.n_b, length - sector.n_a))
    require_sector(sector, LONGEST_BETHE_RING)
    return sector


@click.command("gap")
@click.option(
    "-L",
    "--length",
    "lengths",
    type=click.IntRange(2, LONGEST_BETHE_RING),
    metavar="SITES",
    multiple=True,
    required=True,
    help="The number of sites on the ring. Repeat it for the dynamical exponent.",
)
@particle_options
@_density_options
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
    method: Method | None,
    plot: str | None,
    form: str,
    color: str,
) -> None:
    """Find the slowest relaxation, on rings of thousands of sites.

    Gives the gap, its frequency and the relaxation time. For an integrable model, or a ring with
    only two of the three states, they come from the Bethe equations. Other rates are
    diagonalised, which reaches about 15 sites. Needs the `spectra` extra.

    \b
    Examples:
      tsp gap rates.yaml -L 500 --n-a 150 --n-b 100
      tsp gap rates.yaml -L 50 -L 100 -L 200 --density-a 3/10 --density-b 1/5
    """
    wanted = [
        (length, _count(length, n_a, density_a, "a"), _count(length, n_b, density_b, "b"))
        for length in sorted(set(lengths))
    ]
    sectors = [_sector(*numbers) for numbers in wanted]
    require_extra()
    warn_if_empty(n_a, n_b, density_a, density_b)
    for sector, numbers in zip(sectors, wanted, strict=True):
        if any(whole != exact for whole, exact in zip(sector, numbers, strict=True)):
            warn(f"the densities give no whole numbers; they are rounded to {sector}")
    err = Terminal(sys.stderr, color)
    with one_rate_set(choice, color, list(map(sizes_of, sectors))) as rate_set:
        require_numbers(rate_set.rates)
        from ..bethe.gap import compute_gap

    place = rate_set.line, 1, rate_set.source
    rings: list[Gap | Unreached] = []
    for sector in sectors:
        try:
            with Progress(err) as progress:
                rings.append(compute_gap(rate_set.rates, sector, method, progress.update))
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
