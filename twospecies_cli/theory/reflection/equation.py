"""The reflection equation, and what its lowest orders demand of an end.

B is the 3 × 3 generator of the moves at the end. Reflection takes the spectral parameter u to
ū = -u/(1 + s u), with an unknown number s. The equation asks for a matrix K(u) on the end site:

    left:   Ř(v̄, ū) K(v) Ř(ū, v) K(u) = K(u) Ř(v̄, u) K(v) Ř(u, v)
    right:  Ř(v̄, ū) K(u) Ř(u, v̄) K(v) = K(v) Ř(v, ū) K(u) Ř(u, v)

Here K(u) = 1 + 2εB u + …, with ε = -1 on the left and ε = 1 on the right. The equation is quadratic
in K, but its derivative in v at v = 0 is linear:

    Λ(ū) K(u) = K(u) Λ(u),
    Λ(w) = [∂Ř(0, w) + Ř(0, w) B] Ř(w, 0) on the left, and the factors in reverse on the right.

∂ is the derivative in the first argument. Now expand Λ(w) = Λ_0 + Λ_1 w + Λ_2 w² + Λ_3 w³ + ….
The orders u and u² hold for every end, and give, up to a factor,

    K(u) = 1 + 2εB u + (2B² - εsB) u² + k u³ + ….

The order u³ is [Λ_0, k] + C + s D = 0, once its term in s² is absorbed into k. C and D are known
matrices on two sites. Eight of the 81 entries fix k. Each of the others then demands x + y s = 0
with known numbers x and y, and these demands decide whether the end can pass, and with which s.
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
"""The numbers x and y of each demand x + y s = 0, by its row and column. Never x = y = 0."""

PLACES = [(row, column) for row in range(3) for column in range(3)]
_K_ENTRIES = PLACES[1:]  # a multiple of 1 drops out of [Λ_0, k], so take k[0, 0] = 0


def end_matrix(rates: Sequence[Scalar]) -> Matrix[Scalar]:
    """Return the generator B of an end, with the indices 0, 1, 2 for the states 0, A, B."""
    entries = end_generator(rates).items()
    return {(STATES.index(row), STATES.index(column)): rate for (row, column), rate in entries}


class Reflection(Generic[Scalar]):
    """The equation at one side of a bulk. What is the same for all ends is computed only once."""

    def __init__(self, r: RMatrix[Scalar], side: Side, domain: Domain[Scalar]) -> None:
        self.r, self.side, self.domain = r, side, domain
        self.sign = -1 if side == "left" else 1
        # The Taylor coefficients, up to w³, of Ř(w, 0), Ř(0, w) and ∂Ř(0, w). In the first two a
        # move has the weight g w/(1 + a w) and -g w/(1 + b w), which are geometric series.
        forth, back = [r.identity], [r.identity]
        slope = [combination((1, term.moves) for term in r.terms)]
        for n in (1, 2, 3):
            forth.append(combination((_power(-a, n - 1), m) for a, _, _, m in r.terms))
            back.append(combination((-_power(-b, n - 1), m) for _, b, _, m in r.terms))
            slope.append(combination((_slope(n, a, b, c), m) for a, b, c, m in r.terms))
        self._of_bulk = self._series_product(slope, forth)  # Λ for a closed wall, where B = 0
        self._forth, self._back = forth, back
        self._of_entry: dict[tuple[int, int], list[Matrix[Scalar]]] = {}
        # Λ_0 = ∂Ř(0, 0) + B, and [B, k] acts on the end site alone. So what `_off_the_end` leaves
        # of [Λ_0, k] is the same for every B. These linear forms read the entries of k off from it.
        units = (self.on_end({place: r.one}) for place in _K_ENTRIES)
        images = [self._off_the_end(_commutator(slope[0], unit)) for unit in units]
        self._forms, self.scale = left_inverse(images, domain)
        """The factor by which `demands` exceed their true values. It saves a division."""

    def on_end(self, matrix: Matrix[Scalar]) -> Matrix[Scalar]:
        """Return a matrix on the end site as one on that site and its neighbour."""
        return widened(matrix, 3, 1, 3) if self.side == "left" else widened(matrix, 3, 3, 1)

    def _times(self, first: Matrix[Scalar], second: Matrix[Scalar]) -> Matrix[Scalar]:
        """Return the product in this order at the left end, and in reverse at the right."""
        return times(first, second) if self.side == "left" else times(second, first)

    def _series_product(
        self, first: list[Matrix[Scalar]], second: list[Matrix[Scalar]]
    ) -> list[Matrix[Scalar]]:
        """Return the Taylor coefficients, up to w³, of the product of two power series."""
        return [
            combination((1, self._times(first[i], second[n - i])) for i in range(n + 1))
            for n in range(4)
        ]

    def _off_the_end(self, matrix: Matrix[Scalar]) -> Matrix[Scalar]:
        """Return the matrix minus `on_end` of its block in which the next site is empty.

        This linear map takes every matrix that acts on the end site alone to zero.
        """
        step = 3 if self.side == "left" else 1
        places = ((i, j) for i, j in PLACES if (i * step, j * step) in matrix)
        block = {(i, j): matrix[i * step, j * step] for i, j in places}
        return combination([(1, matrix), (-1, self.on_end(block))])

    def _series(self, b: Matrix[Scalar]) -> list[Matrix[Scalar]]:
        """Return Λ_0 to Λ_3. They are linear in B, so each entry's coefficient is remembered."""
        for place in b.keys() - self._of_entry.keys():
            unit = self.on_end({place: self.r.one})
            after_back = [self._times(part, unit) for part in self._back]
            self._of_entry[place] = self._series_product(after_back, self._forth)
        return [
            combination([(1, bulk), *((x, self._of_entry[place][n]) for place, x in b.items())])
            for n, bulk in enumerate(self._of_bulk)
        ]

    def demands(self, rates: Sequence[Scalar]) -> Demands[Scalar]:
        """Return what the order u³ demands of s once k is solved for, which may be nothing."""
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
        """Return `scale` times matrix - [Λ_0, k], for the only k that could make that zero."""
        off_the_end, zero = self._off_the_end(matrix), 0 * self.r.one
        k = {}
        for place, form in zip(_K_ENTRIES, self._forms, strict=True):
            k[place] = sum((x * off_the_end[i] for i, x in form.items() if i in off_the_end), zero)
        wide = self.on_end({place: entry for place, entry in k.items() if entry})
        rest = combination(
            [(self.scale, matrix), (-1, times(zeroth, wide)), (1, times(wide, zeroth))]
        )
        return {place: entry for place, entry in rest.items() if self.domain.is_nonzero(entry)}

    def lambda_at(self, b: Matrix[Scalar], w: Ratio[Scalar]) -> tuple[Matrix[Scalar], Scalar]:
        """Return Λ(w) to all orders, as a matrix and its denominator."""
        origin = 0 * self.r.one, self.r.one
        (back, below), (forth, other) = self.r.at(origin, w), self._reduced(*self.r.at(w, origin))
        bracket = combination([(1, self.r.slope_at(w)), (below, self._times(back, self.on_end(b)))])
        bracket, below = self._reduced(bracket, below * below)
        return self._reduced(self._times(bracket, forth), below * other)

    def reflected(self, u: Scalar, s: Ratio[Scalar]) -> Ratio[Scalar]:
        """Return ū = -u/(1 + s u)."""
        return -u * s[1], s[1] + s[0] * u

    def residual(
        self, s: Ratio[Scalar], u: Scalar, v: Scalar, k_u: Matrix[Scalar], k_v: Matrix[Scalar]
    ) -> Matrix[Scalar]:
        """Return the left side of the whole equation minus the right, without denominators."""
        u_bar, v_bar = self.reflected(u, s), self.reflected(v, s)
        at_u, at_v = (u, self.r.one), (v, self.r.one)
        # At either end the equation reads Ř_1 inner Ř_2 outer = outer Ř_3 inner Ř_4.
        if self.side == "left":
            inner, outer, second, third = k_v, k_u, (u_bar, at_v), (v_bar, at_u)
        else:
            inner, outer, second, third = k_u, k_v, (at_u, v_bar), (at_v, u_bar)
        inner, outer = self.on_end(inner), self.on_end(outer)
        arguments = (v_bar, u_bar), second, third, (at_u, at_v)
        (r1, d1), (r2, d2), (r3, d3), (r4, d4) = (self._reduced(*self.r.at(*x)) for x in arguments)
        left = times(times(times(r1, inner), r2), outer)
        right = times(outer, times(times(r3, inner), r4))
        # left/(d1 d2) = right/(d3 d4), multiplied by the least common denominator.
        factors = self.domain.primitive({0: d3 * d4, 1: -d1 * d2})
        return combination([(factors[0], left), (factors[1], right)])

    def _reduced(self, matrix: Matrix[Scalar], below: Scalar) -> tuple[Matrix[Scalar], Scalar]:
        """Return a matrix and its denominator in lowest terms, which keeps polynomials short."""
        *entries, below = self.domain.primitive(dict(enumerate([*matrix.values(), below]))).values()
        return dict(zip(matrix, entries, strict=True)), below


def _commutator(left: Matrix[Scalar], right: Matrix[Scalar]) -> Matrix[Scalar]:
    return combination([(1, times(left, right)), (-1, times(right, left))])


def _power(base: Scalar, exponent: int) -> Scalar:
    """Return the power, or 1 for a negative exponent. `_slope` multiplies that case by zero."""
    return _power(base, exponent - 1) * base if exponent > 0 else 0 * base + 1


def _slope(n: int, a: Scalar, b: Scalar, c: Scalar) -> Scalar:
    """Return the coefficient of wⁿ in ∂f(0, w)/g = 1/(1 + b w) + w (a + c w)/(1 + b w)²."""
    return _power(-b, n) + n * a * _power(-b, n - 1) + (n - 1) * c * _power(-b, n - 2)
