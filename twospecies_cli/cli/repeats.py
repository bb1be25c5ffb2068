"""Options that count once, and the warnings that the command line earns."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

import click

from ..checking import COMMAND_LINE
from ..errors import InputWarning

if TYPE_CHECKING:
    from click.core import ParameterSource
    from click.parser import _OptionParser


def warn(message: str) -> None:
    """Keep a warning about the options, until there is a report to put it in."""
    warning = InputWarning(message, source=COMMAND_LINE)
    click.get_current_context().meta.setdefault("tsp.warnings", []).append(warning)


def take_warnings() -> tuple[InputWarning, ...]:
    """The warnings that have been kept."""
    return tuple(click.get_current_context().meta.pop("tsp.warnings", ()))


def warn_of_repeats(option: str, values: list[str]) -> None:
    """Say so if an option that counts once was given different values."""
    if len(set(values)) > 1:
        warn(f"{option} is given more than once; only the last value, {values[-1][:60]}, is used")


class LastWins(click.Option):
    """An option that changes what is computed. As usual its last value counts, with a warning."""

    def add_to_parser(self, parser: _OptionParser, ctx: click.Context) -> None:
        self.multiple = True  # only so that the parser keeps every value
        super().add_to_parser(parser, ctx)
        self.multiple = False

    def consume_value(
        self, ctx: click.Context, opts: Mapping[str, object]
    ) -> tuple[object, ParameterSource]:
        value, source = super().consume_value(ctx, opts)  # type: ignore[arg-type, unused-ignore]
        if not isinstance(value, list):
            return value, source
        warn_of_repeats(self.opts[0], value)
        return value[-1], source
