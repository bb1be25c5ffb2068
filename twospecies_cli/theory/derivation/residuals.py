"""The Yang-Baxter equations entry by entry, and what is left of those that fail."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import sympy as sp
from sympy import Expr
from sympy.polys.rings import PolyElement

from ...exact.symbolic.factoring import common_factor, without_common_factor
from ...exact.symbolic.polynomials import Polynomials
from ...exact.symbolic.signs import known_sign
from ..scattering import Scattering
from ..ybe import BLOCKS, Block, entry_name, oriented, sides
from .renamed_model import RenamedModel

WEIGHT_NAMES = "spqrt"
MOMENTUM_PAIRS = ("12", "13", "23")
_COEFFICIENTS_TRIED, _CONDITIONS_SHOWN = 40, 3


@dataclass
class Entry:
    """One of a block's nine equations, in the weights s, p, q, r, t with momenta as indices."""

    row: str
    column: str
    left: Expr
    right: Expr
    ring: Polynomials
    numerator: PolyElement
    """Of left - right at the given rates."""
    denominators: list[PolyElement]

    @cached_property
    def holds(self) -> bool:
        """Whether the two sides agree for all momenta."""
        return not self.ring.is_nonzero(self.numerator)

    @cached_property
    def residual(self) -> Expr:
        """left - right, factored. With several free symbols this is long and slow."""
        return self.ring.expression(self.numerator, *self.denominators)


class BlockEquations(NamedTuple):
    """One block of the equation."""

    weights: dict[str, Expr]
    """s, p, q, r and t as functions of x1 and x2."""
    entries: list[Entry]

    @property
    def holds(self) -> bool:
        """Whether all nine equations do."""
        return all(entry.holds for entry in self.entries)

    def obstruction(self) -> tuple[Expr | None, list[Expr]]:
        """The factor that all residuals share, and a few conditions for the rest to vanish.

        A residual vanishes if all its coefficients, as a polynomial in the momenta, do. The
        conditions are the simplest of these, without factors that cannot be zero.
        """
        coefficients = [
            c for entry in self.entries if not entry.holds for c in _coefficients(entry)
        ]
        if not coefficients:
            return None, []
        ring = self.entries[0].ring
        common = _vanishing_part(ring.expression(common_factor(coefficients)))
        simplest = sorted(dict.fromkeys(without_common_factor(coefficients)), key=ring.size)
        conditions: list[Expr] = []
        for coefficient in simplest[:_COEFFICIENTS_TRIED]:
            if not ring.is_nonzero(coefficient):
                continue
            part = _vanishing_part(ring.expression(coefficient))
            if part is None:
                return common, []
            factors = set(sp.Mul.make_args(part))
            if not any(factors.issuperset(sp.Mul.make_args(known)) for known in conditions):
                conditions.append(part)
        return common, conditions[:_CONDITIONS_SHOWN]


def _coefficients(entry: Entry) -> list[PolyElement]:
    momenta = len(entry.ring.variables)
    by_power: defaultdict[tuple[int, ...], dict[tuple[int, ...], int]] = defaultdict(dict)
    for powers, number in entry.numerator.items():
        by_power[powers[:momenta]][(0,) * momenta + powers[momenta:]] = number
    return [entry.numerator.new(terms) for terms in by_power.values()]


def _vanishing_part(product: Expr) -> Expr | None:
    """The product of the factors that can be zero, each taken once."""
    bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(product))
    kept = [base for base in bases if not known_sign(base)]
    return sp.Mul(*kept) if kept else None


class YangBaxter(NamedTuple):
    """The equations by block."""

    alpha: Expr
    beta: Expr
    blocks: dict[Block, BlockEquations]


def derive_ybe(renamed: RenamedModel) -> YangBaxter:
    """Raises NoSuchObject if the rates have no S-matrix."""
    ring, model = renamed.scattering(renamed.symbols("x1 x2 x3"))
    blocks = {block: _block(renamed, ring, oriented(model, block), block) for block in BLOCKS}
    return YangBaxter(ring.expression(model.alpha), ring.expression(model.beta), blocks)


def _block(
    renamed: RenamedModel, ring: Polynomials, model: Scattering[PolyElement], block: Block
) -> BlockEquations:
    x1, x2, x3 = ring.generators
    tops, bottoms = [], []
    for pair in ((x1, x2), (x1, x3), (x2, x3)):
        sigma = model.sigma(*pair)
        *top, bottom = without_common_factor([*sigma.weights(), sigma.aa_den * sigma.mixed_den])
        tops.append(top)
        bottoms.append(bottom)
    named = [[renamed.symbol(w + pair) for w in WEIGHT_NAMES] for pair in MOMENTUM_PAIRS]
    equations = zip(*sides(*named), *sides(*tops), strict=True)
    entries = [
        Entry(*entry_name(block, i), sp.expand(left), sp.expand(right), ring, a - b, bottoms)
        for i, (left, right, a, b) in enumerate(equations)
    ]
    values = (ring.expression(top, bottoms[0]) for top in tops[0])
    return BlockEquations(dict(zip(WEIGHT_NAMES, values, strict=True)), entries)
