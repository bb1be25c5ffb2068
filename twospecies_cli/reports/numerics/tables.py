"""Numbers and tables in the reports of the numerical commands."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import islice
from math import floor, log10

from ...lattice.sectors import AnySector
from ...markov.results import Level
from ..records import Json
from ..terminal import Terminal

MOST_DIGITS = 10  # in a text report
_ROWS_AT_ONCE = 1000


def sector_record(sector: AnySector) -> Json:
    """The keys that say which sector this is."""
    return {"L": sector.length, "n_a": sector.n_a, "n_b": sector.n_b}


def where(sector: AnySector) -> str:
    """The geometry and the sector, to start a line with."""
    return f"{'Open chain' if sector.is_open else 'Ring'}, {sector}"


def _number(part: float, decimals: int, size: float) -> str:
    """To the trusted places, but to no more than MOST_DIGITS digits of a number of this size."""
    magnitude = floor(log10(size)) if size else 0
    decimals = min(decimals, MOST_DIGITS - 1 - magnitude)
    part = round(part, decimals) + 0.0
    if not part:
        return "0"
    if decimals >= 0 and magnitude > -5:
        return f"{part:.{decimals}f}"
    return f"{part:.{max(0, decimals + floor(log10(abs(part))))}e}"


def level_parts(level: Level) -> tuple[str, str]:
    """The real and the imaginary part."""
    real, imag, size = level.value.real, level.value.imag, abs(level.value)
    return _number(real, level.decimals, size), _number(imag, level.decimals, size)


def real_part(level: Level) -> str:
    """The real part, with all its own digits however large the imaginary part is."""
    return _number(level.value.real, level.decimals, abs(level.value.real))


def show_table(out: Terminal, rows: Sequence[Sequence[str]]) -> None:
    """Right-aligned columns. Those that do not fit go below, beside the first column again."""
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    groups: list[list[int]] = []
    for column, width in enumerate(widths[1:], 1):
        if not groups or sum(widths[i] for i in groups[-1]) + width > out.console.width:
            groups.append([0])
        groups[-1].append(column)
    tables = (
        "\n".join("".join(row[i].rjust(widths[i]) for i in group) for row in rows)
        for group in groups
    )
    out.line("\n\n".join(tables))


def write_csv(out: Terminal, rows: Iterable[Sequence[object]]) -> None:
    """The first row names the columns."""
    waiting = iter(rows)
    while batch := list(islice(waiting, _ROWS_AT_ONCE)):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(batch)
        out.write(text.getvalue())
