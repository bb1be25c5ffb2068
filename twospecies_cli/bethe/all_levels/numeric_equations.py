"""The Bethe equations of one sector, evaluated for many candidate solutions at once.

For lopsided rates a root can lie within 1e-16 of a pole or of another root, and a factor can then
not be computed from the roots. So a candidate carries the value of every factor beside its roots.
The factors that are closest to vanishing, one for each root, are its chart. Their logarithms are
the unknowns, and the roots and the other factors follow from them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy import ndarray
from sympy import Expr

from ...lattice.sectors import Sector
from ...theory.derivation.bethe import Equations, Variables
from .factors import FactorTable

_LANDMARKS = (0.37 + 1.21j, -0.83 - 0.45j)  # any two points where no root is likely to lie


class Linearised(NamedTuple):
    """The equations near each candidate. A slope is with respect to the chart's logarithms."""

    states: ndarray
    mismatch: ndarray
    """log(left / right) - twist, on the principal branch."""
    jacobian: ndarray
    root_slopes: ndarray
    factor_slopes: ndarray
    """Of the logarithm of each factor."""


def solve_each(matrices: ndarray, vectors: ndarray) -> ndarray:
    """Solve each linear system; a singular one gives NaN and spoils no other."""
    is_bad = ~(np.isfinite(matrices).all(axis=(1, 2)) & np.isfinite(vectors).all(axis=(1, 2)))
    matrices[is_bad] = np.eye(matrices.shape[1])
    try:
        solutions: ndarray = np.linalg.solve(matrices, vectors)
    except np.linalg.LinAlgError:
        is_bad |= np.linalg.slogdet(matrices)[0] == 0
        matrices[is_bad] = np.eye(matrices.shape[1])
        solutions = np.linalg.solve(matrices, vectors)
    solutions[is_bad] = np.nan
    return solutions


