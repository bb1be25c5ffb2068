"""A page in LaTeX."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from .elements import (
    Advice,
    Checklist,
    Element,
    Entries,
    Formula,
    Heading,
    Headline,
    Math,
    Matrix,
    Pairs,
    Paragraph,
    Source,
    Table,
    Title,
)
from .escapes import escape_latex

LINE_WIDTH = 95
"""About how many characters of a formula's text fit across the page when it is set."""

_MARKS = {True: "yes", False: "no", None: ""}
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


def latex_page(title: str, page: Iterable[Element], preamble: bool) -> str:
    """Return the page as a whole document or, without the preamble, as what stands inside one."""
    printed = [element for element in page if not isinstance(element, Advice | Source | Title)]
    body = "\n".join([rf"\section*{{{escape_latex(title)}}}", *map(_element, printed), ""])
    return f"{_PREAMBLE}{body}\\end{{document}}\n" if preamble else body


def _element(element: Element) -> str:
    match element:
        case Heading():
            return f"\n\\subsection*{{\\boldmath {_paragraph(element)}}}"
        case Paragraph():
            return f"\n{_paragraph(element)}"
        case Headline():
            return "\n".join(f"\n{escape_latex(line)}" for line in (element.text, *element.details))
        case Checklist():
            rows = [(_MARKS[passed], label, words) for passed, label, words in element.steps]
            return _tabular(r"llp{0.7\linewidth}", rows)
        case Pairs():
            return _tabular(r"lp{0.7\linewidth}", element.pairs)
        case Table():
            sides = ("l" if i in element.flush_left else "r" for i in range(len(element.rows[0])))
            return f"\n{escape_latex(element.caption)}\n{_tabular(''.join(sides), element.rows)}"
        case Formula():
            return _formula(element)
        case Entries():
            return _entries(element)
        case Matrix():
            return _matrix(element)


def _paragraph(paragraph: Paragraph) -> str:
    pieces = paragraph.pieces
    return "".join(f"${x.latex}$" if isinstance(x, Math) else escape_latex(x.text) for x in pieces)


def _tabular(columns: str, rows: Iterable[Sequence[str]]) -> str:
    # The braces keep a * at the start of a row from being read as part of the \\ before it.
    body = " \\\\\n".join("{}" + " & ".join(map(escape_latex, row)) for row in rows)
    return f"\n\\begin{{tabular}}{{{columns}}}\n{body}\n\\end{{tabular}}"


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
