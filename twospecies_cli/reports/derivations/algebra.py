"""The page of `tsp show algebra`: the dynamical matrix product ansatz of the paper's section 3."""

from __future__ import annotations

from ...theory.derivation.algebra import derive_algebra, matrix_symbols
from ...theory.derivation.renamed_model import RenamedModel
from ..pages.elements import Element, Formula, Heading, Math, Prose
from ..pages.formulas import Expression, as_source
from ..records import Json
from .notation import Content, letter, momenta, notation, relation_formulas, relation_records


def algebra_content(renamed: RenamedModel) -> Content:
    """Return the steps from the nine quadratic relations to the functions a, b, c and d."""
    algebra = derive_algebra(renamed)
    # Each state X has a matrix D_X, its time derivative, and an auxiliary matrix.
    matrices: dict[str, Math] = {
        f"{role}_{state}": Expression(symbol)
        for role, symbols in zip(("D", "dot", "aux"), matrix_symbols(renamed), strict=True)
        for state, symbol in symbols.items()
    }
    page: list[Element] = [
        Heading("The nine quadratic relations"),
        Prose(
            "These are Eqs. (14) to (22) of the paper, with the sign in (21) corrected. The "
            "matrices $@D_0$, $@D_A$ and $@D_B$ stand for 0, A and B, and $@dot_0$, $@dot_A$ and "
            "$@dot_B$ are their time derivatives. $@aux_0$, $@aux_A$ and $@aux_B$ are auxiliary.",
            **matrices,
        ),
        *relation_formulas(algebra.quadratic),
        Heading("The auxiliary matrices"),
        Prose(
            "Choose $@D_0$ constant and invertible, and $@aux_0 = 0$. This gives Eqs. (35) and "
            "(36):",
            **matrices,
        ),
        *relation_formulas(algebra.auxiliary),
        Heading("The six relations that remain"),
        Prose("These are Eqs. (37) to (42)."),
        *relation_formulas(algebra.reduced),
        Heading("Dispersions"),
        momenta(renamed),
        Prose(
            r"A Fourier mode of A decays as $\exp(-@epsilon_A\,@t)$. Eqs. (51), (52) have the "
            "other sign.",
            **notation(renamed, "epsilon_A t"),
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
        "quadratic": relation_records(algebra.quadratic),
        "auxiliary": relation_records(algebra.auxiliary),
        "reduced": relation_records(algebra.reduced),
        "dispersions": {z: as_source(value) for z, value in algebra.dispersions.items()},
        "functions": {name: as_source(value) for name, value in algebra.functions.items()},
    }
    return renamed, page, record
