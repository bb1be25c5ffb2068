"""Single coefficients of a high power of a polynomial in y and z with positive coefficients."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from math import log

import numpy as np
from numpy import ndarray
from numpy.lib.stride_tricks import sliding_window_view
from scipy.optimize import minimize

from ...errors import LimitError
from ...markov.results import OnProgress
from .arrays import Wide

Place = tuple[int, int]
"""The powers of y and of z."""

# Smaller floats are set to zero, so that no product underflows. All that are dropped add up to
# less than a rounding error of a result above _TRUSTED.
_NEGLIGIBLE, _TRUSTED = 1e-150, 1e-120
_GRID = 2**20  # a tilt is a multiple of 1/_GRID, so that it changes exponents without rounding


def _without_negligible(table: ndarray) -> ndarray:
    return table if table.dtype == object else np.where(table < _NEGLIGIBLE, 0.0, table)


def _times(first: ndarray, second: ndarray) -> ndarray:
    """The product, up to the powers that the factors go to."""
    result, rows = 0 * first, len(first)
    for i in np.flatnonzero((first != 0).any(axis=1)):
        padded = np.concatenate([0 * first[i, 1:], first[i]])
        shifted = sliding_window_view(padded, first.shape[1])[::-1]  # row k is first[i] times z^k
        result[i:] += second[: rows - i] @ shifted.copy()
    return _without_negligible(result)


def _power(table: ndarray, exponent: int, on_progress: OnProgress) -> ndarray:
    result, bits = table, f"{exponent:b}"[1:]
    for done, bit in enumerate(bits):
        on_progress("Joining the stretches, step", done, len(bits))
        result = _times(result, result)
        if bit == "1":
            result = _times(table, result)
    return result


def coefficients(
    table: ndarray, exponent: int, places: Sequence[Place], on_progress: OnProgress
) -> ndarray:
    """Of that power of the polynomial. A table of floats must add up to about 1."""
    if exponent == 1:
        return np.array([table[place] for place in places])
    half = _power(table, exponent // 2, on_progress)
    rest = _times(table, half) if exponent % 2 else half
    return np.array([(half[: i + 1, : j + 1] * rest[i::-1, j::-1]).sum() for i, j in places])


def wide_coefficients(
    table: Wide, exponent: int, places: Sequence[Place], on_progress: OnProgress
) -> list[Decimal]:
    """The same for coefficients of any size.

    Scale y, z and the polynomial until it is a distribution whose mean is the place over the
    exponent. The place is then a likely value of the sum of that many draws, and floats hold it.
    """
    if exponent == 1:
        return [Decimal(table.mantissa[x]) * Decimal(2) ** int(table.exponent[x]) for x in places]
    found: dict[Place, Decimal] = {}
    for aim in places:
        if aim in found:  # one scaling nearly always serves all
            continue
        part = table[: aim[0] + 1, : aim[1] + 1]
        u, v, w = _tilt(part, np.array(aim) / exponent)
        i, j = np.indices(part.shape)
        scaled = _without_negligible(part.mantissa * np.exp2(part.exponent + u * i + v * j - w))
        inside = [x for x in places if x[0] <= aim[0] and x[1] <= aim[1]]
        shares = coefficients(scaled, exponent, inside, on_progress).tolist()
        for (m, n), share in zip(inside, shares, strict=True):
            if share > _TRUSTED:
                scale = Decimal(w) * exponent - Decimal(u) * m - Decimal(v) * n
                found[m, n] = Decimal(share) * 2**scale
        if aim not in found:
            raise LimitError(
                "the rates differ too much for floating point to add up the weights of this ring"
            )
    return [found[place] for place in places]


def _tilt(table: Wide, mean: ndarray) -> list[float]:
    """u, v and w, so that the entries times 2^(u i + v j - w) have this mean and the sum 1."""
    logs = np.log2(table.mantissa) + table.exponent
    places = np.indices(logs.shape).reshape(2, -1) - mean[:, None]

    def log_of_sum(tilt: ndarray) -> tuple[float, ndarray]:
        tilted = logs.ravel() + tilt @ places
        terms = np.exp2(np.maximum(tilted - tilted.max(), -500))
        return tilted.max() + log(terms.sum(), 2), places @ terms / terms.sum()

    tilt = np.round(minimize(log_of_sum, np.zeros(2), jac=True, method="BFGS").x * _GRID) / _GRID
    return [*tilt.tolist(), round((log_of_sum(tilt)[0] + tilt @ mean) * _GRID) / _GRID]
