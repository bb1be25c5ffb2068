"""A diagonal similarity that brings H as close to a normal matrix as one can.

Where the stationary weights differ by many orders of magnitude, as when a slow particle holds up
a fast one, rounding takes all the digits of H's eigenvalues. Multiplying the rate from i to j by
exp(x_j - x_i) changes no eigenvalue, and the x that makes the sum of these rates least gives the
digits back. LAPACK's own balancing compares neighbours only, and misses a slope along a chain.

It can also cost the slowest levels of a stiff model their digits, so it is only a second try.
"""

from __future__ import annotations

import numpy as np
from numpy import ndarray
from scipy import sparse
from scipy.sparse.linalg import cg

_MOST_STEPS = 60
_SETTLED = 0.02  # a step that changes no rate by more than this share ends the search
_STRIDES = (8, 4, 2, 1, 0.5, 0.1)  # multiples of Newton's step to try


def balancing_factors(source: ndarray, target: ndarray, rate: ndarray, size: int) -> ndarray:
    """exp(x_j - x_i) for each move. Every move must lie on a loop.

    The sum is convex in x, and its Hessian is the Laplacian of the graph of moves.
    """
    slopes = np.zeros(len(rate))
    for _ in range(_MOST_STEPS if len(rate) else 0):
        flow = rate * np.exp(slopes)
        out, into = np.bincount(source, flow, size), np.bincount(target, flow, size)
        links = sparse.csr_array((flow, (source, target)), (size, size))
        degree = np.where(out > 0, out + into, 1)
        laplacian = sparse.diags_array(degree * (1 + 1e-9)) - links - links.T
        x, _ = cg(laplacian, out - into, rtol=1e-3, maxiter=2000, M=sparse.diags_array(1 / degree))
        change = x[target] - x[source]
        with np.errstate(over="ignore", invalid="ignore"):
            sums = [np.nan_to_num(flow @ np.exp(s * change), nan=np.inf) for s in _STRIDES]
        if not min(sums) < flow.sum():
            break
        slopes += _STRIDES[int(np.argmin(sums))] * change
        if np.abs(change).max() < _SETTLED:
            break
    factors: ndarray = np.exp(slopes)
    return factors
