"""`tsp spectrum`."""

from __future__ import annotations

import os
import sys
from importlib.util import find_spec
from typing import TYPE_CHECKING

import click

from .. import limits
from ..budget import cpu_budget
from ..errors import TspError
from ..exact.kinds import Value
from ..exact.values import free_symbols
from ..reading.overrides import Overrides
from ..reports.progress import Progress
from ..reports.terminal import Terminal
from ..ring.sectors import LONGEST_RING, MOST_LOWEST, Sector, require_within_reach
from ..theory.rates import RateTuple
from .one_rate_set import header_of, one_rate_set, one_rate_set_options, title_of
from .options import converted, output_options, write_json

if TYPE_CHECKING:
    from ..reports.rings.spectrum import BetheResult
    from ..ring.spectrum import Spectrum


def _plot_file(path: str) -> str:
    if os.path.splitext(path)[1].lower() not in (".png", ".svg", ".pdf"):
        raise TspError("the file's name must end in .png, .svg or .pdf")
    if not os.path.isdir(folder := os.path.dirname(path) or "."):
        raise TspError(f"there is no directory {folder}")
    return path


def _require_extra(*modules: str) -> None:
    if missing := [module for module in modules if find_spec(module) is None]:
        raise TspError(
            f"this needs {', '.join(missing)}, from the extra twospecies-cli[spectra]; "
            'in a clone of the project, run: pip install ".[spectra]"'
        )


@click.command("spectrum")
@click.option(
    "-L",
    "--length",
    type=click.IntRange(2, LONGEST_RING),
    metavar="SITES",
    required=True,
    help="The number of sites on the ring.",
)
@click.option("--n-a", type=click.IntRange(0), metavar="N", default=0, help="The number of A.")
@click.option("--n-b", type=click.IntRange(0), metavar="N", default=0, help="The number of B.")
@click.option(
    "--lowest",
    type=click.IntRange(1, MOST_LOWEST),
    metavar="K",
    help="Only the K eigenvalues of least real part, by a sparse solver.",
)
@click.option("--bethe", is_flag=True, help="Solve the Bethe equations too, and compare.")
@click.option(
    "--plot", metavar="FILE", callback=converted(_plot_file), help="Save a PNG, SVG or PDF plot."
)
@output_options("text", "json")
@one_rate_set_options
def command(
    file: str | None,
    length: int,
    n_a: int,
    n_b: int,
    lowest: int | None,
    bethe: bool,
    plot: str | None,
    form: str,
    color: str,
    name: str | None,
    key: str | None,
    overrides: Overrides,
) -> None:
    """Compute the relaxation spectrum on a ring.

    Gives the eigenvalues of H with their momenta, the number of stationary states, the gap and
    the relaxation time, for any numeric rates. A species whose number is not given is absent.
    Needs the `spectra` extra.

    \b
    Examples:
      tsp spectrum rates.yaml -L 8 --n-a 3 --n-b 2
      tsp spectrum rates.yaml -L 10 --n-a 4 --n-b 2 --lowest 6
      tsp spectrum rates.yaml -L 6 --n-a 2 --n-b 1 --bethe --plot levels.pdf
    """
    sector = Sector(length, n_a, n_b)
    require_within_reach(sector, lowest, bethe)
    _require_extra("numpy", "scipy", "threadpoolctl", *(["matplotlib"] if plot else []))
    with one_rate_set(file, name, key, overrides, color) as rate_set:
        if symbols := free_symbols(rate_set.rates):
            names = ", ".join(map(str, symbols))
            raise TspError(f"a spectrum needs numbers; give {names} a value with --set")
        from ..reports.rings.spectrum import show_spectrum, spectrum_record
        from ..ring.spectrum import compute_spectrum

        with Progress(Terminal(sys.stderr, color)) as progress:
            # Bethe states are held against the whole spectrum, however much of it is shown.
            whole = compute_spectrum(
                rate_set.rates, sector, None if bethe else lowest, progress.update
            )
            roots = _bethe(rate_set.rates, whole, lowest, progress) if bethe else None
    spectrum = whole._replace(levels=whole.levels[:lowest])
    try:
        if form == "json":
            write_json(header_of(rate_set) | spectrum_record(spectrum, roots))
        else:
            show_spectrum(
                Terminal(sys.stdout, color), title_of(rate_set), rate_set.source, spectrum, roots
            )
    finally:  # a reader who closes the pipe early still gets the plot
        if plot:
            from ..reports.rings.plots import save_plot

            title = rate_set.name or os.path.basename(rate_set.source)
            save_plot(plot, title, spectrum, roots.comparison if roots else None)


def _bethe(
    rates: RateTuple[Value], whole: Spectrum, lowest: int | None, progress: Progress
) -> BetheResult:
    from ..bethe.comparison import compare
    from ..bethe.roots import solve_bethe
    from ..reports.rings.spectrum import BetheResult
    from ..theory.derivation.bethe import derive_bethe
    from ..theory.derivation.renamed_model import NoSuchObject, RenamedModel

    try:
        with cpu_budget(limits.DERIVING_SECONDS, "deriving the Bethe equations"):
            equations = derive_bethe(RenamedModel.for_vacuum(rates))
        solutions = solve_bethe(equations, whole.sector, progress.update)
    except NoSuchObject as problem:
        return BetheResult(None, str(problem))
    comparison = compare(solutions, whole.levels, float(max(rates)), lowest)
    return BetheResult(comparison, None, equations.form, equations.renamed.names)
