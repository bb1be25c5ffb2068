"""The order u³ of the reflection equation, which decides whether one end can pass.

equation.py reduces that order to linear equations x + y s = 0 for the number s in the reflection
ū = -u/(1 + s u). Each of them is called a demand. If no s meets them all, the end has no K-matrix,
and one or two demands are the witness of that. Otherwise they fix s, or there are none.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Generic, TypeVar

from ...compat import NamedTuple
from ...exact.elimination import Domain
from ...exact.kinds import Scalar, Value
from ..ends import Side
from ..hamiltonian import BASIS
from ..model import Model
from ..rates import Entry, RateTuple
from ..results import Demand
from .equation import Demands
from .rmatrix import Ratio, Shape

_Other = TypeVar("_Other")


class ChainEnd(NamedTuple, Generic[Entry]):
    """One end of a chain with the bulk beside it, which is all that its equation depends on."""

    bulk: RateTuple[Entry]
    shape: Shape
    side: Side
    rates: RateTuple[Entry]

    @property
    def all_rates(self) -> tuple[Entry, ...]:
        """Return the six rates of the bulk, followed by the six of the end."""
        return (*self.bulk, *self.rates)

    def with_rates(self, all_rates: Sequence[_Other]) -> ChainEnd[_Other]:
        """Return the same end with other values for `all_rates`, such as rescaled ones."""
        bulk, rates = RateTuple(*all_rates[:6]), RateTuple(*all_rates[6:])
        return ChainEnd(bulk, self.shape, self.side, rates)


def ends_of(model: Model[Entry], shape: Shape) -> list[ChainEnd[Entry]]:
    """Return the left and the right end of an open chain whose R-matrix has this shape."""
    return [ChainEnd(model.bulk, shape, side, rates) for side, rates in model.ends_by_side.items()]


class Solution(NamedTuple, Generic[Scalar]):
    """The outcome of solving the demands of one end for s."""

    s: Ratio[Scalar] | None
    """None if the end fails, or if it passes with every s."""
    conflict: Demands[Scalar]
    """One or two demands that no s can meet. This is empty if the end passes."""


def solve_demands(demands: Demands[Scalar], domain: Domain[Scalar]) -> Solution[Scalar]:
    """Solve the simplest demand for s, and test that value in all the others."""
    if not demands:
        return Solution(None, {})
    # A demand x + 0 s = 0 fails by itself, since no demand has x = y = 0.
    if without_s := [place for place, (_, slope) in demands.items() if not slope]:
        simplest = min(without_s, key=lambda place: domain.size(demands[place][0]))
        return Solution(None, {simplest: demands[simplest]})
    simplest = min(demands, key=lambda place: domain.size(demands[place][1]))
    lowest_terms = domain.primitive(dict(enumerate(demands[simplest])))
    top, bottom = -lowest_terms[0], lowest_terms[1]
    for place, (constant, slope) in demands.items():
        if domain.is_nonzero(constant * bottom + slope * top):
            return Solution(None, {simplest: demands[simplest], place: demands[place]})
    return Solution((top, bottom), {})


class ThirdOrder(NamedTuple):
    """A `Solution` in the units of the user's rates."""

    s: Value | None
    witness: tuple[Demand, ...]


def in_users_units(
    solution: Solution[Scalar],
    scale: Scalar,
    unit: Value,
    quotient: Callable[[Scalar, Scalar], Value],
) -> ThirdOrder:
    """Return a solution, which was found for rescaled rates, in the units of the user's rates.

    The user's rates are `unit` times the rescaled ones, the demands are `scale` times their true
    values, and `quotient` divides two scalars.
    """
    # u is a time, so s is a rate. The equation has one derivative in v, so the coefficient of u³
    # is a rate to the fourth power. That is the dimension of x in x + y s, and y has one less.
    witness = tuple(
        Demand(
            BASIS[row], BASIS[column], quotient(x, scale) * unit**4, quotient(y, scale) * unit**3
        )
        for (row, column), (x, y) in solution.conflict.items()
    )
    return ThirdOrder(quotient(*solution.s) * unit if solution.s else None, witness)
