"""What the JSON of all commands has in common."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import InputWarning
from ..exact.kinds import Value
from ..exact.values import exact_text
from ..reading.rate_sets import RateSet
from ..theory.ends import END_MOVES, SIDES, Ends
from ..theory.rates import NAMES, RateTuple
from ..theory.stationary.exact_states import ExactState

SCHEMA = 1

Json = dict[str, object]


def header(
    source: str,
    line: int,
    name: str | None,
    rates: RateTuple[Value] | None,
    warnings: Sequence[InputWarning],
    letters: dict[str, str] | None,
    ends: Ends[Value] | None,
    unread: Sequence[str],
) -> Json:
    """Return the keys that every command's object starts with."""
    return {
        "schema": SCHEMA,
        "source": source,
        "line": line,
        "name": name,
        "rates": rates and rates_record(rates),
        "letters": letters,
        "boundary": ends
        and {s: {"rates": end_record(x)} for s, x in zip(SIDES, ends, strict=True)},
        "warnings": [warning._asdict() for warning in warnings],
        "unread": unread,
    }


def rate_set_record(rate_set: RateSet) -> Json:
    """Return the keys that every command's object starts with, for a rate set that was read."""
    place = rate_set.source, rate_set.line, rate_set.name
    return header(
        *place, rate_set.rates, rate_set.warnings, rate_set.letters, rate_set.ends, rate_set.unread
    )


def rates_record(rates: RateTuple[Value]) -> dict[str, str]:
    """Return the six rates by name, as exact text."""
    return dict(zip(NAMES, map(exact_text, rates), strict=True))


def end_record(rates: RateTuple[Value]) -> dict[str, str]:
    """Return the moves of one end that have a nonzero rate, with that rate as exact text."""
    return {move: exact_text(rate) for move, rate in zip(END_MOVES, rates, strict=True) if rate}


def stationary_record(state: ExactState) -> Json:
    """Return one kind of exact stationary state, with the densities that it needs, if any."""
    densities = {z: exact_text(x) for z, x in (state.densities or {}).items()}
    return {"kind": state.kind, "roles": state.roles, "densities": densities or None}
