"""The eigenvalues of a large sparse piece that have the smallest real parts.

With Λ above every exit rate, an eigenvalue E of H has |1 - E/Λ| ≥ 1 - Re E/Λ. So the wanted ones
are among the largest of P = 1 - H/Λ, where Arnoldi's method works well. One run finds only one
copy of a multiple eigenvalue, so what is found is projected out and the search repeated.
"""

from __future__ import annotations

import numpy as np
from numpy import ndarray
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

from ...errors import LimitError
from ..digits import EPSILON

_POWER = 16  # of P in one step: products are cheaper than Arnoldi's orthogonalisation
_HEADROOM = 1.25  # Λ over the largest exit rate, so that the fastest levels do not look slow
_TOLERANCE = 1e-14
_SAME_DIRECTION = 1e-7  # vectors that differ by less count as one
_SAFETY = 10


class NotConverged(LimitError):
    """Arnoldi's method gave up."""


class Search:
    """A growing invariant subspace of one matrix."""

    def __init__(self, matrix: sparse.csr_array, pace: float, patience: int, seed: int = 0) -> None:
        """`pace` is the largest exit rate, and `patience` the most restarts of one run."""
        self.matrix, self.pace, self.patience = matrix, pace, patience
        size = matrix.shape[0]
        self.scale = _HEADROOM * pace
        self.step = sparse.csr_array(sparse.eye_array(size) - matrix / self.scale)
        self.basis = np.zeros((size, 0), matrix.dtype)
        self.values = np.zeros(0, complex)
        self.residuals = np.zeros(0)
        self.complete_below = -np.inf
        """No eigenvalue with a smaller real part is missing from `values`."""
        self.random = np.random.default_rng(seed)

    def _apply(self, vector: ndarray) -> ndarray:
        for _ in range(_POWER):
            vector = self.step @ vector
        rest: ndarray = vector - self.basis @ (vector.conj() @ self.basis).conj()
        return rest

    def extend(self, count: int) -> None:
        """Find about `count` more eigenvalues."""
        size = self.matrix.shape[0]
        operator = LinearOperator((size, size), self._apply, dtype=self.matrix.dtype)
        start = self._apply(self.random.standard_normal(size).astype(self.matrix.dtype))
        try:
            if self.basis.shape[1] + count > size // 2:
                raise ArpackError(0)
            powers, vectors = eigs(
                operator,
                count,
                v0=start,
                ncv=max(24, 3 * count),
                tol=_TOLERANCE,
                maxiter=self.patience,
            )
        except ArpackError:
            raise NotConverged(
                "the sparse solver did not converge, as happens when the rates differ by many "
                "orders of magnitude; try a smaller sector"
            ) from None
        self.complete_below = self.scale * (1 - np.abs(powers).max() ** (1 / _POWER))
        if not np.iscomplexobj(self.basis):
            vectors = np.hstack([vectors.real, vectors.imag])
        for _ in range(2):
            vectors = vectors - self.basis @ (self.basis.conj().T @ vectors)
        self.basis = np.hstack([self.basis, linalg.orth(vectors, rcond=_SAME_DIRECTION)])
        image = self.matrix @ self.basis
        projected = self.basis.conj().T @ image
        self.values, mixtures = np.linalg.eig(projected)
        self.residuals = np.linalg.norm((image - self.basis @ projected) @ mixtures, axis=0)

    def complete(self, limit: float, count: int) -> None:
        """Go on until every eigenvalue with a real part up to `limit` is there."""
        while self.complete_below <= limit:
            self.extend(count)

    def checked(self, limit: float) -> tuple[ndarray, ndarray]:
        """The eigenvalues up to `limit`, with errors from a second search on the transpose.

        A small residual does not make an eigenvalue of a non-normal matrix accurate, but the two
        searches err independently.
        """
        wanted = self.values.real <= limit
        values = self.values[wanted]
        if not len(values):
            return values, np.zeros(0)
        second = Search(self.matrix.T.tocsr(), self.pace, self.patience, seed=1)
        second.extend(len(values) + 1)
        if (second.values.real <= limit).sum() < len(values):
            second.complete(limit, 4)
        differences = np.abs(values[:, None] - second.values).min(axis=1)
        rounding = _SAFETY * EPSILON * self.scale
        return values, _SAFETY * (differences + self.residuals[wanted] + rounding)
