"""The command `tsp steady`, which computes the stationary state."""

from __future__ import annotations

import sys
from fractions import Fraction

import click

from ..computing import find_steady
from ..errors import TspError
from ..lattice.sectors import Sector
from ..markov.results import SeveralStationaryStates
from ..reading.times import read_times
from ..reports.numerics.steady_records import undecided_record
from ..reports.progress import Progress
from ..reports.records import rate_set_record
from ..reports.terminal import Terminal
from ..simulation.options import Options, simulation_options
from .lattice_options import (
    density_options,
    length_option,
    observe_option,
    particle_options,
    plot_option,
    request_for,
    simulation_flags,
    word_option,
)
from .one_rate_set import Choice, one_rate_set, one_rate_set_options, with_further_warnings
from .options import converted, output_options, write_json
from .repeats import LastWins, warn
from .results import report


def _one_time(text: str) -> float:
    if ":" in text or "," in text:
        raise TspError("give one time, such as 1e4")
    return read_times(text)[0]


@click.command("steady")
@length_option
@particle_options
@density_options
@word_option(False, "It gives the sector, and picks the stationary state that it leads to.")
@observe_option
@click.option("--exact", is_flag=True, help="For rational rates, give every number as a fraction.")
@click.option("--weights", is_flag=True, help="Add the probability of each configuration.")
@simulation_flags
@click.option(
    "--time",
    cls=LastWins,
    metavar="T",
    callback=converted(_one_time),
    help="For a simulation, let each run settle for T and then measure it for T. By default the "
    "time doubles until the runs agree.",
)
@plot_option
@output_options("text", "json", "csv")
@one_rate_set_options
def command(
    choice: Choice,
    length: int | None,
    n_a: int | None,
    n_b: int | None,
    density_a: Fraction | None,
    density_b: Fraction | None,
    start: str | None,
    observe: tuple[str, ...],
    exact: bool,
    weights: bool,
    method: str | None,
    runs: int | None,
    seed: int | None,
    time: float | None,
    plot: str | None,
    form: str,
    color: str,
) -> None:
    """Compute the stationary state on a ring or an open chain.

    Gives the currents of A and B and their variance, the density profiles, the two-point
    correlations and the fluxes at open ends, for any numeric rates. It decides exactly whether
    detailed balance holds and whether the state is uniform. Needs the `spectra` extra.

    That reaches about 16 sites on a ring and 13 on an open chain. Longer rings get their currents
    if `tsp classify` names an exact stationary state for the model. --method simulation takes any
    model at any length, and needs the `simulation` extra; if its runs do not come to agree, the
    exit code is 1.

    \b
    Examples:
      tsp steady rates.yaml -L 8 --n-a 3 --n-b 2 --observe A.B
      tsp steady rates.yaml --from AAB000 --exact --weights
      tsp steady rates.yaml -L 1000 --density-a 3/10 --density-b 1/5
      tsp steady rates.yaml -L 12 --n-a 4 --n-b 2 --plot correlations.pdf
      tsp steady rates.yaml -L 30 --n-a 9 --n-b 6 --method simulation
    """
    simulation = simulation_options(method or "auto", Options(runs, seed, time))
    with one_rate_set(choice, color) as rate_set:
        request = request_for(rate_set, length, n_a, n_b, start, observe, density_a, density_b)
        rate_set, sector = with_further_warnings(rate_set, color), request.sector
        try:
            with Progress(Terminal(sys.stderr, color)) as progress:
                result = find_steady(request, exact, weights, simulation, progress.update)
        except SeveralStationaryStates as several:
            if form == "json":
                write_json(rate_set_record(rate_set) | undecided_record(sector, several.count))
            counts = Sector(sector.length, sector.n_a or 0, sector.n_b or 0).counts
            example = ",".join(f"{z}^{counts[z]}" for z in "AB0" if counts[z])
            raise TspError(f"with {sector} {several}, as in --from {example}") from None
        if weights and not result.weights:
            warn("--weights needs H here, and this ring is out of its reach")
        if None in result.observed.values():
            warn(
                "--observe needs H here, and this ring is out of its reach; "
                "use --method simulation for patterns"
            )
        rate_set = with_further_warnings(rate_set, color)
    report(rate_set, result, form, color, plot)
    if result.simulation and result.simulation.settled is False:
        sys.exit(1)
