"""The currents of the states T, M and B, for each kind of exact stationary state."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import Generic

from ...compat import NamedTuple
from ...errors import LimitError
from ...exact.kinds import Value
from ...exact.values import comparable
from ...markov.digits import EPSILON
from ...markov.results import OnProgress
from ...theory.stationary.kinds import Kind
from ..requests import require_extra
from .numbers import AsNumber, Number
from .single_file import velocity

LONGEST = {"ahr": 1000, "single-file": 1000, "second-class": 400}
LONGEST_EXACT = 40


class Currents(NamedTuple, Generic[Number]):
    """Each current is good to `relative_error` times its entry in `sizes`."""

    values: list[Number]
    sizes: list[Number]
    relative_error: float


def has_closed_form(kind: Kind, g: Sequence[Value]) -> bool:
    """Whether the currents are known at any length. `g` is g_TM, g_MT, g_MB, g_BM, g_TB, g_BT."""
    if kind == "second-class":
        return not any(comparable([g[0] - g[4]])[0])
    return kind not in LONGEST


def currents_of(
    kind: Kind,
    g: Sequence[Value],
    counts: Sequence[int],
    order: str,
    number: AsNumber[Number],
    on_progress: OnProgress,
) -> Currents[Number]:
    """`counts` is N_T, N_M and N_B. `order` is that of the T's and B's, for single file."""
    length, is_exact = sum(counts), isinstance(number(Fraction(1)), Fraction)
    if has_closed_form(kind, g):
        values = list(map(number, _closed_form(kind, g, counts)))
        return Currents(values, values, EPSILON)
    if length > (longest := LONGEST_EXACT if is_exact else LONGEST[kind]):
        how = "with --exact " if is_exact else ""
        raise LimitError(
            f"the stationary state is of the kind {kind}, which {how}reaches {longest:,} sites; "
            f"try a shorter ring{', or leave it out' if is_exact else ''}"
        )
    tops, middles, bottoms = counts
    if kind == "single-file":
        tm, mt, mb, bm, _, _ = g
        speed = velocity([(tm, mt) if x == "T" else (bm, mb) for x in order], middles, number)
        values = [speed * n / length for n in (tops, -tops - bottoms, bottoms)]
        return Currents(values, values, EPSILON)

    require_extra("flint")
    from . import ahr, second_class

    # Every letter adds a few roundings to each sum, and every stretch those of its dot products.
    if kind == "ahr":
        x, roundings = g[4], 8 * length + middles * (tops + bottoms) // 2
        whole, no_top, no_bottom = ahr.weight_sums(g, counts, number, on_progress)
    else:
        x, roundings = g[4] - g[5], 8 * length
        whole, no_top, no_bottom = second_class.weight_sums(g, counts, number, on_progress)
    # J_X = Σ_Y [x_Y N_X Z(N - Y) - x_X N_Y Z(N - X)] / [(L - 1) Z(N)], with x = (-x, 0, x).
    unit = number(x) / (length - 1) / whole
    top = unit * (tops * no_bottom + (length - tops) * no_top)
    bottom = unit * (bottoms * no_top + (length - bottoms) * no_bottom)
    middle, size = (unit * middles * (no_bottom + sign * no_top) for sign in (-1, 1))
    return Currents([top, middle, -bottom], [top, size, bottom], roundings * EPSILON)


def _closed_form(kind: Kind, g: Sequence[Value], counts: Sequence[int]) -> list[Value]:
    """Under detailed balance nothing flows. Otherwise every two sites are filled alike.

    In the families (a), (b) and (c) that holds for T alone and for B alone, and M takes the rest.
    """
    if kind == "detailed-balance":
        return [Fraction(0)] * 3
    (tm, mt, mb, bm, tb, bt), (t, m, b) = g, counts
    pairs = (t + m + b) * (t + m + b - 1)
    top = t * ((tm - mt) * m + (tb - bt) * b) / pairs
    bottom = b * ((bm - mb) * m + (bt - tb) * t) / pairs
    return [top, -top - bottom, bottom]
