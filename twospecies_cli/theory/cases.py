"""The paper's split into case I and case II, and the dispersion condition of case I."""

from __future__ import annotations

from math import gcd
from typing import Literal, TypeAlias, cast

from ..exact.kinds import Scalar
from .rates import RateTuple

Case: TypeAlias = Literal["I", "II", "excluded"]


def case_of(g: RateTuple[Scalar]) -> Case:
    """`excluded` if a species never hops past 0, `II` if c or d drops out of the algebra."""
    if not (g.g_A0 or g.g_0A) or not (g.g_B0 or g.g_0B):
        return "excluded"
    if not (g.g_0A or g.g_B0 or g.g_BA) and g.g_AB == g.g_A0 + g.g_0B:
        return "II"
    if not (g.g_0B or g.g_A0 or g.g_AB) and g.g_BA == g.g_B0 + g.g_0A:
        return "II"
    return "I"


def broken_condition(g: RateTuple[Scalar], case: Case) -> tuple[str, str] | None:
    """The condition for an S-matrix that the rates break and how, or None if there is one.

    Case I needs α/β > 0 with α g_A0 = β g_B0 and g_0A/α = g_0B/β.
    """
    if case == "excluded":
        still = "B" if g.g_A0 or g.g_0A else "A"
        return f"g_{still}0 + g_0{still} > 0", f"{still} never hops past 0"
    if case == "II":
        return None
    for a, b, side, condition in (
        (g.g_A0, g.g_B0, "right", "alpha*g_A0 = beta*g_B0"),
        (g.g_0A, g.g_0B, "left", "g_0A/alpha = g_0B/beta"),
    ):
        if bool(a) != bool(b):
            mover, other = "AB" if a else "BA"
            return condition, f"{mover} hops {side} and {other} does not"
    if g.g_A0 * g.g_0A != g.g_B0 * g.g_0B:
        return "g_A0*g_0A = g_B0*g_0B", "g_A0*g_0A differs from g_B0*g_0B"
    return None


def gauge(g: RateTuple[Scalar], case: Case) -> tuple[Scalar, Scalar]:
    """A pair α, β for rates that have an S-matrix. Only α/β is fixed, and in case II not that."""
    alpha, beta = (g.g_B0, g.g_A0) if g.g_A0 else (g.g_0A, g.g_0B)
    if case == "II" or alpha == beta:
        one = 0 * alpha + 1
        return one, one
    if isinstance(alpha, int) and isinstance(beta, int):
        common = gcd(alpha, beta)
        return cast("tuple[Scalar, Scalar]", (alpha // common, beta // common))
    return alpha, beta
