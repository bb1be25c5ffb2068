"""Warnings about the command line, such as an option that counts once but was repeated."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import click

from ..checking import COMMAND_LINE
from ..errors import InputWarning


def warn(message: str) -> None:
    """Keep a warning about the options until there is a report to put it in."""
    warning = InputWarning(message, source=COMMAND_LINE)
    click.get_current_context().meta.setdefault("tsp.warnings", []).append(warning)


def take_warnings() -> tuple[InputWarning, ...]:
    """Return the warnings that have been kept, and forget them."""
    return tuple(click.get_current_context().meta.pop("tsp.warnings", ()))


def warn_of_repeats(option: str, values: Sequence[str]) -> None:
    """Warn if an option that counts once was given different values."""
    if len(set(values)) > 1:
        warn(f"{option} is given more than once; only the last value, {values[-1][:60]}, is used")


class LastWins(click.Option):
    """An option whose last value counts, as usual, but with a warning if there were others.

    To click it is a repeatable option, so that no value is lost before the warning. The command
    and the option's own callback get a single value, or None.
    """

    def __init__(
        self,
        param_decls: Sequence[str],
        callback: Callable[[click.Context, click.Parameter, object], object] | None = None,
        **settings: object,
    ) -> None:
        def take_last(
            context: click.Context, _: click.Parameter, values: Sequence[object]
        ) -> object:
            value = values[-1] if values else None
            return callback(context, self, value) if callback else value

        super().__init__(param_decls, multiple=True, callback=take_last, **settings)  # type: ignore[arg-type]

    def type_cast_value(self, ctx: click.Context, value: object) -> object:
        """Convert only the last value, since the others are not used."""
        if isinstance(value, list | tuple):
            warn_of_repeats(self.opts[0], value)
            value = value[-1:]
        return super().type_cast_value(ctx, value)
