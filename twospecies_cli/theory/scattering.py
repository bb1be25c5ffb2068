"""The functions a, b, c, d and the matrix Σ, written once for every kind of scalar.

In the paper, D(x) = (D_A(x), D_B(x)) is the pair of matrices of a plane wave with the momentum p,
where x = exp(-ip). Two plane waves are exchanged by a 4 × 4 matrix on the basis AA, AB, BA, BB:

    D(x1) ⊗ D(x2) = Σ(x1, x2) D(x2) ⊗ D(x1).

The S-matrix is Σ times the permutation. The entries of Σ are ratios of four functions a, b, c and
d, and a12 stands for a(x1, x2). cases.py explains the constants α and β.

Numerators and denominators are kept apart. So only +, - and * are needed, and the same formulas
serve integers, polynomials and irrational numbers.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Generic

from ..compat import NamedTuple
from ..exact.kinds import Scalar
from .cases import Case
from .rates import SWAP_SPECIES, RateTuple, relabel

Weights = Sequence[Scalar]
"""The five entries s, p, q, r, t of Σ that enter one block of the Yang-Baxter equation."""

WEIGHT_DEGREE = 3
"""No entry of `Sigma.weights` has a higher degree in x1, or in x2."""


def abcd(
    g: RateTuple[Scalar], alpha: Scalar, beta: Scalar, x1: Scalar, x2: Scalar
) -> tuple[Scalar, Scalar, Scalar, Scalar]:
    """Return the paper's functions without their denominators: α² a12, β² b12, αβ c12, αβ d12."""
    g_A0, g_0A, g_B0, g_0B, g_AB, g_BA = g
    both, x12 = alpha * beta, x1 * x2
    return (
        g_0A * x12 + g_A0 * alpha * alpha - (g_0A + g_A0) * alpha * x2,
        g_0B * x12 + g_B0 * beta * beta - (g_0B + g_B0) * beta * x2,
        g_0A * x12 + g_B0 * both - (g_0B + g_A0 - g_AB) * alpha * x2,
        g_0B * x12 + g_A0 * both - (g_0A + g_B0 - g_BA) * beta * x2,
    )


class Sigma(NamedTuple, Generic[Scalar]):
    """Σ(x1, x2) as numerators and denominators.

    `ab_ba` is the numerator in row AB and column BA. The four entries that mix the species share
    the denominator `mixed_den`.
    """

    aa: Scalar
    aa_den: Scalar
    bb: Scalar
    bb_den: Scalar
    ab_ab: Scalar
    ab_ba: Scalar
    ba_ab: Scalar
    ba_ba: Scalar
    mixed_den: Scalar

    def swapped(self) -> Sigma[Scalar]:
        """Return Σ with the names A and B exchanged."""
        aa, aa_den, bb, bb_den, ab_ab, ab_ba, ba_ab, ba_ba, mixed_den = self
        return Sigma(bb, bb_den, aa, aa_den, ba_ba, ba_ab, ab_ba, ab_ab, mixed_den)

    def weights(self) -> Weights[Scalar]:
        """Return the numerators of the AA and the mixed entries, over `aa_den * mixed_den`."""
        aa, den, _, _, ab_ab, ab_ba, ba_ab, ba_ba, mixed_den = self
        return aa * mixed_den, ab_ab * den, ab_ba * den, ba_ab * den, ba_ba * den


class Scattering(NamedTuple, Generic[Scalar]):
    """Rates that have an S-matrix, with their case and the constants α and β."""

    rates: RateTuple[Scalar]
    case: Case
    alpha: Scalar
    beta: Scalar

    def swapped(self) -> Scattering[Scalar]:
        """Return the same model with the names A and B exchanged."""
        return Scattering(relabel(self.rates, SWAP_SPECIES), self.case, self.beta, self.alpha)

    def sigma(self, x1: Scalar, x2: Scalar) -> Sigma[Scalar]:
        """Return the matrix Σ(x1, x2)."""
        g, case, alpha, beta = self
        if case == "II" and not g.g_AB:  # the formula below is for A passing B to the right
            return self.swapped().sigma(x1, x2).swapped()
        a12, b12, c12, d12 = abcd(g, alpha, beta, x1, x2)
        a21, b21, c21, d21 = abcd(g, alpha, beta, x2, x1)
        if case == "II":
            # S is diagonal: S_AB = d21 / (α g_AB x2) and S_BA = α g_AB x1 / d12.
            hop = alpha * g.g_AB
            mixed = (0 * hop, d12 * d21, hop * hop * x1 * x2, 0 * hop, hop * x2 * d12)
        else:
            exchange = alpha * beta * g.g_AB * g.g_BA * x2
            mixed = (
                exchange * x1 - c21 * d12,
                g.g_BA * beta * (x1 * d12 - x2 * d21),
                g.g_AB * alpha * (x1 * c12 - x2 * c21),
                exchange * x1 - d21 * c12,
                c12 * d12 - exchange * x2,
            )
        return Sigma(-a21, a12, -b21, b12, *mixed)


def weight_norm(model: Scattering[int]) -> int:
    """Return a bound on the sum of the absolute values of the coefficients of any one weight."""
    # A weight is a sum of at most two products of three factors, none larger than a, b, c or d.
    each_of_abcd = 4 * max(model.rates) * max(model.alpha, model.beta) ** 2
    return 2 * each_of_abcd**3
