"""The Bethe equations of the three-rate family, which holds case II and the 5-vertex model.

Call the states top, middle and bottom, so that each passes the lower ones to the right: the top
passes the middle at rate α, the middle the bottom at rate β, and the top the bottom at rate 1.
With a root d for each top particle and a root e for each bottom one, the equations are

    (1 + d_k)^(-L) ∏_{j≠k} (-d_k / d_j) ∏_j S(d_k, e_j) = 1,    and the same with d ↔ e, α ↔ β,
    S(d, e) = 1 + (1 - α) d + (1 - β) e + (1 - α - β) d e,
    E = α Σ d / (1 + d) + β Σ e / (1 + e).

At α + β = 1 they are those that `tsp show bethe` prints for case II. Otherwise they are the nested
equations in other unknowns, which keep away from the poles; docs/gap.md derives them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from .continuation import BetheSystem, Solver, inverse_of
from .logarithms import PI, log1p, log_products, wrapped

_BOUND_WITHIN = 2  # units of S; a prediction may miss by nearly as much


class _Bound(NamedTuple):
    """Roots d_k and e_j whose S is too small to be computed from them, as in a bound state.

    S is in both their equations. One is solved for S, and the other is divided by it.
    """

    k: int
    j: int
    unit: float
    """The change in S that counts as a mismatch of one."""


def _inverse_by_blocks(jacobian: ndarray, plain: ndarray) -> Solver:
    """The block of the `plain` roots is a diagonal less a matrix of ones, and needs no LU."""
    rest = np.setdiff1d(np.arange(len(jacobian)), plain)
    inverse = (1 / (jacobian[plain, plain] + 1))[:, None]

    def in_block(columns: ndarray) -> ndarray:
        divided: ndarray = inverse * columns
        divided += inverse * (divided.sum(axis=0) / (1 - inverse.sum()))
        return divided

    lower, upper = jacobian[np.ix_(rest, plain)], in_block(jacobian[np.ix_(plain, rest)])
    in_rest = inverse_of(jacobian[np.ix_(rest, rest)] - lower @ upper)

    def solve(mismatch: ndarray) -> ndarray:
        solution, first = np.empty_like(mismatch), in_block(mismatch[plain, None])[:, 0]
        solution[rest] = in_rest(mismatch[rest] - lower @ first)
        solution[plain] = first - upper @ solution[rest]
        return solution

    return solve


@dataclass
class ThreeRate(BetheSystem):
    """The equations. The roots of the top particles come first."""

    length: int
    tops: int
    alpha: complex
    beta: complex
    bound: Sequence[_Bound] = ()

    def sets(self, logs: ndarray) -> list[ndarray]:
        return [logs[: self.tops], logs[self.tops :]]

    def _scattering(self, logs: ndarray) -> tuple[ndarray, ndarray, ndarray]:
        """S for each d and e; ∂S/∂d for each e; and ∂S/∂e for each d."""
        d, e = map(np.exp, self.sets(logs))
        alpha, beta = d.dtype.type(self.alpha), d.dtype.type(self.beta)
        by_d, by_e = 1 - alpha + (1 - alpha - beta) * e, 1 - beta + (1 - alpha - beta) * d
        return (1 + (1 - alpha) * d)[:, None] + np.outer(by_e, e), by_d, by_e

    def suited_to(self, logs: ndarray) -> ThreeRate:
        s, by_d, _ = self._scattering(logs)
        sizes, d = np.abs(s), np.exp(logs[: self.tops])
        ks, js = np.arange(self.tops), sizes.argmin(axis=1)
        units = np.abs(d * by_d[js]) / (self.tops + self.length * np.abs(d / (1 + d)))
        is_bound = (sizes.argmin(axis=0)[js] == ks) & (sizes[ks, js] < _BOUND_WITHIN * units)
        return replace(self, bound=list(map(_Bound, ks[is_bound], js[is_bound], units[is_bound])))

    def mismatch(self, logs: ndarray) -> ndarray:
        s, _, _ = self._scattering(logs)
        small = [s[k, j] for k, j, _ in self.bound]
        for k, j, _ in self.bound:
            s[k, j] = 1
        half_turn = logs.dtype.type(1j * PI)
        own = [len(x) * x - x.sum() + half_turn * (len(x) - 1) for x in self.sets(logs)]
        mutual = np.concatenate([log_products(s), log_products(s.T)])
        rest = wrapped(np.concatenate(own) + mutual - self.length * log1p(np.exp(logs)))
        for (k, j, unit), value in zip(self.bound, small, strict=True):
            rest[self.tops + j] = wrapped(rest[self.tops + j] - rest[k])
            rest[k] = (value - np.exp(-rest[k])) / unit
        return rest

    def solver(self, logs: ndarray) -> Solver:
        d, e = map(np.exp, self.sets(logs))
        s, by_d, by_e = self._scattering(logs)
        inverse = 1 / s
        for k, j, _ in self.bound:
            inverse[k, j] = 0
        along_d, along_e = np.outer(d, by_d) * inverse, np.outer(by_e, e) * inverse
        own_d = len(d) - self.length * d / (1 + d) + along_d.sum(axis=1)
        own_e = len(e) - self.length * e / (1 + e) + along_e.sum(axis=0)
        jacobian = np.block([[np.diag(own_d) - 1, along_e], [along_d.T, np.diag(own_e) - 1]])
        mismatch = self.mismatch(logs) if self.bound else np.zeros(0)
        for k, j, unit in self.bound:
            jacobian[self.tops + j] -= jacobian[k]
            jacobian[k] *= s[k, j] / unit - mismatch[k]
            jacobian[k, [k, self.tops + j]] += d[k] * by_d[j] / unit, e[j] * by_e[k] / unit
        # One root of the larger set is kept back: without it the block is not nearly singular.
        larger = range(1, self.tops) if len(d) > len(e) else range(self.tops + 1, len(logs))
        changed = [row for k, j, _ in self.bound for row in (k, self.tops + j)]
        return _inverse_by_blocks(jacobian, np.setdiff1d(larger, changed).astype(int))

    def energy_terms(self, logs: ndarray) -> ndarray:
        d, e = map(np.exp, self.sets(logs))
        return np.concatenate([self.alpha * d / (1 + d), self.beta * e / (1 + e)])

    def momentum(self, logs: ndarray) -> complex:
        d, e = map(np.exp, self.sets(logs))
        return complex(log1p(d).sum() - log1p(e).sum())
