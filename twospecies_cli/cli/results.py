"""Writing the result of a numerical command."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING

from ..lattice.results import Evolution, Gap, Spectrum, Steady
from ..reading.rate_sets import RateSet
from ..reports.numerics.evolution import evolution_rows, show_evolution, write_evolution_json
from ..reports.numerics.gap import Unreached, gap_record, gap_rows, show_gaps
from ..reports.numerics.spectrum import show_spectrum, spectrum_record, spectrum_rows
from ..reports.numerics.steady import show_steady, steady_record, steady_rows
from ..reports.numerics.tables import write_csv
from ..reports.records import Json
from ..reports.terminal import Terminal
from .one_rate_set import header_of, title_for
from .options import write_json

if TYPE_CHECKING:
    from rich.text import Text

    from ..bethe.comparison import BetheResult, Comparison


def report(
    rate_set: RateSet,
    result: Steady | Evolution | Spectrum | Sequence[Gap | Unreached],
    form: str,
    color: str,
    plot: str | None,
    *,
    bethe: BetheResult | None = None,
    all_levels: bool = False,
    all_states: bool = False,
) -> None:
    """Write a numerical result to standard output, and draw it if `plot` names a file."""
    where = rate_set, form, color, plot
    if isinstance(result, Steady):
        write_result(
            *where,
            json=lambda _, header: write_json(header | steady_record(result, result.start)),
            rows=steady_rows(result),
            text=lambda out, title: show_steady(out, title, result, result.start),
            drawn=result,
        )
    elif isinstance(result, Evolution):
        write_result(
            *where,
            json=lambda out, header: write_evolution_json(out, header, result),
            rows=evolution_rows(result),
            text=lambda out, title: show_evolution(out, title, result),
            drawn=result,
        )
    elif isinstance(result, Spectrum):
        write_result(
            *where,
            json=lambda _, header: write_json(header | spectrum_record(result, bethe)),
            rows=spectrum_rows(result),
            text=lambda out, t: show_spectrum(out, t, result, bethe, all_levels, all_states),
            drawn=result,
            bethe=bethe.comparison if bethe else None,
        )
    else:
        found = [ring for ring in result if isinstance(ring, Gap)]
        write_result(
            *where,
            json=lambda _, header: write_json(header | gap_record(result)),
            rows=gap_rows(result),
            text=lambda out, title: show_gaps(out, title, found),
            drawn=found,
        )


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
