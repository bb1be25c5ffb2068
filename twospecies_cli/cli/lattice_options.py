"""The options that the numerical commands share."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

import click

from ..errors import TspError
from ..exact.kinds import Value
from ..exact.values import exact_text
from ..lattice.choosing import choose_sector
from ..lattice.requests import require_extra
from ..lattice.sectors import LONGEST_RING, AnySector
from ..lattice.words import WordError, read_word, sector_of
from ..reading.rate_sets import RateSet
from ..reading.scope import constant
from ..reports.terminal import printable
from ..theory.model import Model
from .files import expanded
from .one_rate_set import with_further_warnings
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
        name, words = (
            f"--n-{species.lower()}",
            f"The number of {species}; by default 0. Open ends must conserve it.",
        )
        command = click.option(name, cls=LastWins, type=click.IntRange(0), metavar="N", help=words)(
            command
        )
    return command


def _density(text: str) -> Fraction:
    value = constant(text)
    if not isinstance(value, Fraction) or not 0 <= value <= 1:
        raise TspError("a density is a fraction or a decimal from 0 to 1")
    return value


def density_options(command: Command) -> Command:
    """--density-a and --density-b."""
    for species in "BA":
        command = click.option(
            f"--density-{species.lower()}",
            cls=LastWins,
            metavar="SHARE",
            callback=converted(_density),
            help=f"In place of --n-{species.lower()}: the share of the sites that hold {species}.",
        )(command)
    return command


def sector_for(
    model: Model[Value],
    length: int | None,
    numbers: Sequence[int | None],
    densities: Sequence[Fraction | None],
    word: str | None,
    longest: int,
) -> AnySector:
    """Densities give the nearest whole numbers. If the densities fit, so do these."""
    for letter, number, density in zip("ab", numbers, densities, strict=True):
        if number is not None and density is not None:
            raise click.UsageError(f"Give --n-{letter} or --density-{letter}, not both.")
    wanted = [
        number if density is None else density * (length or sector_of(word or "").length)
        for number, density in zip(numbers, densities, strict=True)
    ]
    n_a, n_b = (None if count is None else round(count) for count in wanted)
    if length and n_a and n_b and sum(filter(None, wanted)) <= length:
        n_b = min(n_b, length - n_a)
    sector = choose_sector(model, length, n_a, n_b, word, longest)
    if [n_a, n_b] != wanted:
        warn(f"the densities give no whole numbers; they are rounded to {sector}")
    return sector


def length_option(longest: int = LONGEST_RING) -> Callable[[Command], Command]:
    """-L."""
    return click.option(
        "-L",
        "--length",
        cls=LastWins,
        type=click.IntRange(1, longest),
        metavar="SITES",
        help="The number of sites.",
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


def word_option(required: bool, purpose: str) -> Callable[[Command], Command]:
    """--from."""
    words = f"A configuration from site 0 on, such as AAB000 or A^2,B,0^3. {purpose}"
    return click.option(
        "--from", "start", cls=LastWins, metavar="WORD", required=required, help=words
    )


def word_of(rate_set: RateSet, start: str, longest: int = LONGEST_RING) -> str:
    """The value of --from, written out."""
    with pointing_at("--from"):
        return read_word(start, rate_set.ends is not None, longest)


def with_size_warnings(
    rate_set: RateSet, color: str, sectors: Sequence[AnySector], *particles: object
) -> RateSet:
    """Warn if no option has put `particles` on the lattice, or the rates are for another size."""
    if all(option is None for option in particles) and sectors[0].states == 1:
        lattice = "chain" if rate_set.ends else "ring"
        warn(f"the {lattice} has no particles; give their numbers with --n-a and --n-b")
    for name, value in (rate_set.parameters or {}).items():
        # Rates such as exp(-5/L) do not follow -L, and a user may think that they do.
        role = _SIZES.get(name.replace("_", ""))
        sizes = (getattr(sector, role) for sector in sectors if role)
        if others := [size for size in sizes if size is not None and size != value]:
            warn(
                f"the rates use {name} = {exact_text(value)}, but this run has {name} = "
                f"{others[0]}; if they should follow it, add --set {name}={others[0]}"
            )
    return with_further_warnings(rate_set, color)
