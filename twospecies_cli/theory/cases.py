"""Whether the rates have an S-matrix: the paper's cases I and II, and the dispersion condition.

The paper writes the matrices of A and of B as sums of plane waves (α/x)^k and (β/x)^k on the
sites k, where x = exp(-ip) and α and β are constants that may be chosen. Two particles then
scatter in one of two ways.

- In case I they exchange their momenta. That conserves the energy only if both species have the
  same dispersion, which needs α g_A0 = β g_B0 and g_0A/α = g_0B/β for some α/β > 0.
- In case II, A and B hop in opposite directions and pass at the sum of their rates. Each keeps its
  momentum, so S is diagonal and any α and β will do.

The paper excludes a model in which one species never hops past 0.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import gcd
from typing import Literal, TypeAlias, cast

from ..exact.kinds import Scalar
from .rates import RateTuple

Case: TypeAlias = Literal["I", "II", "excluded"]


def case_of(g: Sequence[Scalar]) -> Case:
    """Return the case that the six rates are in."""
    g_A0, g_0A, g_B0, g_0B, g_AB, g_BA = g
    if not (g_A0 or g_0A) or not (g_B0 or g_0B):
        return "excluded"
    if not (g_0A or g_B0 or g_BA) and g_AB == g_A0 + g_0B:
        return "II"
    if not (g_0B or g_A0 or g_AB) and g_BA == g_B0 + g_0A:
        return "II"
    return "I"


def broken_condition(g: Sequence[Scalar], case: Case) -> tuple[str, str] | None:
    """Return why there is no S-matrix, as the condition and how it fails; None if there is one."""
    g_A0, g_0A, g_B0, g_0B, _, _ = g
    if case == "excluded":
        immobile = "B" if g_A0 or g_0A else "A"
        return f"g_{immobile}0 + g_0{immobile} > 0", f"{immobile} never hops past 0"
    if case == "II":
        return None
    # As α and β are not zero, both species must hop in the same directions.
    if (not g_A0) != (not g_B0):
        how = "A hops right and B does not" if g_A0 else "B hops right and A does not"
        return "alpha*g_A0 = beta*g_B0", how
    if (not g_0A) != (not g_0B):
        how = "A hops left and B does not" if g_0A else "B hops left and A does not"
        return "g_0A/alpha = g_0B/beta", how
    # Each direction fixes α/β, and the two values agree if these products do.
    if g_A0 * g_0A != g_B0 * g_0B:
        return "g_A0*g_0A = g_B0*g_0B", "g_A0*g_0A differs from g_B0*g_0B"
    return None


def gauge(g: RateTuple[Scalar], case: Case) -> tuple[Scalar, Scalar]:
    """Return α and β for rates that have an S-matrix.

    Case I fixes only α/β, so integers are put in lowest terms. In case II both are taken as 1.
    """
    alpha, beta = (g.g_B0, g.g_A0) if g.g_A0 else (g.g_0A, g.g_0B)
    if case == "II" or alpha == beta:
        one = 0 * alpha + 1  # the same kind of number as the rates
        return one, one
    if isinstance(alpha, int) and isinstance(beta, int):
        common = gcd(alpha, beta)
        return cast("tuple[Scalar, Scalar]", (alpha // common, beta // common))
    return alpha, beta
