"""All eigenvalues of a dense matrix, each with an estimate of its error.

H is not normal, so a rounding error ε can move an eigenvalue by κε. Its condition number is κ = |l|
|r|, where l and r are its left and right eigenvectors, scaled to l·r = 1. A unitary change of basis
keeps κ, so the eigenvectors of the triangular Schur form serve. `scipy.linalg.eig` would transform
them back to the original basis, and take nearly twice as long.
"""

from __future__ import annotations

import numpy as np
from numpy import ndarray
from scipy import linalg
from scipy.linalg import lapack

from ..digits import EPSILON

_SAFETY = 50  # the QR iteration makes several roundings; the tests check this against exact roots
_SUSPECT_CONDITION = 1e5  # above this an eigenvalue may belong to a Jordan block
_STRIP = 64  # rows of the back substitution that share one matrix product


def eigenvalues(matrix: ndarray) -> tuple[ndarray, ndarray]:
    """Return the eigenvalues, and how far each may be from a true one."""
    rounding = EPSILON * max(float(np.linalg.norm(matrix)), 1.0)
    values, conditions = _with_conditions(matrix)
    if conditions.max() < _SUSPECT_CONDITION:
        return values, _SAFETY * rounding * conditions
    # In a Jordan block the condition number depends on how rounding happened to split the
    # eigenvalue, and may be infinite. A perturbation of known size makes it meaningful.
    noise = np.random.default_rng(0).standard_normal(matrix.shape)
    values, conditions = _with_conditions(matrix + rounding * noise)
    return values, np.minimum(_SAFETY * rounding * conditions, 2 * np.linalg.norm(matrix, 1))


def _with_conditions(matrix: ndarray) -> tuple[ndarray, ndarray]:
    """Return the eigenvalues and their condition numbers."""
    triangle = _schur_form(matrix)
    with np.errstate(all="ignore"):
        right = _eigenvectors(triangle)
        left = lapack.ztrtri(right, unitdiag=1)[0]  # the rows of the inverse
        conditions = np.linalg.norm(right, axis=0) * np.linalg.norm(left, axis=1)
    return triangle.diagonal().copy(), np.nan_to_num(
        conditions, nan=1 / EPSILON, posinf=1 / EPSILON
    )


def _schur_form(matrix: ndarray) -> ndarray:
    """Return an upper triangular matrix that is unitarily similar to this one.

    `scipy.linalg.schur` would spend time on the change of basis too.
    """
    gees = lapack.zgees if np.iscomplexobj(matrix) else lapack.dgees
    workspace = 100 * len(matrix) + 5000  # enough for LAPACK to use its blocked algorithms
    triangle, *_, failed = gees(lambda *_: 0, matrix, compute_v=0, lwork=workspace)
    if failed:
        raise np.linalg.LinAlgError("the QR iteration did not converge")
    if not np.iscomplexobj(triangle):
        triangle = linalg.rsf2csf(triangle, np.eye(len(matrix)))[0]
    return np.asarray(np.triu(triangle), complex)


def _eigenvectors(triangle: ndarray) -> ndarray:
    """Return the right eigenvectors as columns with 1 on the diagonal, by back substitution."""
    values = triangle.diagonal()
    tiny = EPSILON * max(float(np.abs(values).max()), 1.0)
    vectors = np.eye(len(values), dtype=complex)
    # For the triangle T, eigenvector k has v_i = Σ_{j>i} T_ij v_j / (E_k - E_i). The rows i are
    # taken from the bottom up in strips, and `sums` holds the terms from below the current strip.
    for end in range(len(values), 0, -_STRIP):
        start = max(end - _STRIP, 0)
        sums = np.zeros((end - start, len(values)), complex)
        sums[:, end:] = triangle[start:end, end:] @ vectors[end:, end:]
        for i in range(end - 1, start - 1, -1):
            gaps = values[i + 1 :] - values[i]
            gaps[np.abs(gaps) < tiny] = tiny  # as LAPACK does for equal eigenvalues
            inner = triangle[i, i + 1 : end] @ vectors[i + 1 : end, i + 1 :]
            vectors[i, i + 1 :] = (sums[i - start, i + 1 :] + inner) / gaps
    return vectors
