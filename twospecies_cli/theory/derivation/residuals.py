"""The Yang-Baxter equations entry by entry, and what is left of those that fail."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...exact.symbolic.factoring import without_common_factor
from ..ybe import BLOCKS, Block, entry_name, oriented, sides
from .renamed_model import RenamedModel

WEIGHT_NAMES = "spqrt"


class Entry(NamedTuple):
    """One of a block's nine equations."""

    row: str
    column: str
    left: Expr
    right: Expr
    """Both in the weights s, p, q, r, t, with the momenta as indices."""
    residual: Expr
    """left - right at the given rates, factored."""


class YangBaxter(NamedTuple):
    """The equations by block."""

    alpha: Expr
    beta: Expr
    weights: dict[Block, dict[str, Expr]]
    """For each block, s, p, q, r and t as functions of x1 and x2."""
    blocks: dict[Block, list[Entry]]


def derive_ybe(renamed: RenamedModel) -> YangBaxter:
    """Raises NoSuchObject if the rates have no S-matrix."""
    ring, model = renamed.scattering(renamed.symbols("x1 x2 x3"))
    x1, x2, x3 = ring.generators
    named = [tuple(renamed.symbol(w + ij) for w in WEIGHT_NAMES) for ij in ("12", "13", "23")]
    left, right = sides(*named)
    weights, blocks = {}, {}
    for block in BLOCKS:
        tops, bottoms = [], []
        for pair in ((x1, x2), (x1, x3), (x2, x3)):
            sigma = oriented(model, block).sigma(*pair)
            bottom = sigma.aa_den * sigma.mixed_den
            *top, bottom = without_common_factor([*sigma.weights(), bottom])
            tops.append(tuple(top))
            bottoms.append(bottom)
        values = (ring.expression(top, bottoms[0]) for top in tops[0])
        weights[block] = dict(zip(WEIGHT_NAMES, values, strict=True))
        blocks[block] = [
            Entry(
                *entry_name(block, i),
                sp.expand(left[i]),
                sp.expand(right[i]),
                ring.expression(a - b, *bottoms),
            )
            for i, (a, b) in enumerate(zip(*sides(*tops), strict=True))
        ]
    return YangBaxter(ring.expression(model.alpha), ring.expression(model.beta), weights, blocks)
