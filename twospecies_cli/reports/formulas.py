"""sympy expressions as terminal text, as LaTeX, and as text that sympy reads back."""

from __future__ import annotations

import builtins
import keyword
import re
import unicodedata

import sympy as sp
from sympy import Expr
from sympy.printing.latex import LatexPrinter, greek_letters_set

from ..exact.symbolic.printing import PlainPrinter

_TEX_ESCAPES = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}",
    "→": r"$\to$", "↔": r"$\leftrightarrow$", "⊗": r"$\otimes$", "×": r"$\times$", "−": "$-$",
    "[": "{[}", "]": "{]}", **{c: "\\" + c for c in "#$%&_{}"},
}  # fmt: skip
_TEX_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0308": '"'}
_CAPITALS = ("Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega")
_GREEK = (greek_letters_set - {"omicron"}) | set(_CAPITALS)


def as_text(expr: Expr) -> str:
    """For a terminal."""
    return str(PlainPrinter().doprint(expr)).replace("**", "^")


class _SourcePrinter(PlainPrinter):
    """Writes Symbol('beta') where sympy would take the bare name for something else."""

    printmethod = None  # or Indexed would print itself, as x[k]

    def _print_Symbol(self, symbol: Expr) -> str:
        name = str(symbol.name)
        if not symbol.is_commutative:
            return f"Symbol({name!r}, commutative=False)"
        taken = keyword.iskeyword(name) or hasattr(sp, name) or hasattr(builtins, name)
        return f"Symbol({name!r})" if taken else name

    def _print_Indexed(self, root: sp.Indexed) -> str:
        return f"Indexed({root.base.name!r}, {self._print(root.indices[0])})"


def as_source(expr: Expr) -> str:
    """For `sympy.sympify`."""
    return str(_SourcePrinter().doprint(expr))


def _greek_name(character: str) -> str | None:
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    name = found[2].lower().replace("lamda", "lambda") if found else ""
    name = name.capitalize() if found and found[1] == "CAPITAL" else name
    return name if name in _GREEK else None


def escape_latex(text: str) -> str:
    """Text that LaTeX prints and never obeys, in ASCII."""
    return "".join(map(_escape_character, text))


def _escape_character(character: str) -> str:
    if character in _TEX_ESCAPES or " " <= character <= "~":
        return _TEX_ESCAPES.get(character, character)
    if greek := _greek_name(character):
        return f"$\\{greek}$"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(marks) == 1 and marks[0] in _TEX_ACCENTS:
        return f"\\{_TEX_ACCENTS[marks[0]]}{{{letter}}}"
    return f"(U+{ord(character):04X})"


def _tex_word(word: str) -> str:
    greek = word if word in _GREEK else _greek_name(word) if len(word) == 1 else None
    if greek:
        return f"\\{greek}"
    plain = word.isascii() and (len(word) < 3 or word.isdigit())
    return word if plain else rf"\text{{{escape_latex(word)}}}"


def _tex_name(name: str) -> str:
    """A trailing underscore, which keeps a name of ours apart from the user's, is a prime."""
    stem = name.rstrip("_") or name
    found = re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]+)|([0-9]+))?", stem)
    if not found:
        return rf"\text{{{escape_latex(name)}}}"
    head, index = _tex_word(found[1]) + "'" * (len(name) - len(stem)), found[2] or found[3]
    return f"{{{head}}}_{{{_tex_word(index)}}}" if index else f"{{{head}}}"


class _LatexPrinter(LatexPrinter):
    def _print_Symbol(self, symbol: Expr, style: str = "plain") -> str:
        name = str(symbol.name)
        if not symbol.is_commutative and name.startswith("d"):  # a time derivative
            return rf"\dot{{{name[1]}}}" + (f"_{name[3]}" if name[3:4].isalpha() else "")
        return _tex_name(name)

    def _print_Exp1(self, _: Expr) -> str:
        return r"\mathrm{e}"


def as_latex(expr: Expr) -> str:
    """For math mode."""
    return str(_LatexPrinter().doprint(expr))


def as_breakable_latex(expr: Expr) -> str:
    """The same with no fraction bar or sized bracket around a sum, so that lines can break."""
    if expr.is_Add:
        terms = " + ".join(map(as_breakable_latex, expr.as_ordered_terms()))
        return terms.replace("+ -", "-")
    if expr.is_Mul and expr.has(sp.Add):
        number, factors = expr.as_coeff_mul()
        lead = "" if number == 1 else "-" if number == -1 else as_latex(number)
        return lead + r"\,\allowbreak ".join(map(_bracketed, factors))
    return _bracketed(expr)


def _bracketed(expr: Expr) -> str:
    base, power = expr.as_base_exp()
    if not base.is_Add:
        return as_latex(expr)
    return f"({as_breakable_latex(base)})" + ("" if power == 1 else f"^{{{as_latex(power)}}}")
