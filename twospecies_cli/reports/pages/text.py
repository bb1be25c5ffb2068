"""A page in a terminal."""

from __future__ import annotations

from collections.abc import Sequence
from textwrap import wrap

from ..terminal import Terminal
from .elements import Element, Entries, Formula, Heading, Math, Matrix, Prose

_SHORT_SIDE = 20  # characters; a longer left side gets a line of its own when a formula wraps


def show_elements(out: Terminal, elements: Sequence[Element]) -> None:
    """Write the elements, wrapped to the terminal."""
    for element in elements:
        if isinstance(element, Heading):
            out.show("", out.text((element.text, "bold cyan")))
        elif isinstance(element, Prose):
            out.show(out.text(element.text))
        elif isinstance(element, Formula):
            _show_formula(out, element)
        elif isinstance(element, Entries):
            _show_entries(out, element)
        else:
            _show_matrix(out, element)


def _fits(out: Terminal, line: str) -> bool:
    return len(out.spell(line)) + 2 <= out.console.width


def _show_entries(out: Terminal, entries: Entries) -> None:
    cells = [out.spell(f"{x.left.text} = {x.right.text}") for x in entries.formulas]
    width = max(map(len, cells)) + 3
    across = out.console.width // width
    if across < 2:
        show_elements(out, entries.formulas)
        return
    for start in range(0, len(cells), across):
        out.line("  " + "".join(x.ljust(width) for x in cells[start : start + across]).rstrip())


def _show_matrix(out: Terminal, matrix: Matrix) -> None:
    """As a table if that fits, and otherwise entry by entry."""
    rows = list(zip(matrix.basis, matrix.entries, strict=True))
    cells = [[matrix.name.text, *matrix.basis]]
    cells += [[row, *(entry.text if entry else "." for entry in line)] for row, line in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    table = ["  ".join(map(str.rjust, line, widths)) for line in cells]
    if all(_fits(out, line) for line in table):
        out.show(*map(out.text, table), indent=2)
        return
    for row, line in rows:
        for column, entry in zip(matrix.basis, line, strict=True):
            if entry:
                _show_formula(out, Formula(Math(f"{matrix.name.text}[{row}, {column}]", ""), entry))


def _show_formula(out: Terminal, formula: Formula) -> None:
    label = formula.index_range.text if formula.index_range else formula.label
    left = (f"{label}:  " if label else "") + formula.left.text
    lines = [f"{left} = {formula.right.text}"]
    if not _fits(out, lines[0]):
        if len(formula.left.text) > _SHORT_SIDE:
            lines = [left, f"= {formula.right.text}"]
        elif fraction := formula.right.fraction:
            top, bottom = fraction
            lines = [f"{left} = {top}", f"/ {bottom}"]
    for index, line in enumerate(lines):
        wrapped = wrap(
            out.spell(line),
            out.console.width,
            initial_indent=" " * (6 if index else 2),
            subsequent_indent=" " * 8,
            break_on_hyphens=False,
        )
        out.line("\n".join(wrapped))
