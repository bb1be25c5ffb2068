"""The stationary state from H where that is in reach, and otherwise from an exact form."""

from __future__ import annotations

from ..errors import LimitError
from ..exact.kinds import Value
from ..markov.results import OnProgress, no_progress
from ..theory.model import Model
from .long_rings.steady import NoExactState, long_ring_steady
from .requests import check_steady
from .results import Steady
from .sectors import AnySector, Sector


def find_steady(
    model: Model[Value],
    sector: AnySector,
    start: str | None,
    patterns: dict[str, str],
    exact: bool,
    with_weights: bool,
    on_progress: OnProgress = no_progress,
) -> Steady:
    """Of several stationary states, the one that the word `start` leads to."""
    try:
        part = check_steady(model, sector, start, exact)
        from .steady import compute_steady

        return compute_steady(model, part, start, patterns, exact, with_weights, on_progress)
    except LimitError as limit:
        if not isinstance(sector, Sector):
            raise
        out_of_reach = str(limit)
    try:
        return long_ring_steady(model.bulk, sector, start, patterns, exact, on_progress)
    except NoExactState as why:
        raise LimitError(f"{why}, and {out_of_reach}") from None
