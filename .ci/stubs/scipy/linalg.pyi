from collections.abc import Callable, Sequence

import numpy as np

def get_lapack_funcs(
    name: str, arrays: Sequence[np.ndarray]
) -> Callable[..., tuple[np.ndarray, ...]]: ...
def orth(vectors: np.ndarray, rcond: float) -> np.ndarray: ...
def rsf2csf(triangle: np.ndarray, basis: np.ndarray) -> tuple[np.ndarray, np.ndarray]: ...
def solve_triangular(
    matrix: np.ndarray,
    right: np.ndarray,
    trans: int = ...,
    lower: bool = ...,
    unit_diagonal: bool = ...,
    check_finite: bool = ...,
) -> np.ndarray: ...
def lu_solve(
    factors: tuple[np.ndarray, np.ndarray], right: np.ndarray, check_finite: bool
) -> np.ndarray: ...
