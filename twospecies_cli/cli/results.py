"""Writing the result of a numerical command."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from ..lattice.results import Evolution, Gap, Spectrum, Steady
from ..reading.rate_sets import RateSet
from ..reports.numerics.evolution import evolution_page, evolution_record, evolution_rows
from ..reports.numerics.gap import Unreached, gap_page, gap_record, gap_rows, reached
from ..reports.numerics.spectrum import spectrum_page, spectrum_record, spectrum_rows
from ..reports.numerics.steady import steady_headline, steady_page
from ..reports.numerics.steady_records import steady_record, steady_rows
from ..reports.numerics.writers import write_csv, write_json
from ..reports.pages.text import show_page
from ..reports.records import rate_set_record
from ..reports.terminal import Terminal

if TYPE_CHECKING:
    from ..bethe.comparison import BetheResult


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
    """Write a numerical result to standard output, and draw it if `plot` names a file.

    The keywords belong to a spectrum: its Bethe states, and whether the text lists every level
    and every Bethe state.
    """
    # The rows and the page can be large, so they are made only if their form was asked for.
    match result:
        case Steady():
            record, rows = steady_record(result), steady_rows(result)
            page = partial(steady_page, result, rate_set)
            if form == "csv" and result.simulation and not result.simulation.settled:
                # The CSV has no place to say that its means may not be stationary.
                show_page(Terminal(sys.stderr, color), [steady_headline(result)])
        case Evolution():
            record, rows = evolution_record(result), evolution_rows(result)
            page = partial(evolution_page, result, rate_set)
        case Spectrum():
            record, rows = spectrum_record(result, bethe), spectrum_rows(result)
            page = partial(spectrum_page, result, rate_set, bethe, all_levels, all_states)
        case _:
            record, rows = gap_record(result), gap_rows(result)
            page = partial(gap_page, reached(result), rate_set)
    out = Terminal(sys.stdout, color)
    try:
        if form == "json":
            write_json(out, rate_set_record(rate_set) | record)
        elif form == "csv":
            write_csv(out, rows)
        else:
            show_page(out, page())
    finally:  # a reader who closes the pipe early still gets the plot
        if plot:
            from ..reports.numerics.plots import draw

            draw(plot, rate_set, result, bethe)
