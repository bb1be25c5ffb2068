"""The reflection equation, and what its lowest orders demand of an end.

Reflection takes u to ū = -u/(1 + s u), with an unknown s. The derivative of the equation in v at
v = 0 is linear in K(u), which acts on the end site:

    Λ(ū) K(u) = K(u) Λ(u),
    Λ(w) = [∂Ř(0, w) + Ř(0, w) B] Ř(w, 0) on the left, and the factors in reverse on the right.

With ε = -1 on the left and 1 on the right, the orders u and u² say that, up to a factor,
K = 1 + 2εB u + (2B² - εsB) u² + k u³ + …. The order u³ is [Λ_0, k] + C + s D = 0, once its term in
s² is taken into k. That decides whether the end can pass, and with which s.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Generic

from ...exact.elimination import Domain, left_inverse
from ...exact.kinds import Scalar
from ...exact.matrices import Matrix, combination, times, widened
from ..ends import Side, end_generator
from ..rates import STATES
from .rmatrix import Ratio, RMatrix

Demands = dict[tuple[int, int], tuple[Scalar, Scalar]]
"""For entries of the order u³, the numbers x and y in the equation x + y s = 0 that is left."""

PLACES = [(row, column) for row in range(3) for column in range(3)]
_K_ENTRIES = PLACES[1:]  # a multiple of 1 drops out, so k[0, 0] is zero


def end_matrix(rates: Sequence[Scalar]) -> Matrix[Scalar]:
    """B on the states 0, 1, 2."""
    entries = end_generator(rates).items()
    return {(STATES.index(row), STATES.index(column)): rate for (row, column), rate in entries}


class Reflection(Generic[Scalar]):
    """The equation at one side of a bulk, with all that does not depend on the end's rates."""

    def __init__(self, r: RMatrix[Scalar], side: Side, domain: Domain[Scalar]) -> None:
        self.r, self.side, self.domain = r, side, domain
        self.sign = -1 if side == "left" else 1
        # The powers of w, up to the third, in Ř(w, 0), in Ř(0, w) and in ∂Ř(0, w).
        forth, back = [r.identity], [r.identity]
        slope = [combination((1, term.moves) for term in r.terms)]
        for n in (1, 2, 3):
            forth.append(combination((_power(-a, n - 1), m) for a, _, _, m in r.terms))
            back.append(combination((-_power(-b, n - 1), m) for _, b, _, m in r.terms))
            slope.append(combination((_slope(n, a, b, c), m) for a, b, c, m in r.terms))
        self._of_bulk = self._series_product(slope, forth)
        self._forth, self._back = forth, back
        self._of_entry: dict[tuple[int, int], list[Matrix[Scalar]]] = {}
        units = (self.on_end({place: r.one}) for place in _K_ENTRIES)
        images = [self._off_the_end(_commutator(slope[0], unit)) for unit in units]
        self._forms, self.scale = left_inverse(images, domain)
        """`demands` are this multiple of the true numbers."""

    def on_end(self, matrix: Matrix[Scalar]) -> Matrix[Scalar]:
        """A matrix on the end site, as one on the last two sites."""
        return widened(matrix, 3, 1, 3) if self.side == "left" else widened(matrix, 3, 3, 1)

    def _times(self, first: Matrix[Scalar], second: Matrix[Scalar]) -> Matrix[Scalar]:
        return times(first, second) if self.side == "left" else times(second, first)

    def _series_product(
        self, first: list[Matrix[Scalar]], second: list[Matrix[Scalar]]
    ) -> list[Matrix[Scalar]]:
        return [
            combination((1, self._times(first[i], second[n - i])) for i in range(n + 1))
            for n in range(4)
        ]

    def _off_the_end(self, matrix: Matrix[Scalar]) -> Matrix[Scalar]:
        """The matrix less a part on the end site alone, so that [B, k] does not show in it."""
        step = 3 if self.side == "left" else 1
        places = ((i, j) for i, j in PLACES if (i * step, j * step) in matrix)
        block = {(i, j): matrix[i * step, j * step] for i, j in places}
        return combination([(1, matrix), (-1, self.on_end(block))])

    def _series(self, b: Matrix[Scalar]) -> list[Matrix[Scalar]]:
        """Λ_0 to Λ_3. They are linear in B, so what each entry of B adds is kept."""
        for place in b.keys() - self._of_entry.keys():
            unit = self.on_end({place: self.r.one})
            after_back = [self._times(part, unit) for part in self._back]
            self._of_entry[place] = self._series_product(after_back, self._forth)
        return [
            combination([(1, bulk), *((x, self._of_entry[place][n]) for place, x in b.items())])
            for n, bulk in enumerate(self._of_bulk)
        ]

    def demands(self, rates: Sequence[Scalar]) -> Demands[Scalar]:
        """What the order u³ demands of s once k is solved for. Nothing, if every s passes."""
        small = end_matrix(rates)
        b, e = self.on_end(small), self.sign
        zeroth, first, second, third = self._series(small)
        # C = 2ε [Λ_2, B] - 2 (Λ_1 B² + B² Λ_1) - 2 Λ_3, and D = ε (3 Λ_1 B + B Λ_1) - 2 Λ_2.
        first_b, b_first = times(first, b), times(b, first)
        before_b = combination([(e, second), (-1, first_b)])
        after_b = combination([(e, second), (1, b_first)])
        c = combination([(2, times(before_b, b)), (-2, times(b, after_b)), (-2, third)])
        d = combination([(3 * e, first_b), (e, b_first), (-2, second)])
        constants, slopes = self._without_k(c, zeroth), self._without_k(d, zeroth)
        zero = 0 * self.r.one
        places = sorted(constants.keys() | slopes.keys())
        return {place: (constants.get(place, zero), slopes.get(place, zero)) for place in places}

    def _without_k(self, matrix: Matrix[Scalar], zeroth: Matrix[Scalar]) -> Matrix[Scalar]:
        """What is left of the matrix when the one possible [Λ_0, k] is taken from it."""
        off_the_end, zero = self._off_the_end(matrix), 0 * self.r.one
        k = {}
        for place, form in zip(_K_ENTRIES, self._forms, strict=True):
            k[place] = sum((x * off_the_end[i] for i, x in form.items() if i in off_the_end), zero)
        wide = self.on_end({place: entry for place, entry in k.items() if entry})
        rest = combination(
            [(self.scale, matrix), (-1, times(zeroth, wide)), (1, times(wide, zeroth))]
        )
        return {place: entry for place, entry in rest.items() if self.domain.is_nonzero(entry)}

    def whole(self, b: Matrix[Scalar], w: Ratio[Scalar]) -> tuple[Matrix[Scalar], Scalar]:
        """Λ(w) to all orders, as a matrix and its denominator."""
        origin = 0 * self.r.one, self.r.one
        (back, below), (forth, other) = self.r.at(origin, w), self._reduced(*self.r.at(w, origin))
        bracket = combination([(1, self.r.slope_at(w)), (below, self._times(back, self.on_end(b)))])
        bracket, below = self._reduced(bracket, below * below)
        return self._reduced(self._times(bracket, forth), below * other)

    def reflected(self, u: Scalar, s: Ratio[Scalar]) -> Ratio[Scalar]:
        """ū."""
        return -u * s[1], s[1] + s[0] * u

    def residual(
        self, s: Ratio[Scalar], u: Scalar, v: Scalar, k_u: Matrix[Scalar], k_v: Matrix[Scalar]
    ) -> Matrix[Scalar]:
        """The left side of the full equation less the right, without denominators.

        left:   Ř(v̄, ū) K(v) Ř(ū, v) K(u) = K(u) Ř(v̄, u) K(v) Ř(u, v)
        right:  Ř(v̄, ū) K(u) Ř(u, v̄) K(v) = K(v) Ř(v, ū) K(u) Ř(u, v)
        """
        u_bar, v_bar = self.reflected(u, s), self.reflected(v, s)
        at_u, at_v = (u, self.r.one), (v, self.r.one)
        if self.side == "left":
            inner, outer, second, third = k_v, k_u, (u_bar, at_v), (v_bar, at_u)
        else:
            inner, outer, second, third = k_u, k_v, (at_u, v_bar), (at_v, u_bar)
        inner, outer = self.on_end(inner), self.on_end(outer)
        arguments = (v_bar, u_bar), second, third, (at_u, at_v)
        (r1, d1), (r2, d2), (r3, d3), (r4, d4) = (self._reduced(*self.r.at(*x)) for x in arguments)
        left = times(times(times(r1, inner), r2), outer)
        right = times(outer, times(times(r3, inner), r4))
        factors = self.domain.primitive({0: d3 * d4, 1: -d1 * d2})
        return combination([(factors[0], left), (factors[1], right)])

    def _reduced(self, matrix: Matrix[Scalar], below: Scalar) -> tuple[Matrix[Scalar], Scalar]:
        """A matrix and its denominator in lowest terms, which keeps polynomials short."""
        *entries, below = self.domain.primitive(dict(enumerate([*matrix.values(), below]))).values()
        return dict(zip(matrix, entries, strict=True)), below


def _commutator(left: Matrix[Scalar], right: Matrix[Scalar]) -> Matrix[Scalar]:
    return combination([(1, times(left, right)), (-1, times(right, left))])


def _power(base: Scalar, exponent: int) -> Scalar:
    return _power(base, exponent - 1) * base if exponent > 0 else 0 * base + 1


def _slope(n: int, a: Scalar, b: Scalar, c: Scalar) -> Scalar:
    """The coefficient of wⁿ in 1/(1 + b w) + w (a + c w)/(1 + b w)²."""
    return _power(-b, n) + n * a * _power(-b, n - 1) + (n - 1) * c * _power(-b, n - 2)
