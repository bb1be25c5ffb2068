"""The letters of a derivation, kept apart from the user's symbols.

The user's symbols always keep their names. If one of them is also a letter of ours, such as E
for the energy, ours becomes E_ in text and E' in LaTeX. So a page never writes such a letter into
a template directly, but fills a placeholder with it.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import count

import sympy as sp
from sympy import Expr

from ...theory.derivation.renamed_model import NoSuchObject, RenamedModel
from ..pages.elements import Element, Formula, Math, Prose
from ..pages.formulas import Expression, as_source
from ..pages.latex import latex_name
from ..records import Json

Content = tuple[RenamedModel, list[Element], Json]
"""The model in the labelling that the derivation ended up using, the page, and the JSON record."""

_GREEK = {"Sigma": "Σ", "Delta": "Δ"}


class NotTested(NoSuchObject):
    """`tsp` has no test for the object in this model, so it may exist or not."""


def letter(renamed: RenamedModel, name: str) -> Math:
    """Return our letter of this name, changed if the user has a symbol of the same name."""
    own = renamed.symbol(name).name
    return Math(own.replace(name, _GREEK.get(name, name)), latex_name(own))


def notation(renamed: RenamedModel, names: str) -> dict[str, Math]:
    """Return our letters by their names, to fill the placeholders of a template."""
    return {name: letter(renamed, name) for name in names.split()}


def momenta(renamed: RenamedModel, index: str = "") -> Prose:
    """Return the sentence that defines x by the momentum p, both with this index."""
    x, p = letter(renamed, f"x{index}"), letter(renamed, f"p{index}")
    return Prose(r"A momentum $@p$ enters as $@x = \exp(-i\,@p)$.", p=p, x=x)


def scale_factors(alpha: Expr, beta: Expr) -> tuple[Prose, Json]:
    """Return the sentence and the JSON keys that give the paper's α and β.

    The text sets no equation "α = …", since most readers know α and β as the rates of the ends.
    """
    prose = Prose(
        "The scale factors are $@of_a$ for A and $@of_b$ for B. The paper calls them α and β; "
        "they are not rates of the ends.",
        of_a=Expression(alpha),
        of_b=Expression(beta),
    )
    return prose, {"alpha": as_source(alpha), "beta": as_source(beta)}


def spare_symbols(renamed: RenamedModel) -> Iterator[Expr]:
    """Yield F1, F2, … as abbreviations for the long parts of matrices that are too wide."""
    return (renamed.symbol(f"F{n}") for n in count(1))


def relation_formulas(relations: Mapping[str, tuple[Expr, Expr]]) -> list[Formula]:
    """Return the relations of an algebra, each labelled with the pair of states that it is for."""
    return [Formula(Expression(a), Expression(b), label) for label, (a, b) in relations.items()]


def relation_records(relations: Mapping[str, tuple[Expr, Expr]]) -> list[Json]:
    """Return the relations of an algebra for JSON."""
    return [
        {"states": label, "left": as_source(left), "right": as_source(right)}
        for label, (left, right) in relations.items()
    ]


def matrix_record(entries: sp.Matrix) -> list[list[str]]:
    """Return the rows of a matrix for JSON, as text that sympy reads back."""
    return [list(map(as_source, row)) for row in entries.tolist()]
