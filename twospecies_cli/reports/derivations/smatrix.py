"""The page for the S-matrix."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp
from sympy import Expr

from ...theory.derivation.renamed_model import RenamedModel
from ...theory.derivation.smatrix import BASIS, DifferenceForm, derive_smatrix
from ..pages.elements import Element, Formula, Heading, Prose
from ..pages.formulas import Expression, as_source
from .notation import (
    Content,
    letter,
    letters,
    matrix,
    matrix_record,
    momenta,
    scales,
    spare_symbols,
)


def smatrix_content(renamed: RenamedModel) -> Content:
    """Σ and S, and what follows from them."""
    found = derive_smatrix(renamed)
    gauge, record = scales(renamed, found.alpha, found.beta)
    spare = spare_symbols(renamed)
    sigma, s, d, x1, x2, delta = letters(renamed, "Sigma S D x1 x2 Delta")
    equations = "Eqs. (87) to (91)" if renamed.case == "II" else "Eq. (74)"
    page: list[Element] = [
        momenta(renamed, "x1"),
        gauge,
        Prose("This is case @. Rows and columns are @.", renamed.case, ", ".join(BASIS)),
        Heading("The matrix $@$", sigma),
        Prose(
            r"It is defined by $@(@) \otimes @(@) = @\,@(@) \otimes @(@)$; see @ of the paper.",
            *(d, x1, d, x2, sigma, d, x2, d, x1),
            equations,
        ),
        matrix(renamed, "Sigma", BASIS, found.sigma, spare),
        Heading("The matrix $@$", s),
        Prose("It is $@$ times the permutation of the two particles; see Eq. (82).", sigma),
        matrix(renamed, "S", BASIS, found.s, spare),
        Heading("Unitarity"),
        Prose(
            r"$@(@, @)\,@(@, @) = 1$, Eq. (83), @ by expansion.",
            *(sigma, x1, x2, sigma, x2, x1),
            "holds" if found.unitary else "fails",
        ),
        Heading("Anisotropy"),
    ]
    if found.anisotropy is None:
        words = "There is none: $@$ needs five nonzero weights, or six for which it is constant."
        page.append(Prose(words, delta))
    else:
        page.append(Prose("By Eq. (103) for six weights, and by Eq. (106) for five:"))
        page.append(Formula(delta, Expression(found.anisotropy)))
    form = found.difference_form
    page += [Heading("Difference form"), *_difference_form(renamed, form, spare)]
    record |= {
        "case": renamed.case,
        "basis": BASIS,
        "sigma": matrix_record(found.sigma),
        "s": matrix_record(found.s),
        "unitary": found.unitary,
        "anisotropy": None if found.anisotropy is None else as_source(found.anisotropy),
        "difference_form": form
        and {
            "kind": form.kind,
            "x": as_source(form.momentum),
            "exp_eta": None if form.exp_eta is None else as_source(form.exp_eta),
            "s": matrix_record(form.s),
        },
    }
    return renamed, page, record


def parametrisation(renamed: RenamedModel, form: DifferenceForm) -> list[Formula]:
    """x as a function of λ, and the value of η."""
    formulas = [Formula(letter(renamed, "x"), Expression(form.momentum))]
    if form.exp_eta is not None:
        exp_eta = Expression(sp.exp(renamed.symbol("eta")))
        formulas.append(Formula(exp_eta, Expression(form.exp_eta)))
    return formulas


def _difference_form(
    renamed: RenamedModel, form: DifferenceForm | None, spare: Iterator[Expr]
) -> list[Element]:
    if form is None:
        return [Prose("There is none: it needs family (a), (b) or (c) with no rate zero.")]
    lam, s, first, second = letters(renamed, "lambda S lambda1 lambda2")
    return [
        Prose(
            "The form is @. Give each momentum a parameter $@$, as in Eq. (101):", form.kind, lam
        ),
        *parametrisation(renamed, form),
        Prose("Then $@$ depends only on $@ = @ - @$, as in Eq. (102):", s, lam, first, second),
        matrix(renamed, "S", BASIS, form.s, spare),
    ]
