"""The dynamical matrix product ansatz of the paper's section 3, derived with non-commuting symbols.

The weight of a configuration is the trace of a product of time-dependent matrices: E for an empty
site, and D_A or D_B for a particle. Let D be the vector (E, D_A, D_B), and h the generator on two
sites. These weights obey the master equation if, for a vector X of auxiliary matrices,

    (1/2 d/dt + h) D ⊗ D = X ⊗ D - D ⊗ X.

These are nine relations. Take E constant and invertible, and X_0 = 0. Then the relations for 0A and
A0 can be solved for X_A and for dD_A/dt, and likewise for B. Four relations remain, which are
bilinear in D_A and D_B. Putting plane waves into them gives the functions a, b, c and d.
"""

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
    """The steps of the derivation."""

    quadratic: dict[str, Relation]
    """The nine relations, one for each state of two sites."""
    auxiliary: dict[str, Relation]
    """The solutions for X_A and X_B."""
    reduced: dict[str, Relation]
    """The two time derivatives and the four bilinear relations."""
    dispersions: dict[str, Expr]
    """The decay rate ε of a plane wave of A, and of B."""
    functions: dict[str, Expr]
    """The functions a, b, c and d of two momenta."""


def matrix_symbols(renamed: RenamedModel) -> list[dict[str, Expr]]:
    """Return the symbols for D, for dD/dt and for X, each of them by state."""
    names = [renamed.symbol(name).name for name in ("E", "D_A", "D_B")]
    groups = names, [f"d{name}" for name in names], [f"X_{state}" for state in STATES]
    return [
        {s: renamed.symbol(name, commutative=False) for s, name in zip(STATES, group, strict=True)}
        for group in groups
    ]


def derive_algebra(renamed: RenamedModel) -> Algebra:
    """Derive the relations, the dispersions and the functions a, b, c and d from h."""
    D, dD, X = matrix_symbols(renamed)
    E = D["0"]
    # Stand-ins keep the user's expressions whole while the products of matrices are expanded.
    meaning = {sp.Dummy(): rate for rate in renamed.rates}
    h = local_generator(list(meaning))

    def restored(expr: Expr) -> Expr:
        """Put the user's rates back in place of the stand-ins."""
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
    # Each relation is now an expression that equals zero.
    zero = {pair: (left - right).xreplace(chosen) for pair, (left, right) in quadratic.items()}
    solved = {}
    for z in "AB":
        # Without E these are dD/2 + X + … and dD/2 - X + …, so their sum gives dD and their
        # difference gives X.
        plus, minus = sp.expand(E**-1 * zero["0" + z]), sp.expand(zero[z + "0"] * E**-1)
        solved[dD[z]] = sp.expand(dD[z] - (plus + minus))
        solved[X[z]] = sp.expand(X[z] - (plus - minus) / 2)
    bilinear = {pair: sp.expand(zero[pair].xreplace(solved)) for pair in ("AA", "BB", "AB", "BA")}

    x, x1, x2, alpha, beta = renamed.symbols("x x1 x2 alpha beta")
    scale = {"A": alpha, "B": beta}

    def fourier(expr: Expr, modes: list[tuple[Expr, Expr]]) -> Expr:
        """Return the coefficient of the product of these plane waves in an expression."""
        terms = (
            weight.xreplace(meaning) * _phase(word, E, modes)
            for word, weight in _words(expr).items()
        )
        return sp.Add(*terms)

    return Algebra(
        quadratic={pair: (restored(left), right) for pair, (left, right) in quadratic.items()},
        auxiliary={z: (X[z], restored(solved[X[z]])) for z in "AB"},
        reduced={z: (dD[z], restored(solved[dD[z]])) for z in "AB"}
        | {pair: (restored(expr), sp.S.Zero) for pair, expr in bilinear.items()},
        dispersions={z: fourier(-solved[dD[z]], [(D[z], x / scale[z])]) for z in "AB"},
        functions={
            name: fourier(expr, [(D[z], y / scale[z]) for z, y in zip(pair, (x1, x2), strict=True)])
            for name, (pair, expr) in zip("abcd", bilinear.items(), strict=True)
        },
    )


def _words(expr: Expr) -> dict[Expr, Expr]:
    """Return each product of matrices in a sum, with its coefficient."""
    weights: dict[Expr, Expr] = {}
    for term in sp.Add.make_args(sp.expand(expr)):
        numbers, matrices = term.args_cnc()
        word = sp.Mul(*matrices)
        weights[word] = weights.get(word, 0) + sp.Mul(*numbers)
    return weights


def _phase(word: Expr, E: Expr, modes: list[tuple[Expr, Expr]]) -> Expr:
    """Return the factor that a product of matrices gives for plane waves.

    `modes` lists, from left to right, the matrix D of each particle and the step x/α of its wave.
    Write D = F E, where the wave F obeys E F = (x/α) F E. Moving every E to the right then gives
    one step for each E that a wave passes. The result is zero if the species come in another order.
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
