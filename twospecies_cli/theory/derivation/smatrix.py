"""The matrices Σ and S = Σ P, their unitarity, the anisotropy and the difference form.

theory/scattering.py has the formulas for Σ, and P is the permutation of the two particles. S has
the shape of a six-vertex model. Its anisotropy is the paper's (103),

    Δ = (a1 a2 + b1 b2 - c1 c2) / (2 sqrt(a1 a2 b1 b2)),

where a1 and a2 are the entries AA and BB of S, b1 and b2 the other two on its diagonal, and c1 and
c2 those off the diagonal. If b1 is zero, the five-vertex formula (106) has a2 b2 as denominator.

For the families (a), (b) and (c), a change from each momentum x to a rapidity λ makes S a function
of λ1 - λ2 alone. That is the difference form. With e^η = sqrt(g/h), the change is

    x = α e^η sinh λ / sinh(λ + η),    or at g = h,    x = α (λ + i/2) / (λ - i/2).
"""

from __future__ import annotations

from collections.abc import Sequence
from math import prod
from typing import Literal, NamedTuple

import sympy as sp
from sympy import Expr
from sympy.polys.fields import FracElement
from sympy.polys.rings import PolyElement

from ...exact.symbolic.forms import factored, is_rational_function, ratio_of_means, tidy
from ...exact.symbolic.polynomials import Polynomials
from ...exact.symbolic.zeros import is_zero
from ..families import FAMILIES, families_of
from ..rates import RateTuple
from ..scattering import Scattering, Sigma
from ..ybe_symbolic import polynomial_model
from .renamed_model import RenamedModel, as_matrix

BASIS = ("AA", "AB", "BA", "BB")
_PERMUTED = [0, 2, 1, 3]  # multiplying by P exchanges the columns AB and BA


class DifferenceForm(NamedTuple):
    """S as a function of λ = λ1 - λ2."""

    kind: Literal["rational", "trigonometric"]
    momentum: Expr
    """The momentum x as a function of λ."""
    exp_eta: Expr | None
    """The value of e^η, or None for the rational form."""
    s: sp.Matrix


class SMatrix(NamedTuple):
    """The scattering of two particles with momenta x1 and x2."""

    alpha: Expr
    beta: Expr
    sigma: sp.Matrix
    s: sp.Matrix
    unitary: bool
    anisotropy: Expr | None
    difference_form: DifferenceForm | None


def derive_smatrix(renamed: RenamedModel) -> SMatrix:
    """Return the S-matrix and its properties, or raise NoSuchObject if the rates have none."""
    ring, model = renamed.scattering(renamed.symbols("x1 x2"))
    x1, x2 = ring.generators
    entries = model.sigma(x1, x2)
    sigma = as_matrix(ring, entries)
    alpha = ring.expression(model.alpha)
    anisotropy, form = _anisotropy(ring, entries), difference_form(renamed, alpha)
    if form and anisotropy is not None:
        # For rates such as exponentials, (g + h) / (2 sqrt(g h)) is a shorter way to write Δ.
        shortest = ratio_of_means(renamed.rates.g_A0, renamed.rates.g_0A)
        if not is_rational_function(anisotropy**2) and is_zero(shortest**2 - anisotropy**2):
            anisotropy = shortest
    return SMatrix(
        alpha,
        ring.expression(model.beta),
        sigma,
        sigma[:, _PERMUTED],
        _is_unitary(entries, model.sigma(x2, x1)),
        anisotropy,
        form,
    )


def _is_unitary(forth: Sigma[PolyElement], back: Sigma[PolyElement]) -> bool:
    """Return whether Σ(x1, x2) Σ(x2, x1) expands to the identity."""
    one = forth.mixed_den * back.mixed_den
    return bool(
        forth.aa * back.aa == forth.aa_den * back.aa_den
        and forth.bb * back.bb == forth.bb_den * back.bb_den
        and forth.ab_ab * back.ab_ab + forth.ab_ba * back.ba_ab == one
        and forth.ba_ab * back.ab_ba + forth.ba_ba * back.ba_ba == one
        and not forth.ab_ab * back.ab_ba + forth.ab_ba * back.ba_ba
        and not forth.ba_ab * back.ab_ab + forth.ba_ba * back.ba_ab
    )


def _anisotropy(ring: Polynomials, m: Sigma[PolyElement]) -> Expr | None:
    """Return Δ for five vertices, or for six if it is the same at all momenta; otherwise None."""
    if not (m.ab_ab and m.ba_ba and (m.ab_ba or m.ba_ab)):
        return None
    if m.ab_ba and not m.ba_ab:  # name the species so that the missing vertex is b1
        m = m.swapped()
    # The b's are the entries of Σ off its diagonal, and the c's are its mixed entries on it.
    a_dens = m.aa_den * m.bb_den
    b_minus_c = m.ab_ba * m.ba_ab - m.ab_ab * m.ba_ba
    top: PolyElement = m.aa * m.bb * m.mixed_den**2 + b_minus_c * a_dens
    if not m.ab_ba:
        return ring.expression(top, m.aa_den, m.mixed_den, m.bb, m.ba_ab)
    # Δ² is top² over the product of these factors.
    denominators = m.aa_den, m.bb_den, m.mixed_den, m.mixed_den
    bottom = 4 * ring.one, *denominators, m.aa, m.bb, m.ab_ba, m.ba_ab
    if _differs_between_two_points(ring, top, bottom):
        return None
    square = ring.expression(top**2, *bottom)
    return None if square.has(*ring.variables) else sp.sqrt(square)


