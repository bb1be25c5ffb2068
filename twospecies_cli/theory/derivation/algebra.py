"""The dynamical matrix product ansatz, derived from h with non-commuting symbols."""

from __future__ import annotations

from itertools import product
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...exact.symbolic.forms import tidy
from ...exact.symbolic.zeros import is_zero
from ..hamiltonian import BASIS, local_generator
from ..rates import STATES
from .renamed_model import RenamedModel

Relation = tuple[Expr, Expr]
"""A left side and the right side that it equals."""


class Algebra(NamedTuple):
    """The steps of the paper's section 3."""

    quadratic: dict[str, Relation]
    """Nine relations, one for each state of two sites."""
    auxiliary: dict[str, Relation]
    """X_A and X_B, once dE = 0, X_0 = 0 and E is invertible."""
    reduced: dict[str, Relation]
    """The six that remain: two linear, four bilinear."""
    dispersions: dict[str, Expr]
    """The decay rate ε of one A, and of one B."""
    functions: dict[str, Expr]
    """a, b, c and d."""


def matrix_symbols(renamed: RenamedModel) -> list[dict[str, Expr]]:
    """For each state its matrix, that matrix's time derivative, and its auxiliary matrix."""
    names = [renamed.symbol(name).name for name in ("E", "D_A", "D_B")]
    groups = names, [f"d{name}" for name in names], [f"X_{state}" for state in STATES]
    return [
        {s: renamed.symbol(name, commutative=False) for s, name in zip(STATES, group, strict=True)}
        for group in groups
    ]


def derive_algebra(renamed: RenamedModel) -> Algebra:
    """Everything follows from (1/2 d/dt + h) A ⊗ A = X ⊗ A - A ⊗ X."""
    D, dD, X = matrix_symbols(renamed)
    E = D["0"]
    # Stand-ins keep the user's expressions whole while the products of matrices are expanded.
    meaning = {sp.Dummy(): rate for rate in renamed.rates}
    h = local_generator(list(meaning))

    def restored(expr: Expr) -> Expr:
        weights = ((word, weight.xreplace(meaning)) for word, weight in _words(expr).items())
        return sp.Add(*(tidy(weight) * word for word, weight in weights if not is_zero(weight)))

    quadratic = {
        i + j: (
            (dD[i] * D[j] + D[i] * dD[j]) / 2
            + sum(h.get((i + j, k), 0) * D[k[0]] * D[k[1]] for k in BASIS),
            X[i] * D[j] - D[i] * X[j],
        )
        for i, j in product(STATES, repeat=2)
    }
    chosen = {dD["0"]: 0, X["0"]: 0}
    zero = {pair: (left - right).xreplace(chosen) for pair, (left, right) in quadratic.items()}
    solved = {}
    for z in "AB":
        plus, minus = sp.expand(E**-1 * zero["0" + z]), sp.expand(zero[z + "0"] * E**-1)
        solved[dD[z]] = sp.expand(dD[z] - (plus + minus))
        solved[X[z]] = sp.expand(X[z] - (plus - minus) / 2)
    bilinear = {pair: sp.expand(zero[pair].xreplace(solved)) for pair in ("AA", "BB", "AB", "BA")}

    x, x1, x2, alpha, beta = renamed.symbols("x x1 x2 alpha beta")
    scale = {"A": alpha, "B": beta}

    def fourier(expr: Expr, modes: list[tuple[Expr, Expr]]) -> Expr:
        terms = (
            weight.xreplace(meaning) * _phase(word, E, modes)
            for word, weight in _words(expr).items()
        )
        return sp.Add(*terms)

    return Algebra(
        {pair: (restored(left), right) for pair, (left, right) in quadratic.items()},
        {z: (X[z], restored(solved[X[z]])) for z in "AB"},
        {z: (dD[z], restored(solved[dD[z]])) for z in "AB"}
        | {pair: (restored(expr), sp.S.Zero) for pair, expr in bilinear.items()},
        {z: fourier(-solved[dD[z]], [(D[z], x / scale[z])]) for z in "AB"},
        {
            name: fourier(expr, [(D[z], y / scale[z]) for z, y in zip(pair, (x1, x2), strict=True)])
            for name, (pair, expr) in zip("abcd", bilinear.items(), strict=True)
        },
    )


def _words(expr: Expr) -> dict[Expr, Expr]:
    """The weight of each product of matrices in a sum."""
    weights: dict[Expr, Expr] = {}
    for term in sp.Add.make_args(sp.expand(expr)):
        numbers, matrices = term.args_cnc()
        word = sp.Mul(*matrices)
        weights[word] = weights.get(word, 0) + sp.Mul(*numbers)
    return weights


def _phase(word: Expr, E: Expr, modes: list[tuple[Expr, Expr]]) -> Expr:
    """What a word becomes in Fourier modes, or zero if its species come in another order.

    Put D = F E, where the mode F obeys E F = (x/α) F E, and move every E to the right.
    """
    phase, passed, waiting = sp.S.One, sp.S.Zero, list(modes)
    for factor in sp.Mul.make_args(word):
        matrix, power = factor.as_base_exp()
        if matrix == E:
            passed += power
            continue
        for _ in range(int(power)):
            species, step = waiting.pop(0)
            if species != matrix:
                return sp.S.Zero
            phase *= step**passed
            passed += 1
    return phase
