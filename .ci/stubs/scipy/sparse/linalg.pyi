from collections.abc import Callable

import numpy as np

from . import csr_array

class ArpackError(RuntimeError): ...

class LinearOperator:
    def __init__(
        self, shape: tuple[int, int], matvec: Callable[[np.ndarray], np.ndarray], dtype: object
    ) -> None: ...

def eigs(
    matrix: LinearOperator, count: int, v0: np.ndarray, ncv: int, tol: float, maxiter: int
) -> tuple[np.ndarray, np.ndarray]: ...
def bicgstab(
    matrix: csr_array | LinearOperator,
    right: np.ndarray,
    rtol: float,
    maxiter: int,
    callback: Callable[[np.ndarray], None] | None = ...,
) -> tuple[np.ndarray, int]: ...
def gcrotmk(
    matrix: csr_array | LinearOperator,
    right: np.ndarray,
    rtol: float,
    maxiter: int,
    callback: Callable[[np.ndarray], None] | None = ...,
) -> tuple[np.ndarray, int]: ...
def cg(
    matrix: csr_array, right: np.ndarray, rtol: float, maxiter: int, M: csr_array
) -> tuple[np.ndarray, int]: ...
