"""The Bethe equations of one sector, as a table of numbers.

Each equation is a product of powers of factors F = c0 + c1 u + c2 v + c3 u v, where u and v are two
of the roots. So the logarithm of equation k is

    log(left / right) = constants[k] + Σ_f powers[k, f] log F_f.

A root x enters as u = x / origin - 1. The origin is the value at which a particle has no energy.
The roots crowd there if the hopping is nearly symmetric, and the shift keeps their digits.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple, TypeAlias

import numpy as np
import sympy as sp
from numpy import ndarray
from sympy import Expr

from ...lattice.sectors import Sector
from ...theory.derivation.bethe import OWN, Equations, Factor, Variables

Coefficients: TypeAlias = tuple[float, ...]

_ROOT_ITSELF, _DIFFERENCE = (0.0, 1.0, 0.0, 0.0), (0.0, 1.0, -1.0, 0.0)
_DIGITS = 30  # coefficients are computed to this many, so that equal ones become equal floats


class _Key(NamedTuple):
    """A factor: the indices of its two roots, and c0 to c3 with the first nonzero slope as 1."""

    first: int
    second: int
    coefficients: Coefficients


def _normalised(first: int, second: int, c: list[Expr]) -> tuple[_Key, complex]:
    """Return the standard form of a factor, and the number that multiplies that form.

    All multiples of a factor have the same standard form, so that equal factors can cancel exactly.
    A factor with only one root has `first == second`.
    """
    if not (c[2] or c[3]):
        second = first
    elif not (c[1] or c[3]):
        first, c = second, [c[0], c[2], c[1], c[3]]
    elif first > second:
        first, second, c = second, first, [c[0], c[2], c[1], c[3]]
    leading = c[1] or c[2] or c[3]
    return _Key(first, second, tuple(float(x / leading) for x in c)), complex(leading)


class FactorTable:
    """The distinct factors of the equations, and the power of each in each equation.

    The roots are numbered one set after another, and `sets` gives the range of each set's letter.
    """

    def __init__(
        self, equations: Equations, variables: Variables, sector: Sector, origin: Expr
    ) -> None:
        self.u, self.v = variables.u, variables.v
        self.numbers = dict(zip(variables[2:], map(sp.Integer, sector), strict=True))
        self.sets: dict[str, range] = {}
        self.size = 0
        for roots in equations.sets:
            count = int(self.number(roots.size))
            self.sets[roots.letter] = range(self.size, self.size + count)
            self.size += count
        # Where particles keep their order, the unknown Y is a common factor of their equations.
        self.origin_of = {letter: sp.S.One if letter == "Y" else origin for letter in self.sets}
        self.constants = np.zeros(self.size, complex)
        """The logarithm of the constant in each equation."""
        columns: dict[_Key, ndarray] = {}
        for roots in equations.sets:
            for side, factors in ((1, roots.left), (-1, roots.right)):
                for factor in factors:
                    for own, key, power in self._expanded(factor, side, roots.letter):
                        columns.setdefault(key, np.zeros(self.size))[own] += power
        # Drop the factors that cancel, and make each root a factor, so that each has at least one.
        columns = {key: powers for key, powers in columns.items() if powers.any()}
        for root in range(self.size):
            columns.setdefault(_Key(root, root, _ROOT_ITSELF), np.zeros(self.size))
        self.in_equations = len(columns)
        """The number of factors so far. Those after them are the differences of roots in a set."""
        pairs = (pair for where in self.sets.values() for pair in combinations(where, 2))
        keys = [*columns, *(_Key(i, j, _DIFFERENCE) for i, j in pairs)]
        self.powers = np.array(list(columns.values())).T
        """The powers, with a row for each equation and a column for each factor."""
        self.first = np.array([key.first for key in keys])
        self.second = np.array([key.second for key in keys])
        self.coefficients = np.array([key.coefficients for key in keys]).T

    def number(self, expr: Expr) -> Expr:
        """Return the expression with L and the particle numbers put in."""
        return sp.S(expr).xreplace(self.numbers)

    def _expanded(self, factor: Factor, side: int, letter: str) -> Iterator[tuple[int, _Key, int]]:
        """Yield (equation, factor, power) for one printed function in the equations of a set of
        roots.

        `side` is 1 on the left and -1 on the right. Constant multiples are added to `constants`.
        """
        u, v, power = self.u, self.v, side * int(self.number(factor.power))
        letters = [letter if name == OWN else name for name in factor.arguments or (OWN,)]
        shift = {u: self.origin_of[letters[0]] * (1 + u), v: self.origin_of[letters[-1]] * (1 + v)}
        # Split the function into a constant and powers of bilinear factors.
        constant, rest = sp.S(factor.function).as_independent(u, v, as_Add=False)
        parts = []
        for base, times in rest.as_powers_dict().items() if rest != 1 else ():
            polynomial = sp.Poly(sp.expand(base.xreplace(shift)), u, v)
            if max(polynomial.degree_list()) > 1:
                raise NotImplementedError(f"{base} is not linear in each root")
            c = [polynomial.coeff_monomial(m).evalf(_DIGITS, chop=True) for m in (1, u, v, u * v)]
            parts.append((int(times), c))
        # Each root of the set has an equation, which may hold a product over other roots.
        others = [name for name in factor.arguments if name != OWN]
        for own in self.sets[letter]:
            for other in [j for j in self.sets[others[0]] if j != own] if others else [own]:
                places = [own if name == OWN else other for name in factor.arguments] or [own]
                self.constants[own] += power * np.log(complex(constant))
                for exponent, c in parts:
                    key, multiple = _normalised(places[0], places[-1], c)
                    self.constants[own] += power * exponent * np.log(multiple)
                    yield own, key, power * exponent