class NumericEquations:
    """A row of `states` is one candidate: its roots, as x / origin - 1, and then its factors."""

    def __init__(
        self, equations: Equations, variables: Variables, sector: Sector, origin: Expr
    ) -> None:
        self.table = table = FactorTable(equations, variables, sector, origin)
        self.sets, self.size = table.sets, table.size
        self.set_of = np.array([i for i, s in enumerate(self.sets.values()) for _ in s], int)
        self.origins = np.array([float(x) for x in table.origin_of.values()])[self.set_of]
        self.rest_energy = complex(table.number(equations.rest_energy))
        self.energy_terms = [
            (self.sets[roots.letter], power, weight)
            for roots in equations.sets
            for power in (1, -1)
            if (weight := float(sp.expand(roots.energy).coeff(variables.u, power)))
        ]

    def states_of(self, roots: ndarray) -> ndarray:
        """Candidates with these values of x / origin."""
        return np.hstack([roots - 1, self._factors(roots - 1)[0]])

    def roots(self, states: ndarray) -> ndarray:
        """x / origin for each root."""
        roots: ndarray = 1 + states[..., : self.size]
        return roots

    def energy(self, states: ndarray) -> ndarray:
        """E for each candidate."""
        total, roots = np.full(len(states), self.rest_energy), self.roots(states) * self.origins
        for where, power, weight in self.energy_terms:
            total += weight * (roots[:, where] ** power).sum(axis=1)
        return total

    def _factors(self, shifted: ndarray) -> tuple[ndarray, ndarray, ndarray]:
        """Each factor, and its derivatives by its first and by its second root."""
        c0, c1, c2, c3 = self.table.coefficients
        u, v = shifted[:, self.table.first], shifted[:, self.table.second]
        by_second = c2 + c3 * u
        return c0 + c1 * u + by_second * v, c1 + c3 * v, by_second

    def _nearness(self, states: ndarray) -> ndarray:
        """For each factor, one over how far its first root is from its zero; then the second."""
        count = self.table.in_equations
        _, by_first, by_second = self._factors(states[:, : self.size])
        slopes = np.abs(np.stack([by_first, by_second], axis=1)[:, :, :count])
        sizes = np.abs(states[:, None, self.size : self.size + count])
        nearness: ndarray = np.nan_to_num(slopes / sizes)
        return nearness

    def chart(self, states: ndarray) -> ndarray:
        """For each root the factor that ties it to a pole, or to a root that is tied already.

        The tightest ties come first, as in Prim's minimal spanning tree.
        """
        count, rows = self.table.in_equations, np.arange(len(states))
        ends = np.stack([self.table.first[:count], self.table.second[:count]])
        nearness, is_pole = self._nearness(states), ends[0] == ends[1]
        chart = np.zeros((len(states), self.size), int)
        is_tied = np.zeros(chart.shape, bool)
        for _ in range(self.size):
            tied = is_tied[:, ends]
            can_tie = ~tied & (tied[:, ::-1] | is_pole)
            best = np.where(can_tie, nearness, -1).reshape(len(states), 2 * count).argmax(axis=1)
            root = ends.ravel()[best]
            chart[rows, root], is_tied[rows, root] = best % count, True
        return chart

    def linearise(
        self, states: ndarray, chart: ndarray, twist: ndarray | complex = 0
    ) -> Linearised:
        """This also brings the roots and the other factors into line with the chart's."""
        table, rows, own = self.table, np.arange(len(states))[:, None], np.arange(self.size)
        shifted, unknowns = states[:, : self.size], states[:, self.size :][rows, chart]
        values, by_first, by_second = self._factors(shifted)
        ties = np.zeros((len(states), self.size, self.size), complex)
        ties[rows, own, table.first[chart]] = by_first[rows, chart]
        ties[rows, own, table.second[chart]] += by_second[rows, chart]
        inverse = solve_each(ties, np.broadcast_to(np.eye(self.size), ties.shape))
        # What the roots lack. It may be far below their rounding, but a small factor feels it.
        lack = (inverse @ (unknowns - values[rows, chart])[:, :, None])[:, :, 0]
        u, v = lack[:, table.first], lack[:, table.second]
        values += by_first * u + (by_second + table.coefficients[3] * u) * v
        values[rows, chart] = unknowns

        count, root_slopes = table.in_equations, inverse * unknowns[:, None, :]
        slopes = by_first[:, :count, None] * root_slopes[:, table.first[:count]]
        slopes += by_second[:, :count, None] * root_slopes[:, table.second[:count]]
        slopes *= 1 / values[:, :count, None]
        slopes[rows, chart] = np.eye(self.size)
        logs = np.log(values[:, :count]) @ table.powers.T + table.constants - twist
        mismatch = logs - 2j * np.pi * np.round(logs.imag / (2 * np.pi))
        jacobian = (table.powers @ slopes.view(float)).view(complex)
        aligned = np.hstack([shifted + lack, values])
        return Linearised(aligned, mismatch, jacobian, root_slopes, slopes)

    def moved(
        self, states: ndarray, chart: ndarray, root_slopes: ndarray, change: ndarray
    ) -> ndarray:
        """The candidates with `change` added to the logarithms of their charts."""
        moved = states.copy()
        moved[:, : self.size] += (root_slopes @ np.expm1(change)[:, :, None])[:, :, 0]
        moved[np.arange(len(states))[:, None], self.size + chart] *= np.exp(change)
        return moved

    def separation(self, states: ndarray) -> ndarray:
        """The least distance between two roots of one set, as a share of that to the next pole."""
        table, count = self.table, self.table.in_equations
        nearness = np.zeros((self.size, len(states)))
        of_factors = self._nearness(states)
        np.maximum.at(nearness, table.first[:count], of_factors[:, 0].T)
        np.maximum.at(nearness, table.second[:count], of_factors[:, 1].T)
        scale = np.maximum(nearness[table.first[count:]], nearness[table.second[count:]]).T
        least: ndarray = (np.abs(states[:, self.size + count :]) * scale).min(axis=1, initial=1.0)
        return least

    def stiffness(self, states: ndarray) -> ndarray:
        """The Jacobian's least singular value: zero on a curve of solutions, or at a pole."""
        jacobian = self.linearise(states, self.chart(states)).jacobian
        least: ndarray = np.linalg.svd(np.nan_to_num(jacobian), compute_uv=False)[:, -1]
        return least

    def fingerprints(self, states: ndarray) -> ndarray:
        """Numbers that tell solutions apart, and do not depend on the order of their roots."""
        roots = self.roots(states)
        images = np.stack([1 / (roots - point) for point in _LANDMARKS], axis=2)
        sums = [images[:, where].sum(axis=1) for where in self.sets.values()]
        # The phases of the factors differ even where the roots agree to all their digits.
        # Those with two roots of one set are left out, as they depend on the order.
        used = np.flatnonzero(self.table.powers.any(axis=0))
        first, second = self.table.first[used], self.table.second[used]
        used = used[(first == second) | (self.set_of[first] != self.set_of[second])]
        factors = states[:, self.size + used]
        return np.hstack([*sums, (factors / np.abs(factors)).sum(axis=1, keepdims=True)])
