"""The Bethe equations of one sector, evaluated for many trial solutions at once.

The equations are products of the factors in `factor_table.py`. For lopsided rates a root can lie
within 1e-16 of a pole or of another root, and a factor can then not be computed from the roots. So
a trial solution carries the value of every factor beside its roots.

Newton's method then needs coordinates, a chart, in which such small factors keep their digits. The
chart consists of the factors that are closest to vanishing, one for each root. Their logarithms are
the unknowns, and the roots and all other factors follow from them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy import ndarray
from sympy import Expr

from ...lattice.sectors import Sector
from ...theory.derivation.bethe import Equations, Variables
from .factor_table import FactorTable

_LANDMARKS = (0.37 + 1.21j, -0.83 - 0.45j)  # any two points where no root is likely to lie


class Linearised(NamedTuple):
    """The equations to first order round each trial solution, in the logarithms of its chart."""

    states: ndarray
    mismatch: ndarray
    """log(left / right) - twist, on the principal branch."""
    jacobian: ndarray
    """The derivatives of the mismatch."""
    root_slopes: ndarray
    """The derivatives of the roots."""
    factor_slopes: ndarray
    """The derivatives of the logarithms of the factors."""


def solve_each(matrices: ndarray, vectors: ndarray) -> ndarray:
    """Solve a stack of linear systems. A singular one gives NaN, and spoils no other."""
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
    """The equations of one sector.

    The methods take an array `states` with one trial solution in each row. A row holds the roots,
    as x / origin - 1, and then the values of the factors.
    """

    def __init__(
        self, equations: Equations, variables: Variables, sector: Sector, origin: Expr
    ) -> None:
        self.table = table = FactorTable(equations, variables, sector, origin)
        self.sets, self.size = table.sets, table.size
        self.set_of = np.array([i for i, s in enumerate(self.sets.values()) for _ in s], int)
        self.origins = np.array([float(x) for x in table.origin_of.values()])[self.set_of]
        self.rest_energy = complex(table.number(equations.rest_energy))
        # A root x adds multiples of x and of 1/x to the energy.
        self.energy_terms = [
            (self.sets[roots.letter], power, weight)
            for roots in equations.sets
            for power in (1, -1)
            if (weight := float(sp.expand(roots.energy).coeff(variables.u, power)))
        ]

    def states_of(self, roots: ndarray) -> ndarray:
        """Return the trial solutions that have these values of x / origin."""
        return np.hstack([roots - 1, self._factors(roots - 1)[0]])

    def roots(self, states: ndarray) -> ndarray:
        """Return x / origin for each root."""
        roots: ndarray = 1 + states[..., : self.size]
        return roots

    def energy(self, states: ndarray) -> ndarray:
        """Return the energy E of each trial solution."""
        total, roots = np.full(len(states), self.rest_energy), self.roots(states) * self.origins
        for where, power, weight in self.energy_terms:
            total += weight * (roots[:, where] ** power).sum(axis=1)
        return total

    def _factors(self, shifted: ndarray) -> tuple[ndarray, ndarray, ndarray]:
        """Return each factor, and its derivatives by its first and by its second root."""
        c0, c1, c2, c3 = self.table.coefficients
        u, v = shifted[:, self.table.first], shifted[:, self.table.second]
        by_second = c2 + c3 * u
        return c0 + c1 * u + by_second * v, c1 + c3 * v, by_second

    def _nearness(self, states: ndarray) -> ndarray:
        """Return |∂F/∂u| / |F| and |∂F/∂v| / |F| for each factor F of each trial solution.

        This is one over the distance that the root u, or v, would have to move to make F vanish.
        """
        count = self.table.in_equations
        _, by_first, by_second = self._factors(states[:, : self.size])
        slopes = np.abs(np.stack([by_first, by_second], axis=1)[:, :, :count])
        sizes = np.abs(states[:, None, self.size : self.size + count])
        nearness: ndarray = np.nan_to_num(slopes / sizes)
        return nearness

    def chart(self, states: ndarray) -> ndarray:
        """Return for each root the index of the factor that serves as its coordinate.

        A factor with one root ties that root to a fixed point, and a factor with two can tie one to
        the other once that is tied. The factors that are nearest to vanishing are taken first, as
        in Prim's algorithm for a minimal spanning tree.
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
        """Return the mismatch of the equations at this twist, and its derivatives.

        The roots and the other factors are first made consistent with the factors of the chart.
        """
        table, rows, own = self.table, np.arange(len(states))[:, None], np.arange(self.size)
        shifted, unknowns = states[:, : self.size], states[:, self.size :][rows, chart]
        values, by_first, by_second = self._factors(shifted)
        # `ties` holds the derivatives of the chart's factors by the roots.
        ties = np.zeros((len(states), self.size, self.size), complex)
        ties[rows, own, table.first[chart]] = by_first[rows, chart]
        ties[rows, own, table.second[chart]] += by_second[rows, chart]
        inverse = solve_each(ties, np.broadcast_to(np.eye(self.size), ties.shape))
        # Correct the roots so that they give the chart's factors. The correction may be far below
        # the rounding of a root and still matter to a small factor, so the factors get it directly.
        correction = (inverse @ (unknowns - values[rows, chart])[:, :, None])[:, :, 0]
        u, v = correction[:, table.first], correction[:, table.second]
        values += by_first * u + (by_second + table.coefficients[3] * u) * v
        values[rows, chart] = unknowns

        # The chain rule gives the derivatives by the logarithms of the chart's factors.
        count, root_slopes = table.in_equations, inverse * unknowns[:, None, :]
        slopes = by_first[:, :count, None] * root_slopes[:, table.first[:count]]
        slopes += by_second[:, :count, None] * root_slopes[:, table.second[:count]]
        slopes *= 1 / values[:, :count, None]
        slopes[rows, chart] = np.eye(self.size)
        logs = np.log(values[:, :count]) @ table.powers.T + table.constants - twist
        mismatch = logs - 2j * np.pi * np.round(logs.imag / (2 * np.pi))
        jacobian = (table.powers @ slopes.view(float)).view(complex)
        aligned = np.hstack([shifted + correction, values])
        return Linearised(aligned, mismatch, jacobian, root_slopes, slopes)

    def moved(
        self, states: ndarray, chart: ndarray, root_slopes: ndarray, change: ndarray
    ) -> ndarray:
        """Return the trial solutions with `change` added to the logarithms of their charts."""
        moved = states.copy()
        moved[:, : self.size] += (root_slopes @ np.expm1(change)[:, :, None])[:, :, 0]
        moved[np.arange(len(states))[:, None], self.size + chart] *= np.exp(change)
        return moved

    def separation(self, states: ndarray) -> ndarray:
        """Return the least distance between two roots of one set, for each trial solution.

        Each distance is relative to that from the two roots to the nearest zero of a factor.
        """
        table, count = self.table, self.table.in_equations
        nearness = np.zeros((self.size, len(states)))
        of_factors = self._nearness(states)
        np.maximum.at(nearness, table.first[:count], of_factors[:, 0].T)
        np.maximum.at(nearness, table.second[:count], of_factors[:, 1].T)
        scale = np.maximum(nearness[table.first[count:]], nearness[table.second[count:]]).T
        least: ndarray = (np.abs(states[:, self.size + count :]) * scale).min(axis=1, initial=1.0)
        return least

    def least_singular_value(self, states: ndarray) -> ndarray:
        """Return the least singular value of the Jacobian, for each trial solution.

        It vanishes where a solution is not isolated, and at a pole.
        """
        jacobian = self.linearise(states, self.chart(states)).jacobian
        least: ndarray = np.linalg.svd(np.nan_to_num(jacobian), compute_uv=False)[:, -1]
        return least

    def fingerprints(self, states: ndarray) -> ndarray:
        """Return numbers that tell solutions apart, and do not depend on the order of the roots."""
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
