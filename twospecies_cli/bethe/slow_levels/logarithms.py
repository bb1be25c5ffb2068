"""Complex logarithms that keep their digits, in double or in extended precision."""

from __future__ import annotations

import numpy as np
from numpy import ndarray

PI = np.arccos(np.longdouble(-1))
_BLOCK = 16  # factors that are multiplied before a logarithm is taken; more might overflow


def wrapped(logs: ndarray) -> ndarray:
    """Return the logarithms on the principal branch, by adding multiples of 2πi."""
    turn = 2 * logs.real.dtype.type(PI)
    principal: ndarray = logs - 1j * turn * np.round(logs.imag / turn)
    return principal


def log1p(small: ndarray) -> ndarray:
    """Return log(1 + small). numpy's own function loses digits for complex numbers."""
    logs: ndarray = np.log(1 + small)
    is_small = np.abs(small) < 0.5
    logs[is_small] = 2 * np.arctanh(small[is_small] / (2 + small[is_small]))
    return logs


def log_products(factors: ndarray) -> ndarray:
    """Return a logarithm of the product of each row, on any branch."""
    blocks = np.multiply.reduceat(factors, np.arange(0, factors.shape[1], _BLOCK), axis=1)
    logs: ndarray = np.log(blocks).sum(axis=1)
    return logs
