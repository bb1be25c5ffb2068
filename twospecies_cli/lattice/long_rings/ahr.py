"""Sums of weights for the AHR type.

D_M = |V><W| has rank one, so the sites in the state M cut the ring into stretches of T and B, whose
weights <W|…|V> multiply. In units of g_TB, with q = g_BT, a = 1/g_MB and b = 1/g_TM,

    <n|D_T|n> = [n] + c qⁿ,   <n|D_T|n + 1> = 1,
    <n|D_B|n> = [n] + a qⁿ,   <n + 1|D_B|n> = [n + 1] ([n] + qⁿ (c + a (1 - (1 - q) c))),
    <W| = <0|,                <n|V> = (b - c)ⁿ.

Any c will do. With c = b, or 1/(1 - q) where that is positive and smaller, no entry is negative.
"""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

import numpy as np
from numpy import ndarray

from ...exact.kinds import Value
from ...markov.results import OnProgress
from .arrays import Wide, as_array, as_numbers
from .numbers import AsNumber, Number, geometric_sums, powers
from .polynomial_powers import coefficients, wide_coefficients

_Array = TypeVar("_Array", Wide, ndarray)


def _matrices(g: Sequence[Value], size: int, number: AsNumber[Number]) -> list[list[Number]]:
    """The diagonals of D_T and of D_B, the entries <n|D_B|n - 1>, and |V>."""
    tm, _, mb, _, tb, bt = g
    q, a, c, excess = map(number, (bt / tb, tb / mb, tb / tm, (tb - bt - tm) / tm))
    decay, first_step = 0 * q, c - a * excess
    if excess > 0:
        first_step = c = number(tb / (tb - bt))
        decay = excess * c
    sums, falling = geometric_sums(q, size), powers(q, size)
    top, bottom, below = [c], [a], [0 * q]
    for n in range(1, size + 1):
        top.append(sums[n] + c * falling[n])
        bottom.append(sums[n] + a * falling[n])
        below.append(sums[n] * (sums[n - 1] + first_step * falling[n - 1]))
    return [top, bottom, below, powers(decay, size)]


def _add_up_stretches(
    matrices: Sequence[_Array], table: _Array, vectors: _Array, on_progress: OnProgress
) -> None:
    """Fill table[i, j] with the sum of <W|word|V> over the words with i T's and j B's.

    The words grow to the left, a letter a round. vectors[i + 1, n + 1] is the sum of <n|word|V>
    over those of one length with i T's; the zeros around it spare special cases.
    """
    top, bottom, below, end = matrices
    tops, bottoms = (size - 1 for size in table.shape)
    vectors[1, 1:-1], table[0, :1] = end, end[:1]
    for length in range(1, tops + bottoms + 1):
        on_progress("Adding up stretches of length", length, tops + bottoms)
        fewest, most = max(0, length - bottoms), min(length, tops)
        size = tops - fewest + 1  # the T's that are left cannot bring a higher n down to 0
        same, fewer = vectors[fewest + 1 : most + 2], vectors[fewest : most + 1]
        with_b = same[:, 1 : size + 1] * bottom[:size] + same[:, :size] * below[:size]
        with_t = fewer[:, 1 : size + 1] * top[:size] + fewer[:, 2 : size + 2]
        vectors[fewest + 1 : most + 2, 1 : size + 1] = with_b + with_t
        i = np.arange(fewest, most + 1)
        table[i, length - i] = vectors[i + 1, 1]


def weight_sums(
    g: Sequence[Value], counts: Sequence[int], number: AsNumber[Number], on_progress: OnProgress
) -> list[Number]:
    """Z(N), Z(N - T) and Z(N - B) for x_B = -x_T = g_TB, up to a common factor."""
    tops, middles, bottoms = counts
    matrices = _matrices(g, tops, number)
    shapes = (tops + 1, bottoms + 1), (tops + 2, tops + 3)
    places = (tops, bottoms), (tops - 1, bottoms), (tops, bottoms - 1)
    if isinstance(one := matrices[-1][0], Decimal):
        wide, wide_vectors = map(Wide.zeros, shapes)
        _add_up_stretches(list(map(Wide.of, matrices)), wide, wide_vectors, on_progress)
        sums = wide_coefficients(wide, middles, places, on_progress)
    else:
        table, vectors = (np.tile(as_array([Fraction(0)]), shape) for shape in shapes)
        _add_up_stretches(list(map(as_array, matrices)), table, vectors, on_progress)
        sums = as_numbers(coefficients(table, middles, places, on_progress), one)
    # The first M can be on any site.
    return [x * (middles + i + j) for x, (i, j) in zip(sums, places, strict=True)]
