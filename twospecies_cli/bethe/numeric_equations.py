"""The Bethe equations of one sector as numbers, for many sets of roots at once.

Every factor of the printed equations is c0 + c1 u + c2 v + c3 u v in two roots, to some power.
"""

from __future__ import annotations

import numpy as np
import sympy as sp
from sympy import Expr

from ..ring.orbits import Array
from ..ring.sectors import Sector
from ..theory.derivation.bethe import OWN, Equations, Factor, Variables


class NumericEquations:
    """left / right of each equation as a function of the roots.

    A row of `roots` is one candidate solution, with the sets side by side. Roots are counted in
    `units`, which makes them of order one.
    """

    def __init__(
        self, equations: Equations, variables: Variables, sector: Sector, alpha: float
    ) -> None:
        self.u, self.v = variables.u, variables.v
        self.numbers = dict(zip(variables[2:], map(sp.Integer, sector), strict=True))
        self.sets: dict[str, range] = {}
        self.size = 0
        for roots in equations.sets:
            count = int(self._number(roots.size))
            self.sets[roots.letter] = range(self.size, self.size + count)
            self.size += count
        self.set_of = np.array([i for i, s in enumerate(self.sets.values()) for _ in s], int)
        self.units = np.array(
            [1.0 if letter == "Y" else alpha for letter, s in self.sets.items() for _ in s]
        )
        self.rest_energy = complex(self._number(equations.rest_energy))
        self.energy_terms = [
            (self.sets[roots.letter], power, weight)
            for roots in equations.sets
            for power in (1, -1)
            if (weight := float(sp.expand(roots.energy).coeff(self.u, power)))
        ]
        self.offsets = np.zeros(self.size, complex)
        terms: list[tuple[int, int, int, int, Array]] = []
        for roots in equations.sets:
            for sign, factors in ((1, roots.left), (-1, roots.right)):
                for factor in factors:
                    terms += self._terms(factor, sign, self.sets[roots.letter])
        terms.sort(key=lambda term: term[0])
        owner, self.first, self.second, self.power = (
            np.array([term[i] for term in terms], int) for i in range(4)
        )
        self.coefficients = np.array([term[4] for term in terms]).reshape(-1, 4).T
        self.starts = np.searchsorted(owner, np.arange(self.size))
        cells = np.concatenate([owner * self.size + self.first, owner * self.size + self.second])
        self.order = np.argsort(cells, kind="stable")
        self.cells, self.cell_starts = np.unique(cells[self.order], return_index=True)

    def _number(self, expr: Expr) -> Expr:
        return sp.S(expr).xreplace(self.numbers)

    def _terms(
        self, factor: Factor, sign: int, owners: range
    ) -> list[tuple[int, int, int, int, Array]]:
        power = sign * int(self._number(factor.power))
        constant, rest = sp.S(factor.function).as_independent(self.u, self.v, as_Add=False)
        parts = []
        for base, exponent in rest.as_powers_dict().items() if rest != 1 else ():
            polynomial = sp.Poly(base, self.u, self.v)
            if max(polynomial.degree_list()) > 1:
                raise NotImplementedError(f"{base} is not linear in each root")
            monomials = (1, self.u, self.v, self.u * self.v)
            parts.append((int(exponent), [float(polynomial.coeff_monomial(m)) for m in monomials]))
        others = [name for name in factor.arguments if name != OWN]
        terms = []
        for own in owners:
            for other in [j for j in self.sets[others[0]] if j != own] if others else [own]:
                places = [own if name == OWN else other for name in factor.arguments] or [own]
                i, j = places[0], places[-1]
                self.offsets[own] += power * np.log(complex(constant))
                for times, coefficients in parts:
                    scaled = (
                        np.array(coefficients)
                        * np.outer([1, self.units[j]], [1, self.units[i]]).ravel()
                    )
                    largest = np.abs(scaled).max()
                    self.offsets[own] += power * times * np.log(largest)
                    terms.append((own, i, j, power * times, scaled / largest))
        return terms

    def factors(self, roots: Array) -> Array:
        """The value of each factor, one row a candidate."""
        c0, c1, c2, c3 = self.coefficients
        u, v = roots[:, self.first], roots[:, self.second]
        values: Array = c0 + c1 * u + (c2 + c3 * u) * v
        return values

    def evaluate(self, roots: Array, twist: Array | complex = 0) -> tuple[Array, Array]:
        """log(left / right) - twist on the principal branch, and its Jacobian."""
        c0, c1, c2, c3 = self.coefficients
        u, v = roots[:, self.first], roots[:, self.second]
        along_u, along_v = c1 + c3 * v, c2 + c3 * u
        values = c0 + c1 * u + along_v * v
        ratios = np.multiply.reduceat(values**self.power, self.starts, axis=1)
        weights = self.power / values
        slopes = np.hstack([weights * along_u, weights * along_v])[:, self.order]
        jacobian = np.zeros((len(roots), self.size**2), complex)
        jacobian[:, self.cells] = np.add.reduceat(slopes, self.cell_starts, axis=1)
        mismatch = np.log(ratios * np.exp(self.offsets - twist))
        return mismatch, jacobian.reshape(len(roots), self.size, self.size)

    def energy(self, roots: Array) -> Array:
        """E for each candidate."""
        total = np.full(len(roots), self.rest_energy)
        for where, power, weight in self.energy_terms:
            total += weight * ((roots * self.units)[:, where] ** power).sum(axis=1)
        return total

    def separation(self, roots: Array) -> Array:
        """The least distance between two roots of one set, on the Riemann sphere."""
        i, j = np.nonzero(np.triu(self.set_of[:, None] == self.set_of, 1))
        radii = np.hypot(1, np.abs(roots))
        distances = np.abs(roots[:, i] - roots[:, j]) / (radii[:, i] * radii[:, j])
        least: Array = distances.min(axis=1, initial=1.0)
        return least

    def stiffness(self, roots: Array, twist: Array | complex) -> Array:
        """The Jacobian's least singular value: zero on a curve of solutions, or at infinity."""
        scaled = self.evaluate(roots, twist)[1] * np.hypot(1, np.abs(roots))[:, None, :]
        least: Array = np.linalg.svd(np.nan_to_num(scaled), compute_uv=False)[:, -1]
        return least
