"""A page of headings, prose and formulas, and how it looks in a terminal and in LaTeX."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from .formulas import as_breakable_latex, as_latex, as_text, escape_latex
from .terminal import Terminal, printable

_LONGEST_DISPLAY = 120  # characters of text; a longer formula is set so that it can break


class Heading(NamedTuple):
    """Starts a section."""

    text: str


class Written(NamedTuple):
    """Mathematics that is no sympy expression, written once for each format."""

    text: str
    latex: str


class Formula(NamedTuple):
    """left = right, where each side is Written or an expression."""

    left: Written | Expr
    right: Written | Expr
    tag: str | Written = ""


class Matrix(NamedTuple):
    """A square matrix whose rows and columns have the same names."""

    name: Written
    basis: Sequence[str]
    entries: sp.Matrix


Element = str | Heading | Formula | Matrix


def _text(side: Written | Expr) -> str:
    return side.text if isinstance(side, Written) else as_text(side)


def _entries(matrix: Matrix) -> list[Formula]:
    """The nonzero entries, for a matrix too wide to show whole."""
    text, latex = matrix.name
    return [
        Formula(Written(f"{text}[{row}, {column}]", f"{latex}_{{{row},{column}}}"), entry)
        for row, line in zip(matrix.basis, matrix.entries.tolist(), strict=True)
        for column, entry in zip(matrix.basis, line, strict=True)
        if entry != 0
    ]


def _table(matrix: Matrix) -> list[str]:
    cells = [[matrix.name.text, *matrix.basis]] + [
        [row, *("." if entry == 0 else as_text(entry) for entry in line)]
        for row, line in zip(matrix.basis, matrix.entries.tolist(), strict=True)
    ]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.rjust, row, widths)) for row in cells]


def show_page(out: Terminal, title: str, elements: Sequence[Element], path: str) -> None:
    """Write the page, wrapped to the terminal."""
    out.show(out.text((printable(title), "bold"), path=path))
    for element in elements:
        if isinstance(element, Heading):
            out.show("", out.text((element.text, "bold cyan")))
        elif isinstance(element, str):
            out.show(out.text(element))
        elif isinstance(element, Formula):
            _show_formula(out, element)
        elif len(out.spell((rows := _table(element))[0])) + 2 <= out.console.width:
            out.show(*map(out.text, rows), indent=2)
        else:
            for formula in _entries(element):
                _show_formula(out, formula)


def _show_formula(out: Terminal, formula: Formula) -> None:
    from textwrap import wrap

    tag = formula.tag.text if isinstance(formula.tag, Written) else formula.tag
    tag = f"{tag}:  " if tag else ""
    left, right = _text(formula.left), _text(formula.right)
    lines = [f"{tag}{left} = {right}"]
    if len(out.spell(lines[0])) + 2 > out.console.width:
        lines = [f"{tag}{left}", f"= {right}"] if len(left) > 20 else lines
        if isinstance(formula.right, sp.Mul) and formula.right.is_commutative and len(left) <= 20:
            top, bottom = sp.fraction(formula.right)
            if bottom.has(sp.Add):
                over = f"({as_text(top)})" if top.is_Add else as_text(top)
                lines = [f"{tag}{left} = {over}", f"/ ({as_text(bottom)})"]
    for i, line in enumerate(lines):
        wrapped = wrap(
            out.spell(line),
            out.console.width,
            initial_indent=" " * (6 if i else 2),
            subsequent_indent=" " * 8,
            break_on_hyphens=False,
        )
        out.line("\n".join(wrapped))


def latex_page(title: str, elements: Sequence[Element]) -> str:
    """A whole document, from which each formula can be copied."""
    lines = [
        r"\documentclass{article}",
        r"\usepackage{amsmath}",
        r"\usepackage[margin=2cm]{geometry}",
        r"\setlength{\parindent}{0pt}",
        r"\begin{document}",
        r"\raggedright",
        rf"\section*{{{escape_latex(title)}}}",
    ]
    for element in elements:
        if isinstance(element, Heading):
            lines.append(rf"\subsection*{{{escape_latex(element.text)}}}")
        elif isinstance(element, str):
            lines += ["", escape_latex(element)]
        elif isinstance(element, Formula):
            lines.append(_latex_formula(element))
        elif len(_table(element)[0]) <= _LONGEST_DISPLAY:
            rows = (" & ".join(map(as_latex, row)) for row in element.entries.tolist())
            body = " \\\\[3pt]\n".join(rows)
            lines.append(
                f"\\[ {element.name.latex} = \\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}} \\]"
            )
        else:
            lines += map(_latex_formula, _entries(element))
    return "\n".join([*lines, r"\end{document}", ""])


def _latex_formula(formula: Formula) -> str:
    sides = formula.left, formula.right
    width = sum(
        max(len(as_text(part)) for part in sp.fraction(side))
        for side in sides
        if not isinstance(side, Written)
    )
    wide = width > _LONGEST_DISPLAY
    printer = as_breakable_latex if wide else as_latex
    body = " = ".join(s.latex if isinstance(s, Written) else printer(s) for s in sides)
    if isinstance(formula.tag, Written):
        body = rf"{body}, \qquad {formula.tag.latex}"
    elif formula.tag:
        body = rf"\text{{{escape_latex(formula.tag)}:}}\quad {body}"
    if not wide:
        return rf"\[ {body} \]"
    body = body.replace(" + ", " +\n")  # TeX limits the length of an input line
    return f"\\begin{{flushleft}}\n$\\displaystyle {body}$\n\\end{{flushleft}}"
