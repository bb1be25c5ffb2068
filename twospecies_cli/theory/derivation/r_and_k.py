"""The R-matrix and the K-matrices in the user's symbols. Each is verified before it is given."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from sympy import Expr
from sympy.polys.rings import PolyElement

from ...errors import UndecidableError
from ...exact.matrices import Matrix
from ...exact.symbolic.forms import factored, plain_value, sympy_value
from ...exact.symbolic.polynomials import as_polynomials
from ...exact.values import free_symbols
from ..ends import SIDES, Side
from ..rates import PAIRS, STATES
from ..reflection.classes import shape_for
from ..reflection.rmatrix import RMatrix, Shape
from ..reflection.symbolic import SymbolicChain
from .renamed_model import NoSuchObject, RenamedModel


class RMatrixOf(NamedTuple):
    """Ř(u, v) = 1 + Σ f_XY M_XY."""

    is_hecke: bool
    weights: dict[str, Expr]
    """f_XY for each move that happens."""
    matrix: sp.Matrix


def _shape(renamed: RenamedModel) -> Shape:
    if renamed.degeneracy:
        raise NoSuchObject(f"the model is degenerate ({renamed.degeneracy})")
    if not any(labelling.ybe == "holds" for labelling in renamed.labellings):
        general = " at general values of the symbols" if free_symbols(renamed.given.bulk) else ""
        raise NoSuchObject(f"the bulk is not integrable{general}")
    return shape_for(list(map(plain_value, renamed.rates)))


def derive_rmatrix(renamed: RenamedModel) -> RMatrixOf:
    """Raises NoSuchObject unless the bulk is integrable."""
    shape = _shape(renamed)
    ring, rates, _ = as_polynomials(renamed.rates, [sp.Dummy() for _ in "uvw"])
    if any(map(ring.is_nonzero, RMatrix(rates, shape).yang_baxter(*ring.generators).values())):
        raise UndecidableError("the R-matrix of this family does not pass the Yang-Baxter equation")

    u, v = renamed.symbols("u v")
    weights: dict[str, Expr] = {}
    rows = [[sp.S(int(row == column)) for column in range(9)] for row in range(9)]
    for a, b, c, moves in RMatrix(renamed.rates, shape).terms:
        below = factored(1 + a * u + b * v + c * u * v) if c != 0 else 1 + a * u + b * v
        for pair in PAIRS:
            x, y = map(STATES.index, pair)
            if rate := moves.get((3 * y + x, 3 * x + y)):
                weights[pair] = rows[3 * y + x][3 * x + y] = sp.Mul(rate, u - v, 1 / below)
                staying = sp.collect(sp.expand_mul(below - rate * (u - v)), [u, v])
                rows[3 * x + y][3 * x + y] = staying / below
    return RMatrixOf(shape.is_hecke, weights, sp.Matrix(rows))


class KMatrices(NamedTuple):
    """K(u) at each end, with K(0) = 1."""

    s: Expr
    matrices: dict[Side, sp.Matrix]


def derive_kmatrices(renamed: RenamedModel) -> KMatrices:
    """Raises NoSuchObject unless both ends pass with one s."""
    if renamed.ends is None:
        raise NoSuchObject("a ring has no ends; an open chain has the keys left and right")
    chain = SymbolicChain(renamed.model, _shape(renamed))
    decision = chain.decision()
    if decision.s is None:
        failing = [side for side, witness in zip(SIDES, decision.witnesses, strict=True) if witness]
        if not failing:
            raise NoSuchObject("each end passes alone, but the two need different reflections")
        which = "both ends fail" if len(failing) == 2 else f"the {failing[0]} end fails"
        raise NoSuchObject(f"{which} the reflection equation")
    u = renamed.symbol("u")
    matrices = {side: _normalised(chain, chain.k_matrices[i], u) for i, side in enumerate(SIDES)}
    return KMatrices(sympy_value(decision.s), matrices)


def _normalised(chain: SymbolicChain, k: Matrix[PolyElement], u: Expr) -> sp.Matrix:
    """Divided by the sum of a column, and with u in the units of the user's rates."""
    zero = 0 * chain.ring.one
    total = sum((entry for (_, column), entry in k.items() if column == 0), zero)
    in_users_units = {chain.ring.variables[0]: u * chain.unit}

    def entry(row: int, column: int) -> Expr:
        value = chain.ring.expression(k.get((row, column), zero), total)
        return factored(value.xreplace(in_users_units))

    return sp.Matrix([[entry(row, column) for column in range(3)] for row in range(3)])
