"""Sums of weights for the second-class type, where D_T = 1 + d, D_B = 1 + e and D_M = M.

With q = g_BT/g_TB and t = g_MT/g_TM, these rules bring any word to the order eᵃ Mᵐ dᵇ:

    dᵇ e = qᵇ e dᵇ + (1 - qᵇ) dᵇ⁻¹,    dᵇ M = tᵇ M dᵇ,    Mᵐ e = tᵐ e Mᵐ.

The trace of eᵇ Mᵐ dᵇ is ∏ (1 - qˡ)/(1 - tᵐ qˡ) over l = 1 … b, over 1 - tᵐ; that is the q-binomial
theorem. So no infinite matrix is cut off, and nothing is lost as t comes close to 1.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from math import comb
from operator import mul

import numpy as np

from ...exact.kinds import Value
from ...markov.results import OnProgress
from .arrays import as_array, as_numbers
from .numbers import AsNumber, Number, geometric_sums, powers


def _traces(
    g: Sequence[Value], pairs: int, middles: int, number: AsNumber[Number], on_progress: OnProgress
) -> list[Number]:
    """For k = 0 … pairs, the sum of the traces of the words with k d's, k e's and all the M's."""
    tm, mt, _, _, tb, bt = g
    q, t, below_q, below_t = map(number, (bt / tb, mt / tm, (tb - bt) / tb, (tm - mt) / tm))
    lost = [below_q * n for n in geometric_sums(q, pairs)]  # 1 - qᵇ
    s, below_s = powers(t, middles)[-1], below_t * geometric_sums(t, middles)[-1]
    factors = (x / (below_s + s * x) for x in lost[1:])
    trace = as_array(list(accumulate(factors, mul, initial=0 * q + 1)))  # times 1 - tᵐ
    passing_e = np.outer(as_array(powers(t, middles)), as_array(powers(q, pairs)))
    passing_m, contracting = as_array(powers(t, pairs)), as_array(lost[1:])

    # words[i, m, b] adds up the words of one length with i d's and m M's that leave dᵇ. The
    # coefficients of a word add up to at most 1, so floats hold the sums of up to 600 letters.
    words = np.tile(0 * trace[:1], (pairs + 1, middles + 1, pairs + 1))
    words[0, 0, 0], sums = trace[0], []
    for length in range(1, middles + 2 * pairs + 1):
        on_progress("Ordering words of length", length, middles + 2 * pairs)
        longer = words * passing_e
        longer[:, :, :-1] += words[:, :, 1:] * contracting
        longer[:, 1:] += words[:, :-1] * passing_m
        longer[1:, :, 1:] += words[:-1, :, :-1]
        words = longer
        if length >= middles and (length - middles) % 2 == 0:
            sums.append(words[(length - middles) // 2, middles] @ trace)
    return as_numbers(np.array(sums), q)


def weight_sums(
    g: Sequence[Value], counts: Sequence[int], number: AsNumber[Number], on_progress: OnProgress
) -> list[Number]:
    """Z(N), Z(N - T) and Z(N - B) for x_B = -x_T = g_TB - g_BT, up to a common factor."""
    tops, middles, bottoms = counts
    traces = _traces(g, min(tops, bottoms), middles, number, on_progress)

    def total(i: int, j: int) -> Number:
        """Choose the sites that give d, e or M; then which of the others hold T."""
        ways = (
            comb(i + j + middles, middles + 2 * k) * comb(i + j - 2 * k, i - k)
            for k in range(min(i, j) + 1)
        )
        return sum((n * x for n, x in zip(ways, traces, strict=False)), 0 * traces[0])

    return [total(tops, bottoms), total(tops - 1, bottoms), total(tops, bottoms - 1)]
