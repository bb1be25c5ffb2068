"""The rates that a page is about."""

from __future__ import annotations

from collections.abc import Sequence

from ...exact.kinds import Value
from ...theory.rates import PAIRS
from .elements import Prose, value_math


def rates_prose(rates: Sequence[Value], lead: str = "Rates") -> Prose:
    """All six, in one sentence."""
    listed = ", ".join(f"$g_{{{pair}}} = @$" for pair in PAIRS)
    return Prose(f"@: {listed}.", lead, *map(value_math, rates))