def _differs_between_two_points(
    ring: Polynomials, top: PolyElement, bottom: Sequence[PolyElement]
) -> bool:
    """Return True if top² / ∏ bottom differs between two pairs of momenta.

    That shows at once that it is no constant, where cancelling the fraction can take minutes. Every
    other symbol gets an arbitrary integer.
    """
    others = [101 + 7 * i * i for i in range(ring.ring.ngens - 2)]
    (a, b), (c, d) = (
        (top(*point) ** 2, prod(factor(*point) for factor in bottom))
        for point in ([2, 3, *others], [7, 5, *others])
    )
    return bool(a * d != c * b)


def difference_form(renamed: RenamedModel, alpha: Expr) -> DifferenceForm | None:
    """Return S in rapidities, for (a), (b) or (c) with g and h both nonzero; otherwise None."""
    family = next((f for f in families_of(renamed.scalars) if f in ("a", "b", "c")), None)
    if family is None or not all(renamed.scalars):
        return None
    g, h = renamed.rates.g_A0, renamed.rates.g_0A
    lam, eta = renamed.symbols("lambda eta")
    # Σ depends only on g/h = q². So it is built once for the family, in rational functions of q and
    # of two variables u and v that stand for the rapidities.
    field, *generators = sp.field("u, v, q", sp.ZZ)
    u, v, q = generators
    symmetric = renamed.scalars.g_A0 == renamed.scalars.g_0A
    values = {"g": field.ring.one if symmetric else q.numer**2, "h": field.ring.one}
    rates = RateTuple(*[values[letter] for letter in FAMILIES[family].patterns[0].split()])
    general = polynomial_model(rates, "I")
    model = Scattering(RateTuple(*map(field, rates)), "I", *map(field, general[2:]))

    def x(y: FracElement) -> FracElement:
        """Return the momentum for y = e^λ and q = e^η; or, at g = h, for y = λ and q = i."""
        if symmetric:
            return (2 * y + q) / (2 * y - q)
        return model.alpha * q * (y - 1 / y) / (y * q - 1 / (y * q))

    # u stands for the difference of the two rapidities, so the second one, v, drops out.
    m = model.sigma(x(u + v if symmetric else u * v), x(v))
    middle = [[m.ab_ba, m.ab_ab], [m.ba_ba, m.ba_ab]]
    s = sp.diag(
        (m.aa / m.aa_den).as_expr(),
        sp.Matrix([[(top / m.mixed_den).as_expr() for top in row] for row in middle]),
        (m.bb / m.bb_den).as_expr(),
    )
    if symmetric:
        momentum = alpha * (lam + sp.I / 2) / (lam - sp.I / 2)
        return DifferenceForm(
            "rational", momentum, None, s.xreplace({u.as_expr(): lam, q.as_expr(): sp.I})
        )
    momentum = alpha * sp.exp(eta) * sp.sinh(lam) / sp.sinh(lam + eta)
    hyperbolic = s.applyfunc(lambda entry: _with_sinh(entry, {u.as_expr(): lam, q.as_expr(): eta}))
    return DifferenceForm("trigonometric", momentum, sp.sqrt(tidy(g / h)), hyperbolic)


def _with_sinh(entry: Expr, logarithms: dict[Expr, Expr]) -> Expr:
    """Write a rational function of u = e^λ and q = e^η in terms of hyperbolic sines.

    Each of sinh(λ - η), sinh λ, sinh η and sinh(λ + η) is taken out of the numerator or of the
    denominator if that leaves fewer sums. What remains is a product of exponentials.
    """
    if entry == 0:
        return entry
    (u, lam), (q, eta) = logarithms.items()
    result = sp.S.One
    for y, argument in ((u / q, lam - eta), (u, lam), (q, eta), (u * q, lam + eta)):
        for power in (1, -1):
            rest = factored(entry / ((y - 1 / y) / 2) ** power)
            if _sums_in(rest) < _sums_in(factored(entry)):
                entry, result = rest, result * sp.sinh(argument) ** power
    return result * entry.xreplace({u: sp.exp(lam), q: sp.exp(eta)})


def _sums_in(product: Expr) -> int:
    """Return how many of the factors, above and below the line, are sums."""
    return sum(abs(int(n)) for base, n in product.as_powers_dict().items() if base.is_Add)
