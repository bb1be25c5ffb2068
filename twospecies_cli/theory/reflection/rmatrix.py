"""The R-matrix of an integrable bulk: Ř(u, v) = 1 + Σ f_XY(u, v) M_XY.

M_XY is the generator of the move XY → YX at rate 1, and in every family

    f_XY = g_XY (u - v) / (1 + a u + b v + c u v).

So Ř(u, u) = 1, and ∂Ř/∂u at u = v = 0 is Σ g_XY M_XY, which is minus the Hamiltonian of a bond.
The families have one of two shapes:

    Hecke     (a), (b), (c) and tracer diffusion, whose moves have the rates g and h.
              All moves have (a, b, c) = (g, -h, 0).
    one-way   States T, M and B with only the rates g_TB = p > 0, g_TM = r and g_MB = q.
              These moves have (a, b, c) = (p, 0, 0), (r, 0, 0) and (p, p - q, p (p - q)).

Two sites in the states X and Y have the index 3 X + Y, with 0, 1, 2 for 0, A, B.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations
from math import prod
from typing import Generic

from ...compat import NamedTuple
from ...exact.kinds import Arithmetic, Scalar
from ...exact.matrices import Matrix, combination, times, widened
from ..rates import PAIRS, STATES

Ratio = tuple[Scalar, Scalar]
"""A number as its numerator and its denominator, so that nothing ever needs dividing."""


class Shape(NamedTuple):
    """Which of the two R-matrices a bulk has, and which of its rates are the parameters."""

    is_hecke: bool
    rates: tuple[int, ...]
    """The positions in the rate tuple of g and h, or for the one-way shape those of p, r and q."""
    ranking: str | None
    """The states T, M and B, if the bulk is a ranked ASEP: each passes the later ones at rate g."""


def shape_of(g: Sequence[Arithmetic]) -> Shape | None:
    """Return the shape of rates that are not degenerate, or None if they are of no family."""
    one_way = None
    for top, middle, bottom in permutations("AB0"):
        tb, tm, mb = (PAIRS.index(pair) for pair in (top + bottom, top + middle, middle + bottom))
        bt, mt, bm = (PAIRS.index(PAIRS[move][::-1]) for move in (tb, tm, mb))
        if g[tb] and g[tb] == g[mb] and g[bt] == g[bm]:
            if g[tm] == g[tb] and g[mt] == g[bt]:  # a ranked ASEP
                return Shape(True, (tb, bt), top + middle + bottom)
            if not (g[tm] or g[mt]):  # tracer diffusion, where T and M never pass each other
                return Shape(True, (tb, bt), None)
        if g[tb] and not (g[bt] or g[mt] or g[bm]):
            one_way = one_way or Shape(False, (tb, tm, mb), None)
    return one_way  # only if no ordering of the states has the Hecke shape


def usual_s(g: Sequence[Scalar], shape: Shape) -> Scalar:
    """Return the s with which most ends reflect: g - h, or p for the one-way shape."""
    first, second = (g[i] for i in shape.rates[:2])
    return first - second if shape.is_hecke else first


class Term(NamedTuple, Generic[Scalar]):
    """The moves that share the denominator 1 + a u + b v + c u v."""

    a: Scalar
    b: Scalar
    c: Scalar
    moves: Matrix[Scalar]
    """The sum of g_XY M_XY over these moves."""


def _moves(g: Sequence[Scalar], chosen: Sequence[int]) -> Matrix[Scalar]:
    """Return the sum of g_XY M_XY over the moves at the chosen positions of the rate tuple."""
    entries = {}
    for kind in (kind for kind in chosen if g[kind]):
        x, y = map(STATES.index, PAIRS[kind])
        entries[3 * y + x, 3 * x + y], entries[3 * x + y, 3 * x + y] = g[kind], -g[kind]
    return entries


class RMatrix(Generic[Scalar]):
    """The matrix Ř(u, v) of a bulk with the rates `g`, which are integers or polynomials."""

    def __init__(self, g: Sequence[Scalar], shape: Shape) -> None:
        zero = 0 * g[0]
        self.one = zero + 1
        if shape.is_hecke:
            forth, back = (g[i] for i in shape.rates)
            self.terms = [Term(forth, -back, zero, _moves(g, range(6)))]
        else:
            p, r, q = (g[i] for i in shape.rates)
            forms = (p, zero, zero), (r, zero, zero), (p, p - q, p * (p - q))
            pairs = zip(forms, shape.rates, strict=True)
            self.terms = [Term(*form, _moves(g, [kind])) for form, kind in pairs if g[kind]]
        self.identity: Matrix[Scalar] = {(i, i): self.one for i in range(9)}

    def _denominators(self, u: Ratio[Scalar], v: Ratio[Scalar]) -> tuple[Scalar, list[Scalar]]:
        """Return the product of the terms' denominators, and for each term that of the others."""
        (u1, u2), (v1, v2) = u, v
        each = [u2 * v2 + a * u1 * v2 + b * u2 * v1 + c * u1 * v1 for a, b, c, _ in self.terms]
        others = [prod([*each[:i], *each[i + 1 :]], start=self.one) for i in range(len(each))]
        return each[0] * others[0], others

    def at(self, u: Ratio[Scalar], v: Ratio[Scalar]) -> tuple[Matrix[Scalar], Scalar]:
        """Return Ř(u, v), as a matrix and its denominator."""
        whole, others = self._denominators(u, v)
        apart = u[0] * v[1] - v[0] * u[1]
        parts = [(apart * rest, term.moves) for term, rest in zip(self.terms, others, strict=True)]
        return combination([(whole, self.identity), *parts]), whole

    def slope_at(self, v: Ratio[Scalar]) -> Matrix[Scalar]:
        """Return ∂Ř/∂u at (0, v), times the square of the denominator of Ř(0, v)."""
        # At u = 0, ∂f_XY/∂u = g_XY [1 + (a + b) v + c v²] / (1 + b v)².
        v1, v2 = v
        _, others = self._denominators((0 * self.one, self.one), v)
        return combination(
            ((v2 * v2 + (a + b) * v1 * v2 + c * v1 * v1) * rest * rest, moves)
            for (a, b, c, moves), rest in zip(self.terms, others, strict=True)
        )

    def yang_baxter(self, u: Scalar, v: Scalar, w: Scalar) -> Matrix[Scalar]:
        """Return the residual of the Yang-Baxter equation, without its denominators.

        That is Ř12(v, w) Ř23(u, w) Ř12(u, v) - Ř23(u, v) Ř12(u, w) Ř23(v, w).
        """
        uv, uw, vw = (self.at((x, self.one), (y, self.one))[0] for x, y in ((u, v), (u, w), (v, w)))
        left = times(times(widened(vw, 9, 1, 3), widened(uw, 9, 3, 1)), widened(uv, 9, 1, 3))
        right = times(times(widened(uv, 9, 3, 1), widened(uw, 9, 1, 3)), widened(vw, 9, 3, 1))
        return combination([(1, left), (-1, right)])
