"""The eigenvalues of least real part of a large sparse block, by Arnoldi's method.

With Λ above every exit rate, an eigenvalue E of H has |1 - E/Λ| ≥ 1 - Re E/Λ. So the wanted
eigenvalues are among the largest of P = 1 - H/Λ, and those are what Arnoldi's method finds best.
One run finds only one copy of a multiple eigenvalue. The search is therefore repeated, each time
with the invariant subspace that is already known projected out (deflation).
"""

from __future__ import annotations

import numpy as np
from numpy import ndarray
from scipy import linalg, sparse
from scipy.sparse.linalg import ArpackError, LinearOperator, eigs

from ...errors import LimitError
from ..digits import EPSILON

_POWER = 16  # each step applies P this often, as that is cheaper than orthogonalising
_HEADROOM = 1.25  # Λ over the largest exit rate, so that the fastest levels do not look slow
_TOLERANCE = 1e-14
_SAME_DIRECTION = 1e-7  # vectors that differ by less count as one
_SAFETY = 10


class NotConverged(LimitError):
    """Arnoldi's method did not converge."""


class Search:
    """An invariant subspace of one block, which grows with each run, and its eigenvalues."""

    def __init__(
        self, matrix: sparse.csr_array, largest_exit_rate: float, most_restarts: int, seed: int = 0
    ) -> None:
        """Start with the empty subspace. `most_restarts` limits each run of ARPACK."""
        self.matrix, self.largest_exit_rate = matrix, largest_exit_rate
        self.most_restarts = most_restarts
        size = matrix.shape[0]
        self.scale = _HEADROOM * largest_exit_rate
        self.step = sparse.csr_array(sparse.eye_array(size) - matrix / self.scale)
        self.basis = np.zeros((size, 0), matrix.dtype)
        self.values = np.zeros(0, complex)
        self.residuals = np.zeros(0)
        self.complete_below = -np.inf
        """No eigenvalue with a smaller real part is missing from `values`."""
        self.random = np.random.default_rng(seed)

    def _apply(self, vector: ndarray) -> ndarray:
        """Apply a power of P to the vector, and project out the known subspace."""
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
            if self.basis.shape[1] + count > size // 2:  # too many for a sparse method
                raise ArpackError(0)
            powers, vectors = eigs(
                operator,
                count,
                v0=start,
                ncv=max(24, 3 * count),
                tol=_TOLERANCE,
                maxiter=self.most_restarts,
            )
        except ArpackError:
            raise NotConverged(
                "the sparse solver did not converge, as happens when the rates differ by many "
                "orders of magnitude or H has large Jordan blocks; try a smaller sector"
            ) from None
        # Any eigenvalue of P that is still missing is no larger than the largest just found.
        self.complete_below = self.scale * (1 - np.abs(powers).max() ** (1 / _POWER))
        # Add the new eigenvectors to the orthonormal basis, which stays real if the block is.
        if not np.iscomplexobj(self.basis):
            vectors = np.hstack([vectors.real, vectors.imag])
        for _ in range(2):  # the second pass removes what rounding left of the first
            vectors = vectors - self.basis @ (self.basis.conj().T @ vectors)
        self.basis = np.hstack([self.basis, linalg.orth(vectors, rcond=_SAME_DIRECTION)])
        # The eigenvalues of H are those of its projection on the subspace (Rayleigh-Ritz).
        image = self.matrix @ self.basis
        projected = self.basis.conj().T @ image
        self.values, mixtures = np.linalg.eig(projected)
        self.residuals = np.linalg.norm((image - self.basis @ projected) @ mixtures, axis=0)

    def checked(self, limit: float) -> tuple[ndarray, ndarray]:
        """Return the eigenvalues with a real part up to `limit`, and their errors.

        A small residual does not make an eigenvalue of a non-normal matrix accurate. So the errors
        come from a second search, on the transpose, whose own errors are independent.
        """
        wanted = self.values.real <= limit
        values = self.values[wanted]
        if not len(values):
            return values, np.zeros(0)
        second = Search(self.matrix.T.tocsr(), self.largest_exit_rate, self.most_restarts, seed=1)
        second.extend(len(values) + 1)
        if (second.values.real <= limit).sum() < len(values):
            while second.complete_below <= limit:
                second.extend(4)
        differences = np.abs(values[:, None] - second.values).min(axis=1)
        rounding = _SAFETY * EPSILON * self.scale
        return values, _SAFETY * (differences + self.residuals[wanted] + rounding)
