"""The numbers x_X and the matrices D_X of an exact stationary state, in the user's rates."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...exact.symbolic.forms import ratio_of, tidy
from ...exact.symbolic.zeros import is_zero
from ..stationary.kinds import ExactState, by_role


class Bands(NamedTuple):
    """A matrix on the states |0>, |1>, …, by its entries as functions of n."""

    diagonal: Expr
    above: Expr = sp.S.Zero
    """<n|D|n + 1>."""
    below: Expr = sp.S.Zero
    """<n + 1|D|n>."""


class Representation(NamedTuple):
    """By the user's names of the states."""

    x: dict[str, Expr]
    matrices: dict[str, Bands]
    """Empty if each is the number 1."""


def representation(state: ExactState, rates: Sequence[Expr], n: Expr) -> Representation | None:
    """None for the kinds that are no matrix product. 0ⁿ is 1 at n = 0."""
    tm, mt, mb, bm, tb, bt = by_role(rates, state.ranking)
    one, zero = sp.S.One, sp.S.Zero
    if state.kind == "uniform":
        x, matrices = [tidy(bt - tb), tidy(bm - mb), zero], []
    elif state.kind == "second-class":
        x = [tidy(bt - tb), zero, tidy(tb - bt)]
        q, t = ratio_of(bt, tb), ratio_of(mt, tm)
        matrices = [Bands(one, above=1 - q ** (n + 1)), Bands(t**n), Bands(one, below=one)]
    elif state.kind == "ahr":
        x, q = [-one, zero, one], ratio_of(bt, tb)

        def rising(start: Expr, last: Expr = n) -> Expr:
            """start qⁿ + (1 + q + … + qⁿ⁻¹)/g_TB, at n = last."""
            if is_zero(tb - bt):
                return start + last / tb
            limit = 1 / tidy(tb - bt)
            return limit + tidy(start - limit) * q**last

        first_step = ratio_of(tidy(tm + mb + bt - tb), tm * mb)
        matrices = [
            Bands(rising(1 / tm), above=one),
            Bands(zero**n),
            Bands(rising(1 / mb), below=rising(zero, n + 1) * rising(first_step)),
        ]
    else:
        return None
    return Representation(
        dict(zip(state.ranking, x, strict=True)), dict(zip(state.ranking, matrices, strict=False))
    )
