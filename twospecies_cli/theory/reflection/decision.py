"""The reflection equation at both ends of one chain, at general values of any free symbols."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Generic

from ...compat import NamedTuple
from ...errors import UndecidableError
from ...exact.elimination import INTEGERS, Domain
from ...exact.kinds import Scalar, Value
from ...exact.rational import all_rational, coprime_integers
from ..ends import SIDES
from ..hamiltonian import BASIS
from ..model import Model
from ..rates import RateTuple
from ..results import Demand
from .equation import Demands, Reflection
from .kmatrix import proved_k
from .rmatrix import Ratio, RMatrix, Shape


class EndTest(NamedTuple, Generic[Scalar]):
    """What the order u³ says of one end alone."""

    demands: Demands[Scalar]
    s: Ratio[Scalar] | None
    """None if the end fails, or passes with every s."""
    conflict: tuple[tuple[int, int], ...]
    """One or two entries whose demands no s can meet; none if the end passes."""


def examine_end(equation: Reflection[Scalar], rates: Sequence[Scalar]) -> EndTest[Scalar]:
    """Solve the simplest demand for s, and try that in the others."""
    demands, domain = equation.demands(rates), equation.domain
    if hopeless := [place for place, (_, slope) in demands.items() if not slope]:
        return EndTest(demands, None, (min(hopeless, key=lambda i: domain.size(demands[i][0])),))
    if not demands:
        return EndTest(demands, None, ())
    first = min(demands, key=lambda place: domain.size(demands[place][1]))
    lowest_terms = domain.primitive(dict(enumerate(demands[first])))
    s = -lowest_terms[0], lowest_terms[1]
    for place, (constant, slope) in demands.items():
        if domain.is_nonzero(constant * s[1] + slope * s[0]):
            return EndTest(demands, None, (first, place))
    return EndTest(demands, s, ())


class Decision(NamedTuple):
    """For the left end and for the right, in the units of the user's rates."""

    witnesses: list[tuple[Demand, ...]]
    """Empty for an end that is proved to pass."""
    own_s: list[Value | None]
    """The s that an end needs, if it passes with just one."""
    s: Value | None
    """The s with which both are proved to pass, if there is one."""


class OpenChain(Generic[Scalar]):
    """The equations of both ends, for rates that are `unit` times these scalars."""

    def __init__(
        self,
        equations: Sequence[Reflection[Scalar]],
        tests: Sequence[EndTest[Scalar]],
        as_value: Callable[[Scalar, Scalar], Value],
        unit: Value,
    ) -> None:
        self.equations, self.tests, self.as_value, self.unit = equations, tests, as_value, unit

    def s_for_each(self) -> tuple[list[Ratio[Scalar]], bool]:
        """The s to try at each end, and whether it is the same. An end may leave s free."""
        r, domain = self.equations[0].r, self.equations[0].domain
        needed = [test.s for test in self.tests if test.s] or [(r.usual_s, r.one)]
        (a, b), (c, d) = each = [test.s or needed[0] for test in self.tests]
        return each, not domain.is_nonzero(a * d - b * c)

    def decide(self, is_proved: Callable[[int, Ratio[Scalar]], bool]) -> Decision:
        """`is_proved` says whether the end with this index has a K-matrix for this s."""
        each, is_shared = self.s_for_each()
        witnesses = []
        for index, test in enumerate(self.tests):
            if not test.conflict and not is_proved(index, each[index]):
                raise UndecidableError(
                    f"cannot decide the {SIDES[index]} end: it passes the lowest orders of the "
                    "reflection equation, but no K-matrix was found for the whole of it"
                )
            witnesses.append(tuple(self._demand(index, place) for place in test.conflict))
        own_s = [self.as_value(*test.s) * self.unit if test.s else None for test in self.tests]
        holds = is_shared and not any(witnesses)
        return Decision(witnesses, own_s, self.as_value(*each[0]) * self.unit if holds else None)

    def _demand(self, index: int, place: tuple[int, int]) -> Demand:
        scale = self.equations[index].scale
        constant, slope = (self.as_value(x, scale) for x in self.tests[index].demands[place])
        return Demand(
            BASIS[place[0]], BASIS[place[1]], constant * self.unit**4, slope * self.unit**3
        )


def equations_of(
    bulk: Sequence[Scalar], shape: Shape, domain: Domain[Scalar]
) -> list[Reflection[Scalar]]:
    """For the left end and for the right."""
    r = RMatrix(bulk, shape)
    return [Reflection(r, side, domain) for side in SIDES]


# In a stream of models the same bulks and ends recur.
@lru_cache(maxsize=256)
def _integer_equations(bulk: RateTuple[int], shape: Shape) -> list[Reflection[int]]:
    return equations_of(bulk, shape, INTEGERS)


@lru_cache(maxsize=2048)
def _integer_test(equation: Reflection[int], rates: RateTuple[int]) -> EndTest[int]:
    test = examine_end(equation, rates)
    return test._replace(demands={place: test.demands[place] for place in test.conflict})


@lru_cache(maxsize=2048)
def _has_k(equation: Reflection[int], rates: RateTuple[int], s: Ratio[int]) -> bool:
    return proved_k(equation, rates, s) is not None


def decide_ends(model: Model[Value], shape: Shape) -> Decision:
    """For an open chain whose bulk has this R-matrix."""
    if not all_rational(rates := model.rates):
        from .symbolic import SymbolicChain

        return SymbolicChain(model, shape).decision()
    whole, unit = coprime_integers(rates)
    integers = Model.from_rates(whole)
    assert integers.ends
    bulk, ends = integers.bulk, integers.ends
    equations = _integer_equations(bulk, shape)
    chain = OpenChain(
        equations, list(map(_integer_test, equations, ends)), Fraction, Fraction(unit)
    )
    return chain.decide(lambda index, s: _has_k(equations[index], ends[index], s))
