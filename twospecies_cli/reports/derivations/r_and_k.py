"""The pages for the R-matrix and for the K-matrices."""

from __future__ import annotations

from ...theory.derivation.r_and_k import derive_kmatrices, derive_rmatrix
from ...theory.derivation.renamed_model import RenamedModel
from ...theory.hamiltonian import BASIS
from ...theory.rates import STATES
from ..pages.elements import Advice, Element, Formula, Heading, Math, Prose, math
from ..pages.formulas import Expression, as_source, matrix_of
from .notation import Content, letter, letters, matrix_record, spare_symbols

_R = Math("Ř", r"\check{R}")


def _r(first: Math, second: Math, sites: str = "") -> Math:
    return math(f"@_{{{sites}}}(@, @)" if sites else "@(@, @)", _R, first, second)


def _product(*factors: Math) -> Math:
    return math(r"\,".join("@" * len(factors)), *factors)


def rmatrix_content(renamed: RenamedModel) -> Content:
    """Ř, its weights, and the equation that it has passed."""
    found = derive_rmatrix(renamed)
    u, v, w, h, f, m = letters(renamed, "u v w h f_XY M_XY")
    origin = (
        "This is the Baxterisation of a Hecke generator."
        if found.is_hecke
        else "An R-matrix for this family is due to Cantini, arXiv:0710.4083."
    )
    page: list[Element] = [
        Heading("The weights"),
        Prose(
            r"$@ = 1 + \sum @\,@$, where $@$ generates the move XY → YX at rate 1. @",
            *(_r(u, v), f, m, m),
            origin,
        ),
        *(
            Formula(letter(renamed, f"f_{pair}"), Expression(weight))
            for pair, weight in found.weights.items()
        ),
        Heading("The matrix"),
        Prose("Rows and columns are @, as for $@$.", ", ".join(BASIS), h),
        matrix_of(_R, BASIS, found.matrix, spare_symbols(renamed)),
        Heading("Properties"),
        Prose(
            "$@ = 1$, and its derivative in the first argument at 0 is $-@$. The Yang-Baxter "
            "equation holds by expansion:",
            _r(u, u),
            h,
        ),
        Formula(
            _product(_r(v, w, "12"), _r(u, w, "23"), _r(u, v, "12")),
            _product(_r(u, v, "23"), _r(u, w, "12"), _r(v, w, "23")),
        ),
    ]
    weights = {pair: as_source(weight) for pair, weight in found.weights.items()}
    return (
        renamed,
        page,
        {"basis": BASIS, "matrix": matrix_record(found.matrix), "weights": weights},
    )


def kmatrix_content(renamed: RenamedModel) -> Content:
    """The reflection, and the K-matrix of each end with the equation that it has passed."""
    found = derive_kmatrices(renamed)
    u, v, k, b = letters(renamed, "u v K B")
    u_bar, v_bar = (Math(f"{x.text}bar", rf"\bar{{{x.latex}}}") for x in (u, v))
    k_u, k_v = math("@(@)", k, u), math("@(@)", k, v)
    variable, spare = renamed.symbol("u"), spare_symbols(renamed)
    reflection = -variable / (1 + found.s * variable)
    equations = {
        "left": Formula(
            _product(_r(v_bar, u_bar), k_v, _r(u_bar, v), k_u),
            _product(k_u, _r(v_bar, u), k_v, _r(u, v)),
        ),
        "right": Formula(
            _product(_r(v_bar, u_bar), k_u, _r(u, v_bar), k_v),
            _product(k_v, _r(v, u_bar), k_u, _r(u, v)),
        ),
    }
    page: list[Element] = [
        Heading("The reflection"),
        Prose("Both ends reflect a spectral parameter in the same way:"),
        Formula(u_bar, Expression(reflection)),
        Advice("tsp show rmatrix gives the R-matrix of the equations below."),
    ]
    for side, entries in found.matrices.items():
        sign = "-" if side == "left" else "+"
        page += [
            Heading("The @ end", side),
            Prose(
                rf"On the states 0, A, B of the end site, $@ = 1 {sign} 2\,@\,@ + \dots$, where "
                "$@$ generates the moves there.",
                *(k_u, u, b, b),
            ),
            matrix_of(k, list(STATES), entries, spare),
            Prose("The reflection equation holds by expansion:"),
            equations[side],
        ]
    return (
        renamed,
        page,
        {
            "basis": list(STATES),
            "s": as_source(found.s),
            "reflection": as_source(reflection),
            **{side: matrix_record(entries) for side, entries in found.matrices.items()},
        },
    )
