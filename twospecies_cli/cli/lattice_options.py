"""The options that the numerical commands share."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from ..errors import TspError
from ..lattice.requests import require_extra
from ..lattice.sectors import LONGEST_RING, Sector
from ..lattice.words import WordError
from ..reports.terminal import printable
from .files import expanded
from .options import Command, converted
from .repeats import LastWins, warn

_SHOWN = 60  # characters of a word on each side of the one at fault


def _plot_file(path: str) -> str:
    path = expanded(path)[0]
    if os.path.splitext(path)[1].lower() not in (".png", ".svg", ".pdf"):
        raise TspError("the file's name must end in .png, .svg or .pdf")
    if not os.path.isdir(folder := os.path.dirname(path) or "."):
        raise TspError(f"there is no directory {folder}")
    require_extra("matplotlib")
    return path


def plot_option(command: Command) -> Command:
    """--plot."""
    return click.option(
        "--plot",
        metavar="FILE",
        callback=converted(_plot_file),
        help="Save a PNG, SVG or PDF plot.",
    )(command)


def particle_options(command: Command) -> Command:
    """--n-a and --n-b. They are None if they are not given."""
    for species in "BA":
        name, words = f"--n-{species.lower()}", f"The number of {species}; by default 0."
        command = click.option(name, cls=LastWins, type=click.IntRange(0), metavar="N", help=words)(
            command
        )
    return command


def length_option(required: bool) -> Callable[[Command], Command]:
    """-L."""
    return click.option(
        "-L",
        "--length",
        cls=LastWins,
        type=click.IntRange(2, LONGEST_RING),
        metavar="SITES",
        required=required,
        help="The number of sites on the ring.",
    )


def observe_option(command: Command) -> Command:
    """--observe."""
    return click.option(
        "--observe",
        metavar="PATTERN",
        multiple=True,
        help="Add the probability of a pattern from site 0 on, such as A.B, where . is any state. "
        "Repeatable.",
    )(command)


@contextmanager
def pointing_at(option: str) -> Iterator[None]:
    """Report a bad word or pattern with a caret under the character at fault."""
    try:
        yield
    except WordError as error:
        before = printable(error.text[max(0, error.position - _SHOWN) : error.position])
        after = printable(error.text[error.position : error.position + _SHOWN])
        lines = f"character {error.position + 1}: {error.problem}\n  {before}{after}"
        raise click.BadParameter(f"{lines}\n  {' ' * len(before)}^", param_hint=option) from None


def sizes_of(sector: Sector) -> dict[str, int]:
    """The numbers that a rate file may have parameters for."""
    return {"L": sector.length, "N_A": sector.n_a, "N_B": sector.n_b}


def warn_if_empty(*options: object) -> None:
    """Say so if none of the options that put particles on a ring was given."""
    if all(option is None for option in options):
        warn("the ring has no particles; give their numbers with --n-a and --n-b")
