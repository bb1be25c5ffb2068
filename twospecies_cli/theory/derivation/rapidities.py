"""The Bethe equations of the families (a), (b) and (c) in the paper's variables λ."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...exact.symbolic.forms import tidy
from .bethe import OWN, Bethe, Equations, Factor, Roots
from .smatrix import DifferenceForm, difference_form


class Rapidities(NamedTuple):
    """The roots x and w, each written as `form.momentum` of a root λ or μ."""

    form: DifferenceForm
    equations: Equations


def derive_rapidities(bethe: Bethe) -> Rapidities | None:
    """The equations for both species, if the S-matrix has a difference form."""
    renamed = bethe.renamed
    form = difference_form(renamed, bethe.alpha)
    if form is None:
        return None
    u, v, L, N_A, N_B = bethe.variables
    lam, eta = renamed.symbols("lambda eta")
    g, h = renamed.rates.g_A0, renamed.rates.g_0A

    def entry(i: int, difference: Expr) -> Expr:
        return form.s[i, i].xreplace({lam: difference})

    def t(difference: Expr) -> Expr:
        return entry(2, difference) / entry(0, difference)

    k = entry(0, u - v) / entry(3, u - v) * t(u - v) / t(v - u)
    if form.exp_eta is None:
        energy, k = g / (u**2 + sp.Rational(1, 4)), sp.factor(k)
        drive: tuple[Factor, ...] = ()
    else:
        energy = -tidy(sp.sqrt(g * h)) * sp.sinh(eta) ** 2 / (sp.sinh(u) * sp.sinh(u + eta))
        # β/α is 1, but in family (c), where it is g/h.
        drive = () if bethe.alpha == bethe.beta else (Factor(sp.exp(2 * eta * L), ()),)
    plane_wave = Factor((form.momentum / bethe.alpha).xreplace({lam: u}), power=L)
    scattering = Factor(entry(0, u - v), (OWN, "lambda")), Factor(1 / t(u - v), ("mu", OWN))
    first = Roots("lambda", N_A + N_B, (plane_wave,), scattering, energy)
    second = Roots(
        "mu", N_B, (*drive, Factor(t(u - v), (OWN, "lambda"))), (Factor(k, (OWN, "mu")),)
    )
    return Rapidities(form, Equations((first, second), sp.S.Zero))
