"""The Yang-Baxter equation entry by entry, and the residuals of the entries that fail.

theory/ybe.py explains the two blocks and their weights s, p, q, r and t. Here each entry is given
twice: as an equation between those letters, and as the polynomial that left - right becomes for the
user's rates.
"""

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
    """One of the nine equations of a block. `left` and `right` are in weights such as s12."""

    row: str
    column: str
    left: Expr
    right: Expr
    ring: Polynomials
    numerator: PolyElement
    """The numerator of left - right at the given rates."""
    denominators: list[PolyElement]

    @cached_property
    def holds(self) -> bool:
        """Whether the two sides agree for all momenta."""
        return not self.ring.is_nonzero(self.numerator)

    @cached_property
    def residual(self) -> Expr:
        """The value of left - right, factored. With several free symbols it is long and slow."""
        return self.ring.expression(self.numerator, *self.denominators)


class BlockEquations(NamedTuple):
    """One block of the equation."""

    weights: dict[str, Expr]
    """The weights s, p, q, r and t as functions of x1 and x2."""
    entries: list[Entry]

    @property
    def holds(self) -> bool:
        """Whether all nine equations hold."""
        return all(entry.holds for entry in self.entries)

    def obstruction(self) -> tuple[Expr | None, list[Expr]]:
        """Return a factor of every residual, and a few conditions for the block to hold elsewhere.

        A residual is a polynomial in the momenta, and vanishes only if all its coefficients do. The
        block holds where the common factor of the coefficients is zero; that factor is None if it
        cannot be zero. The conditions are the simplest of the remaining factors, each of which must
        be zero. There are none if one of those can never be zero.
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
            # A multiple of a condition that is listed already says nothing new.
            factors = set(sp.Mul.make_args(part))
            if not any(factors.issuperset(sp.Mul.make_args(known)) for known in conditions):
                conditions.append(part)
        return common, conditions[:_CONDITIONS_SHOWN]


def _coefficients(entry: Entry) -> list[PolyElement]:
    """Return the coefficient of each product of powers of the momenta in the residual."""
    momenta = len(entry.ring.variables)
    by_power: defaultdict[tuple[int, ...], dict[tuple[int, ...], int]] = defaultdict(dict)
    for powers, number in entry.numerator.items():
        by_power[powers[:momenta]][(0,) * momenta + powers[momenta:]] = number
    return [entry.numerator.new(terms) for terms in by_power.values()]


def _vanishing_part(product: Expr) -> Expr | None:
    """Return the product of the factors that can be zero, each taken once; None if none can."""
    bases = (factor.as_base_exp()[0] for factor in sp.Mul.make_args(product))
    kept = [base for base in bases if not known_sign(base)]
    return sp.Mul(*kept) if kept else None


class YangBaxter(NamedTuple):
    """Both blocks of the equation, and the α and β that they are written with."""

    alpha: Expr
    beta: Expr
    blocks: dict[Block, BlockEquations]


def derive_ybe(renamed: RenamedModel) -> YangBaxter:
    """Return both blocks of the equation, or raise NoSuchObject if there is no S-matrix."""
    ring, model = renamed.scattering(renamed.symbols("x1 x2 x3"))
    blocks = {block: _block(renamed, ring, oriented(model, block), block) for block in BLOCKS}
    return YangBaxter(ring.expression(model.alpha), ring.expression(model.beta), blocks)


def _block(
    renamed: RenamedModel, ring: Polynomials, model: Scattering[PolyElement], block: Block
) -> BlockEquations:
    """Return the AAB block of `model`, with its rows and columns named as those of `block`."""
    x1, x2, x3 = ring.generators
    tops, bottoms = [], []  # for each Σ, the numerators of its weights and their denominator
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
