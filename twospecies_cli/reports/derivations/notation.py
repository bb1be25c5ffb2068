"""The derivation's own letters on a page, kept apart from the user's symbols."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count

import sympy as sp
from sympy import Expr

from ...theory.derivation.renamed_model import RenamedModel
from ..pages.elements import Element, Math, Matrix, Prose
from ..pages.escapes import latex_name
from ..pages.formulas import Expression, as_source, matrix_of
from ..records import Json

Content = tuple[RenamedModel, list[Element], Json]
"""The model as the derivation has named its states, the page, and the JSON record."""

_GREEK = {"Sigma": "Σ", "Delta": "Δ"}


def letter(renamed: RenamedModel, name: str) -> Math:
    """One of our letters. It gets an underscore, in LaTeX a prime, if the user has it too."""
    own = renamed.symbol(name).name
    return Math(own.replace(name, _GREEK.get(name, name)), latex_name(own))


def letters(renamed: RenamedModel, names: str) -> list[Math]:
    """Several of them."""
    return [letter(renamed, name) for name in names.split()]


def momenta(renamed: RenamedModel, name: str) -> Prose:
    """What the momentum variables are, by the example of one."""
    index = name[1:] if name.startswith("x") else ""
    x, p = letters(renamed, f"{name} p{index}")
    return Prose(r"A momentum $@$ enters as $@ = \exp(-i\,@)$.", p, x, p)


def scales(renamed: RenamedModel, alpha: Expr, beta: Expr) -> tuple[Prose, Json]:
    """The values that the paper's α and β have here."""
    a, b = letters(renamed, "alpha beta")
    words = "The paper's scale factors are $@ = @$ and $@ = @$."
    prose = Prose(words, a, Expression(alpha), b, Expression(beta))
    return prose, {"alpha": as_source(alpha), "beta": as_source(beta)}


def spare_symbols(renamed: RenamedModel) -> Iterator[Expr]:
    """Names for the parts of matrices that are too wide."""
    return (renamed.symbol(f"F{n}") for n in count(1))


def matrix(
    renamed: RenamedModel,
    name: str,
    basis: Sequence[str],
    entries: sp.Matrix,
    spare: Iterator[Expr],
) -> Matrix:
    """A matrix that has one of our letters for its name."""
    return matrix_of(letter(renamed, name), basis, entries, spare)


def matrix_record(entries: sp.Matrix) -> list[list[str]]:
    """The same for JSON."""
    return [list(map(as_source, row)) for row in entries.tolist()]
