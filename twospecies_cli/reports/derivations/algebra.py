"""The pages for the Hamiltonian and for the matrix product algebra."""

from __future__ import annotations

import sympy as sp

from ...exact.symbolic.forms import sympy_value
from ...theory.derivation.algebra import Relation, derive_algebra, matrix_symbols
from ...theory.derivation.renamed_model import RenamedModel
from ...theory.ends import SIDES, end_generator
from ...theory.hamiltonian import BASIS, local_generator
from ...theory.rates import STATES
from ..pages.elements import Element, Formula, Heading, Prose
from ..pages.formulas import Expression, as_source
from ..records import Json
from .notation import Content, letter, letters, matrix, matrix_record, momenta, spare_symbols


def hamiltonian_content(renamed: RenamedModel) -> Content:
    """The local generator."""
    entries = local_generator(renamed.rates)
    h = sp.Matrix([[entries.get((row, column), 0) for column in BASIS] for row in BASIS])
    spare = spare_symbols(renamed)
    page: list[Element] = [
        Heading("Local generator"),
        Prose(
            "$@$ is the sum of $@$ over neighbouring sites, and $d@/d@ = -@ @$; see section 2 of "
            "the paper. A column is the state before a move and a row the state after it, in the "
            "order @.",
            *letters(renamed, "H h P t H P"),
            ", ".join(BASIS),
        ),
        matrix(renamed, "h", BASIS, h, spare),
    ]
    at_ends = {}
    for side, rates in zip(SIDES, renamed.ends or (), strict=False):
        b = end_generator(list(map(sympy_value, rates)))
        at_ends[side] = sp.Matrix([[-b.get((row, x), 0) for x in STATES] for row in STATES])
        words = "$@$ also holds this matrix on the @ site, for the states 0, A, B."
        page += [
            Heading("The @ end", side),
            Prose(words, letter(renamed, "H"), "first" if side == "left" else "last"),
            matrix(renamed, f"h_{side}", list(STATES), at_ends[side], spare),
        ]
    ends = {side: matrix_record(entries) for side, entries in at_ends.items()}
    return renamed, page, {"basis": BASIS, "matrix": matrix_record(h), "end_matrices": ends or None}


def _formulas(relations: dict[str, Relation]) -> list[Formula]:
    return [Formula(Expression(a), Expression(b), label) for label, (a, b) in relations.items()]


def _records(relations: dict[str, Relation]) -> list[Json]:
    return [
        {"states": label, "left": as_source(left), "right": as_source(right)}
        for label, (left, right) in relations.items()
    ]


def algebra_content(renamed: RenamedModel) -> Content:
    """The steps of the paper's section 3."""
    algebra = derive_algebra(renamed)
    states, rates_of_change, auxiliary = (
        list(map(Expression, symbols.values())) for symbols in matrix_symbols(renamed)
    )
    page: list[Element] = [
        Heading("The nine quadratic relations"),
        Prose(
            "These are Eqs. (14) to (22) of the paper, with the sign in (21) corrected. The "
            "matrices $@$, $@$ and $@$ stand for 0, A and B, and $@$, $@$ and $@$ are their time "
            "derivatives. $@$, $@$ and $@$ are auxiliary.",
            *states,
            *rates_of_change,
            *auxiliary,
        ),
        *_formulas(algebra.quadratic),
        Heading("The auxiliary matrices"),
        Prose(
            "Choose $@$ constant and invertible, and $@ = 0$. This gives Eqs. (35) and (36):",
            states[0],
            auxiliary[0],
        ),
        *_formulas(algebra.auxiliary),
        Heading("The six relations that remain"),
        Prose("These are Eqs. (37) to (42)."),
        *_formulas(algebra.reduced),
        Heading("Dispersions"),
        momenta(renamed, "x"),
        Prose(
            r"A Fourier mode of A decays as $\exp(-@\,@)$. Eqs. (51), (52) have the other sign.",
            *letters(renamed, "epsilon_A t"),
        ),
        *(
            Formula(letter(renamed, f"epsilon_{z}"), Expression(value))
            for z, value in algebra.dispersions.items()
        ),
        Heading("The coefficients in Fourier modes"),
        Prose("They follow from the relations AA, BB, AB and BA, as in Eqs. (58) to (61)."),
        *(
            Formula(letter(renamed, f"{name}12"), Expression(value))
            for name, value in algebra.functions.items()
        ),
    ]
    record: Json = {
        "quadratic": _records(algebra.quadratic),
        "auxiliary": _records(algebra.auxiliary),
        "reduced": _records(algebra.reduced),
        "dispersions": {z: as_source(value) for z, value in algebra.dispersions.items()},
        "functions": {name: as_source(value) for name, value in algebra.functions.items()},
    }
    return renamed, page, record
