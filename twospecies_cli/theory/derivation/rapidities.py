"""The Bethe equations of the families (a), (b) and (c), in the paper's rapidities.

For these families the S-matrix depends only on a difference of rapidities (see smatrix.py). Each
root x of the nested equations in bethe.py is written as a function of a rapidity λ, and each root w
as the same function of a rapidity μ. For the family (a) this gives the paper's (114) and (115).
"""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...exact.symbolic.forms import tidy
from .bethe import OWN, Bethe, Equations, Factor, Roots
from .smatrix import DifferenceForm, difference_form


class Rapidities(NamedTuple):
    """The change of variables, and the equations for the roots λ and μ."""

    form: DifferenceForm
    equations: Equations


def derive_rapidities(bethe: Bethe) -> Rapidities | None:
    """Return the equations for both species, or None if S has no difference form."""
    renamed = bethe.renamed
    form = difference_form(renamed, bethe.alpha)
    if form is None:
        return None
    u, v, L, N_A, N_B = bethe.variables
    lam, eta = renamed.symbols("lambda eta")
    g, h = renamed.rates.g_A0, renamed.rates.g_0A

    def entry(i: int, difference: Expr) -> Expr:
        """Return a diagonal entry of S, on the basis AA, AB, BA, BB."""
        return form.s[i, i].xreplace({lam: difference})

    def t(difference: Expr) -> Expr:
        return entry(2, difference) / entry(0, difference)

    k = entry(0, u - v) / entry(3, u - v) * t(u - v) / t(v - u)
    if form.exp_eta is None:  # the rational form, at g = h
        energy, k = g / (u**2 + sp.Rational(1, 4)), sp.factor(k)
        twist: tuple[Factor, ...] = ()
    else:
        energy = -tidy(sp.sqrt(g * h)) * sp.sinh(eta) ** 2 / (sp.sinh(u) * sp.sinh(u + eta))
        # The factor (β/α)^L is 1, except in the family (c), where β/α = g/h = e^(2η).
        twist = () if bethe.alpha == bethe.beta else (Factor(sp.exp(2 * eta * L), ()),)
    plane_wave = Factor((form.momentum / bethe.alpha).xreplace({lam: u}), power=L)
    scattering = Factor(entry(0, u - v), (OWN, "lambda")), Factor(1 / t(u - v), ("mu", OWN))
    first = Roots("lambda", N_A + N_B, (plane_wave,), scattering, energy)
    second = Roots(
        "mu", N_B, (*twist, Factor(t(u - v), (OWN, "lambda"))), (Factor(k, (OWN, "mu")),)
    )
    return Rapidities(form, Equations((first, second), sp.S.Zero))
