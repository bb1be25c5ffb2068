"""Writing the result of a numerical command."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from ..lattice.results import Evolution, Gap, Spectrum, Steady
from ..reading.rate_sets import RateSet
from ..reports.numerics.tables import write_csv
from ..reports.records import Json
from ..reports.terminal import Terminal
from .one_rate_set import header_of, title_for

if TYPE_CHECKING:
    from rich.text import Text

    from ..bethe.comparison import Comparison


def write_result(
    rate_set: RateSet,
    form: str,
    color: str,
    plot: str | None,
    *,
    json: Callable[[Terminal, Json], None],
    rows: Iterable[Sequence[object]],
    text: Callable[[Terminal, Text], None],
    drawn: Spectrum | Steady | Evolution | list[Gap],
    bethe: Comparison | None = None,
) -> None:
    """`json` is given the keys that every command has, and `text` the line that names the model."""
    out = Terminal(sys.stdout, color)
    try:
        if form == "json":
            json(out, header_of(rate_set))
        elif form == "csv":
            write_csv(out, rows)
        else:
            text(out, title_for(out, rate_set))
    finally:  # a reader who closes the pipe early still gets the plot
        if plot:
            from ..reports.numerics.plots import draw

            title = rate_set.name or os.path.basename(rate_set.source)
            draw(plot, title, drawn, bethe)
