"""The reflection equation for irrational and symbolic rates, in a ring of polynomials."""

from __future__ import annotations

import sympy as sp
from sympy import Expr
from sympy.polys.rings import PolyElement

from ...exact.kinds import Value
from ...exact.matrices import Matrix
from ...exact.symbolic.forms import plain_value
from ...exact.symbolic.polynomials import as_polynomials
from ..model import Model
from .decision import Decision, OpenChain, equations_of, examine_end
from .kmatrix import solve_for_k
from .rmatrix import Ratio, Shape

_MOST_AT_ONCE = 6  # conditions; the rest are found again once these are solved


class SymbolicChain(OpenChain[PolyElement]):
    """The ring has the two spectral parameters as well, in units of one over `unit`."""

    def __init__(self, model: Model[Value], shape: Shape) -> None:
        self.ring, polynomials, unit = as_polynomials(model.rates, [sp.Dummy(), sp.Dummy()])
        in_ring = Model.from_rates(polynomials)
        assert in_ring.ends
        self.ends = in_ring.ends
        equations = equations_of(in_ring.bulk, shape, self.ring)
        tests = list(map(examine_end, equations, self.ends))
        super().__init__(equations, tests, self._quotient, plain_value(unit))
        self.k_matrices: dict[int, Matrix[PolyElement]] = {}
        """Those that `decision` has proved, by the index of their end."""

    def _quotient(self, top: PolyElement, bottom: PolyElement) -> Value:
        return plain_value(self.ring.expression(top, bottom))

    def decision(self) -> Decision:
        """With a proof by expansion for each end that passes."""
        return self.decide(self._is_proved)

    def _is_proved(self, index: int, s: Ratio[PolyElement]) -> bool:
        equation, rates, (u, v) = self.equations[index], self.ends[index], self.ring.generators
        k_u = self.k_matrices[index] = solve_for_k(equation, rates, s, u)
        k_v = {place: entry.compose(u, v) for place, entry in k_u.items()}
        residual = equation.residual(s, u, v, k_u, k_v)
        return bool(k_u) and not any(map(self.ring.is_nonzero, residual.values()))

    def necessary_conditions(self) -> list[Expr]:
        """Expressions that vanish wherever both ends pass with one s, the simplest first."""
        tests = [test for test in self.tests if test.conflict][:1] or self.tests  # an end at a time
        pairs = [pair for test in tests for pair in test.demands.values()]
        found = [constant for constant, slope in pairs if not slope]
        if sloped := [pair for pair in pairs if pair[1]]:
            x, y = min(sloped, key=lambda pair: self.ring.size(pair[1]))
            found += [constant * y - slope * x for constant, slope in sloped]
        distinct = dict.fromkeys(x if x.LC > 0 else -x for x in found if self.ring.is_nonzero(x))
        return [
            self.ring.expression(x) for x in sorted(distinct, key=self.ring.size)[:_MOST_AT_ONCE]
        ]
