"""The options that the numerical commands share."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from fractions import Fraction

import click

from ..errors import TspError
from ..exact.values import exact_text
from ..lattice.reach import require_extra
from ..lattice.requests import Request, make_request
from ..lattice.sectors import LONGEST_LATTICE, countable_states
from ..lattice.words import WordError
from ..reading.rate_sets import RateSet
from ..reading.scope import constant
from ..reports.terminal import printable
from ..simulation.options import MOST_RUNS
from .files import expanded
from .options import Command, converted
from .repeats import LastWins, warn

_SIZES = {"L": "length", "length": "length"}
_SIZES |= dict.fromkeys(("NA", "nA", "na"), "n_a") | dict.fromkeys(("NB", "nB", "nb"), "n_b")
_SHOWN = 60  # characters of a word on each side of the one at fault


def _plot_file(path: str) -> str:
    path = expanded(path)[0]
    if os.path.splitext(path)[1].lower() not in (".png", ".svg", ".pdf"):
        raise TspError("the file's name must end in .png, .svg or .pdf")
    if not os.path.isdir(folder := os.path.dirname(path) or "."):
        raise TspError(f"there is no directory {folder}")
    require_extra("matplotlib")
    return path


plot_option = click.option(
    "--plot",
    metavar="FILE",
    callback=converted(_plot_file),
    help="Save a PNG, SVG or PDF plot.",
)


def particle_options(command: Command) -> Command:
    """Add --n-a and --n-b. They are None if they are not given."""
    for species in "BA":
        command = click.option(
            f"--n-{species.lower()}",
            cls=LastWins,
            type=click.IntRange(0),
            metavar="N",
            help=f"The number of {species}; by default 0. Open ends must conserve it.",
        )(command)
    return command


def _density(text: str) -> Fraction:
    value = constant(text)
    if not isinstance(value, Fraction) or not 0 <= value <= 1:
        raise TspError("a density is a fraction or a decimal from 0 to 1")
    return value


def density_options(command: Command) -> Command:
    """Add --density-a and --density-b."""
    for species in "BA":
        command = click.option(
            f"--density-{species.lower()}",
            cls=LastWins,
            metavar="SHARE",
            callback=converted(_density),
            help=f"In place of --n-{species.lower()}: the share of the sites that hold {species}.",
        )(command)
    return command


length_option = click.option(
    "-L",
    "--length",
    cls=LastWins,
    type=click.IntRange(1, LONGEST_LATTICE),
    metavar="SITES",
    help="The number of sites.",
)


observe_option = click.option(
    "--observe",
    metavar="PATTERN",
    multiple=True,
    help="Add the probability of a pattern from site 0 on, such as A.B, where . is any state. "
    "Repeatable.",
)


def simulation_flags(command: Command) -> Command:
    """Add --method, --runs and --seed."""
    command = click.option(
        "--seed",
        cls=LastWins,
        type=click.IntRange(0),
        metavar="N",
        help="For a simulation, the seed of the random numbers; by default 0.",
    )(command)
    command = click.option(
        "--runs",
        cls=LastWins,
        type=click.IntRange(1, MOST_RUNS),
        metavar="N",
        help="For a simulation, the number of independent runs.",
    )(command)
    return click.option(
        "--method",
        cls=LastWins,
        type=click.Choice(["auto", "simulation"]),
        help="simulation is Monte Carlo with standard errors, on up to a million sites. The "
        "default, auto, never simulates.",
    )(command)


def word_option(required: bool, purpose: str) -> Callable[[Command], Command]:
    """Return a decorator that adds --from, a configuration. `purpose` ends its help text."""
    words = f"A configuration from site 0 on, such as AAB000 or A^2,B,0^3. {purpose}"
    return click.option(
        "--from", "start", cls=LastWins, metavar="WORD", required=required, help=words
    )


def request_for(
    rate_set: RateSet,
    length: int | None,
    n_a: int | None,
    n_b: int | None,
    start: str | None,
    observe: Sequence[str] = (),
    density_a: Fraction | None = None,
    density_b: Fraction | None = None,
    longest: int = LONGEST_LATTICE,
) -> Request:
    """Return the model with the sector to compute it in, and warn of options that look wrong."""
    try:
        request = make_request(
            rate_set.model, length, n_a, n_b, start, observe, density_a, density_b, longest
        )
    except WordError as error:
        raise _with_caret(error) from None
    sector = request.sector
    if request.is_rounded:
        warn(f"the densities give no whole numbers; they are rounded to {sector}")
    if {n_a, n_b, start, density_a, density_b} == {None} and countable_states(sector) == 1:
        lattice = "chain" if sector.is_open else "ring"
        warn(f"the {lattice} has no particles; give their numbers with --n-a and --n-b")
    for name, value in (rate_set.parameters or {}).items():
        # Rates such as exp(-5/L) do not follow -L, and a user may think that they do.
        size = getattr(sector, _SIZES.get(name.replace("_", ""), ""), None)
        if size not in (None, value):
            warn(
                f"the rates use {name} = {exact_text(value)}, but this run has {name} = {size}; "
                f"if they should follow it, add --set {name}={size}"
            )
    return request


def _with_caret(error: WordError) -> click.BadParameter:
    """Return the error for a bad word or pattern, with a caret under the character at fault."""
    before = printable(error.text[max(0, error.position - _SHOWN) : error.position])
    after = printable(error.text[error.position : error.position + _SHOWN])
    lines = f"character {error.position + 1}: {error.problem}\n  {before}{after}"
    option = "--observe" if error.is_pattern else "--from"
    return click.BadParameter(f"{lines}\n  {' ' * len(before)}^", param_hint=option)
