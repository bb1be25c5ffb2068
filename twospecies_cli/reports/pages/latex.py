"""A page in LaTeX."""

from __future__ import annotations

from collections.abc import Sequence

from .elements import Advice, Element, Entries, Formula, Heading, Matrix, Prose
from .escapes import escape_latex

LINE_WIDTH = 95
"""About how many characters of a formula's text fit across the page when it is set."""

_PREAMBLE = r"""\documentclass{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage{amsmath}
\usepackage[margin=2cm]{geometry}
\setlength{\parindent}{0pt}
\setlength{\emergencystretch}{3em}
\allowdisplaybreaks
\begin{document}
"""


def latex_page(title: str, elements: Sequence[Element], preamble: bool) -> str:
    """A whole document, or only what stands inside one."""
    elements = [element for element in elements if not isinstance(element, Advice)]
    body = "\n".join([rf"\section*{{{escape_latex(title)}}}", *map(_element, elements), ""])
    return f"{_PREAMBLE}{body}\\end{{document}}\n" if preamble else body


def _element(element: Element) -> str:
    if isinstance(element, Heading):
        return f"\n\\subsection*{{\\boldmath {_prose(element)}}}"
    if isinstance(element, Prose):
        return f"\n{_prose(element)}"
    if isinstance(element, Formula):
        return _formula(element)
    return _entries(element) if isinstance(element, Entries) else _matrix(element)


def _prose(prose: Prose) -> str:
    return "".join(escape_latex(x) if isinstance(x, str) else f"${x.latex}$" for x in prose.pieces)


def _matrix(matrix: Matrix) -> str:
    rows = (" & ".join(x.latex if x else "0" for x in row) for row in matrix.narrow_entries)
    body = " \\\\[6pt]\n".join(rows)
    shown = f"\\[ {matrix.name.latex} = \\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}} \\]"
    if not matrix.abbreviations:
        return shown
    return "\n".join([shown, "with", _entries(Entries(matrix.abbreviations))])


def _entries(entries: Entries) -> str:
    formulas = entries.formulas
    across = LINE_WIDTH // max(x.left.width + x.right.width + 8 for x in formulas)
    if not across:
        return "\n".join(map(_formula, formulas))
    cells = [f"{x.left.latex} &= {x.right.latex}" for x in formulas]
    rows = (" & ".join(cells[start : start + across]) for start in range(0, len(cells), across))
    return "\\begin{align*}\n" + " \\\\\n".join(rows) + "\n\\end{align*}"


def _formula(formula: Formula) -> str:
    sides = formula.left, formula.right
    is_wide = sum(side.width for side in sides) + len(formula.label) > LINE_WIDTH
    body = " = ".join(side.breakable_latex if is_wide else side.latex for side in sides)
    if formula.index_range:
        body = rf"{body}, \qquad {formula.index_range.latex}"
    if formula.label:
        body = rf"\text{{{escape_latex(formula.label)}:}}\quad {body}"
    if not is_wide:
        return rf"\[ {body} \]"
    body = body.replace(" + ", " +\n")  # TeX limits the length of an input line
    return f"\\begin{{flushleft}}\n$\\displaystyle {body}$\n\\end{{flushleft}}"
