"""Reading for the commands that work on one rate set."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from ..errors import InputError, InputWarning, TspError
from ..reading.overrides import Overrides
from ..reading.rate_sets import RateSet
from ..reading.sources import Reader, Unreadable
from ..reports.diagnostics import show_error, show_warning
from ..reports.records import Json, header
from ..reports.terminal import Terminal, printable
from .options import Command, reading_options, stdin_or_usage

if TYPE_CHECKING:
    from rich.text import Text


def one_rate_set_options(command: Command) -> Command:
    """FILE, --name, --key and --set."""
    command = reading_options(command)
    command = click.option(
        "--name",
        metavar="NAME",
        help="Of several rate sets, take the one with this name or line, or '#2' for the second.",
    )(command)
    return click.argument("file", required=False, type=click.Path(readable=False))(command)


@contextmanager
def one_rate_set(
    file: str | None, name: str | None, key: str | None, overrides: Overrides, color: str
) -> Iterator[RateSet]:
    """The file's one rate set. An error in the block is located at it, and ends the run."""
    err = Terminal(sys.stderr, color)
    path = file or stdin_or_usage()
    try:
        found = _choose(Reader(key, overrides), path, name)
        if complaint := overrides.complaint():
            raise TspError(complaint)
        for warning in found.warnings:
            show_warning(err, warning)
        try:
            yield found
        except TspError as problem:
            raise InputError(str(problem), found.line, 1, found.source) from None
    except InputError as error:
        show_error(err, error, excerpt=True)
        sys.exit(2)


def _choose(reader: Reader, path: str, name: str | None) -> RateSet:
    chosen: RateSet | None = None
    fault: InputError | None = None
    for item in reader.read([path]):
        wanted = name is None or name in (item.name, str(item.line), f"#{item.position}")
        if isinstance(item, Unreadable):
            if wanted:
                raise item.error
            fault = fault or (None if item.name else item.error)
        elif wanted and chosen:
            message = (
                f"this command takes one rate set, and there is another on line {chosen.line}; "
                f"choose with --name, by name, by line or as '#{item.position}'"
            )
            raise InputError(message, item.line, 1, item.source)
        elif wanted:
            chosen = item
    if chosen is None:
        raise fault or InputError(
            f"no rate set has the name, line or position {name!r}", source=path
        )
    return chosen


def title_of(rate_set: RateSet) -> str:
    """Its name and place."""
    where = f"{rate_set.source}:{rate_set.line}"
    return f"{rate_set.name} ({where})" if rate_set.name else where


def printed_title(subject: str, rate_set: RateSet) -> str:
    """The title of a LaTeX page, where the path of a file has no place."""
    return f"{subject}: {rate_set.name}" if rate_set.name else subject


def title_for(out: Terminal, rate_set: RateSet) -> Text:
    """The same as the line under a headline."""
    return out.text((printable(title_of(rate_set)), "dim"), path=rate_set.source)


def header_of(rate_set: RateSet, more: Sequence[InputWarning] = ()) -> Json:
    """The keys that every command's JSON starts with."""
    warnings = (*rate_set.warnings, *more)
    return header(rate_set.source, rate_set.line, rate_set.name, rate_set.rates, warnings)
