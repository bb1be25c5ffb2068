"""The command `tsp gap`, which finds the slowest relaxation."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from fractions import Fraction

import click

from ..computing import find_gap
from ..errors import InputError, located
from ..lattice.reach import require_extra
from ..lattice.results import Gap, Method
from ..lattice.sectors import LONGEST_BETHE_RING
from ..reports.diagnostics import show_error
from ..reports.numerics.gap import Unreached
from ..reports.progress import Progress
from ..reports.terminal import Terminal
from .lattice_options import (
    density_options,
    particle_options,
    plot_option,
    request_for,
    word_option,
)
from .one_rate_set import Choice, one_rate_set, one_rate_set_options, with_further_warnings
from .options import output_options
from .repeats import LastWins
from .results import report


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
    are diagonalised, which reaches about 16 and 13 sites. Needs the `spectra` extra.

    \b
    Examples:
      tsp gap rates.yaml -L 500 --n-a 150 --n-b 100
      tsp gap rates.yaml -L 50 -L 100 -L 200 --density-a 3/10 --density-b 1/5
    """
    each_length: Sequence[int | None] = sorted(set(lengths)) or [None]
    with one_rate_set(choice, color) as rate_set:
        options = n_a, n_b, start, (), density_a, density_b, LONGEST_BETHE_RING
        requests = [request_for(rate_set, length, *options) for length in each_length]
        rate_set = with_further_warnings(rate_set, color)
        require_extra()
    err, place = Terminal(sys.stderr, color), (rate_set.line, 1, rate_set.source)
    rings: list[Gap | Unreached] = []
    for request in requests:
        try:
            with Progress(err) as progress:
                rings.append(find_gap(request, method, progress.update))
        except Exception as problem:  # one ring's failure must not lose the others
            sector, reason = request.sector, located(problem, *place).message
            rings.append(Unreached(sector, reason))
            show_error(err, InputError(f"L = {sector.length}: {reason}", *place), False)
    report(rate_set, rings, form, color, plot)
    if any(isinstance(ring, Unreached) for ring in rings):
        sys.exit(2)
