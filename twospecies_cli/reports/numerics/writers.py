"""JSON and CSV, written piece by piece.

A result on a million sites holds many millions of numbers, and its whole text would take more
memory than the result does. So no more than a few thousand numbers are turned into text at once.
"""

from __future__ import annotations

import csv
import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, TypeAlias, cast

from ...exact.rational import rational_text
from ..records import Json
from ..terminal import Terminal

if TYPE_CHECKING:
    import numpy as np

Rows: TypeAlias = Iterator[Iterable[object]]
"""The rows of a CSV file, of which the first names the columns. None is an empty cell."""

_NUMBERS_AT_ONCE = 10_000
_CHARACTERS_AT_ONCE = 100_000


def write_json(out: Terminal, record: Json) -> None:
    """Write a record as indented JSON, but with each list of numbers on one line.

    The record may hold numpy arrays, which become lists, and Fractions, which become strings.
    """
    _write(out, _json_pieces(record, "\n"))
    out.write("\n")


def write_csv(out: Terminal, rows: Rows) -> None:
    """Write the rows as CSV."""
    _write(out, _csv_pieces(rows))


def _write(out: Terminal, pieces: Iterable[str]) -> None:
    """Write the pieces in batches, since the terminal flushes its stream after each write."""
    batch, size = [], 0
    for piece in pieces:
        batch.append(piece)
        size += len(piece)
        if size > _CHARACTERS_AT_ONCE:
            out.write("".join(batch))
            batch, size = [], 0
    out.write("".join(batch))


def _plain(value: Fraction | np.ndarray) -> object:
    """Return a Fraction or an array as something that JSON has."""
    return rational_text(value) if isinstance(value, Fraction) else value.tolist()


_as_json = json.JSONEncoder(allow_nan=False, default=_plain).encode


def _is_list(value: object) -> bool:
    """Return whether JSON has this value as a list. Arrays are told without importing numpy."""
    return isinstance(value, (list, tuple)) or getattr(value, "ndim", 0) > 0


def _json_pieces(value: object, new_line: str) -> Iterator[str]:
    """Yield the JSON of a value. `new_line` is a line break with the value's own indentation."""
    items = cast("Sequence[object]", value) if _is_list(value) else ()
    inner = new_line + "  "
    if isinstance(value, Mapping) and value:
        for index, (key, item) in enumerate(value.items()):
            yield f"{',' if index else '{'}{inner}{_as_json(key)}: "
            yield from _json_pieces(item, inner)
        yield new_line + "}"
    elif len(items) == 0:
        yield _as_json(value)
    elif isinstance(items[0], Mapping) or _is_list(items[0]):
        for index, item in enumerate(items):
            yield ("," if index else "[") + inner
            yield from _json_pieces(item, inner)
        yield new_line + "]"
    else:
        for start in range(0, len(items), _NUMBERS_AT_ONCE):
            without_brackets = _as_json(items[start : start + _NUMBERS_AT_ONCE])[1:-1]
            yield (", " if start else "[") + without_brackets
        yield "]"


class _Echo:
    """A file that hands back what is written to it, so that `writerow` returns its line."""

    def write(self, text: str) -> str:
        """Return the text."""
        return text


def _csv_pieces(rows: Rows) -> Iterator[str]:
    """Yield the CSV of the rows. A single row can have millions of cells."""
    line_of = csv.writer(_Echo(), lineterminator="\n").writerow
    for row in rows:
        cells, separator = iter(row), ""
        while some_cells := list(islice(cells, _NUMBERS_AT_ONCE)):
            yield separator + line_of(some_cells).removesuffix("\n")
            separator = ","
        yield "\n"
