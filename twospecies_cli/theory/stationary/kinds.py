"""Which kinds of exact stationary state a model has.

The weight of a word is the trace of a product of matrices D_X, if there are numbers x_X with

    g_XY D_X D_Y - g_YX D_Y D_X = x_Y D_X - x_X D_Y.

T, M and B (top, middle, bottom) stand for the three states in some order.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Literal, NamedTuple, TypeAlias

from ...exact.kinds import Comparable
from ...exact.logarithms import log_ratio
from ...exact.values import quotient
from ..rates import PAIRS, Entry

Kind: TypeAlias = Literal["uniform", "ahr", "second-class", "single-file", "detailed-balance"]


class ExactState(NamedTuple):
    """One kind of exact stationary state that a model has."""

    kind: Kind
    roles: dict[str, str] | None = None
    """The states that are T, M and B, where the kind tells them apart."""
    densities: dict[str, Fraction] | None = None
    """Of 0, A and B, for a kind that holds only at these."""

    @property
    def ranking(self) -> str:
        """The states T, M and B, in that order."""
        return "".join(self.roles.values()) if self.roles else "AB0"


@cache
def _places(ranking: str) -> list[int]:
    t, m, b = tuple(ranking)
    return list(map(PAIRS.index, (t + m, m + t, m + b, b + m, t + b, b + t)))


def by_role(rates: Sequence[Entry], ranking: str) -> list[Entry]:
    """g_TM, g_MT, g_MB, g_BM, g_TB and g_BT, if the states T, M and B are these."""
    return [rates[i] for i in _places(ranking)]


def _with_roles(kind: Kind, ranking: str, is_reversed: bool = False) -> ExactState:
    states = ranking[::-1] if is_reversed else ranking
    return ExactState(kind, dict(zip("TMB", states, strict=True)))


def kinds_of(
    g: Sequence[Comparable], is_negative: Callable[[Comparable], bool] = lambda x: x < 0
) -> tuple[ExactState, ...]:
    """For rates that are not degenerate, as scalars from `comparable`.

    >>> [(state.kind, state.ranking) for state in kinds_of([3, 0, 0, 5, 2, 1])]
    [('ahr', 'A0B')]
    """
    a0, oa, b0, ob, ab, ba = g
    found: dict[Kind, ExactState] = {}
    if a0 + ob + ba == oa + b0 + ab:
        found["uniform"] = ExactState("uniform")
    for ranking in ("AB0", "A0B", "BA0"):  # each state in the middle; T and B may have to swap
        tm, mt, mb, bm, tb, bt = by_role(g, ranking)
        if not (mt or bm) and tm and mb and tb:
            found["ahr"] = _with_roles("ahr", ranking)
        elif not (tm or mb) and mt and bm and bt:
            found["ahr"] = _with_roles("ahr", ranking, is_reversed=True)
        if tm == mb and mt == bm and tm != mt and tm + bt == mt + tb:
            state = _with_roles("second-class", ranking, is_negative(tm - mt))
            found.setdefault("second-class", state)
        if not (tb or bt):
            found["single-file"] = _with_roles("single-file", ranking)
    # Under the other kinds the three ratios of rates never all lie on one side of 1.
    if not found and all(g) and (densities := _reversible_densities(g)):
        return (ExactState("detailed-balance", densities=densities),)
    return tuple(found.values())


def _reversible_densities(g: Sequence[Comparable]) -> dict[str, Fraction] | None:
    """N_B : N_A : N_0 = log(g_A0/g_0A) : log(g_0B/g_B0) : log(g_BA/g_AB), if that can be.

    Then a particle that goes once round the ring meets the same product of rates both ways.
    """
    a0, oa, b0, ob, ab, ba = g
    if type(a0) is int and not (a0 > oa) == (ob > b0) == (ba > ab):  # spares most of the work
        return None
    unit = quotient(a0, oa)
    if not (n_a := log_ratio(quotient(ob, b0), unit)):
        return None
    if not (n_0 := log_ratio(quotient(ba, ab), unit)):
        return None
    total = n_0 + n_a + 1
    return {"0": n_0 / total, "A": n_a / total, "B": 1 / total}
