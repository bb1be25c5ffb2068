"""Whether a set of solutions adds anything to others."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sympy import Expr

from ...errors import UndecidableError
from ...exact.symbolic.zeros import are_equal
from .branches import Branch, is_defined, positive_twin
from .solving import solve


def is_covered(inner: Branch, outers: Sequence[Branch]) -> bool:
    """Whether each point of a solved branch is shown to lie on one of the others."""
    for index, outer in enumerate(outers):
        rest = [*outers[:index], *outers[index + 1 :]]
        try:
            breaches = _breaches(outer, inner)
            if breaches is None:
                continue
            if all(is_covered(part, rest) for breach in breaches for part in solve(breach)):
                return True
        except UndecidableError:
            continue
    return False


def without_covered(branches: Sequence[Branch]) -> list[Branch]:
    """Of branches that no earlier ones cover, those that no later ones cover either."""
    kept = list(branches)
    for branch in branches[:-1]:
        others = [other for other in kept if other is not branch]
        if is_covered(branch, others):
            kept = others
    return kept


def _breaches(outer: Branch, inner: Branch) -> list[Branch] | None:
    """The parts of `inner` that break an inequality of `outer`; None if it breaks an equation.

    The inequalities matter: y = a x / b, where b ≠ 0, says nothing about b = 0.
    """
    values = dict(inner.solved)
    # Where the range was cut into q > 0 and q = 0, the first part calls q by its positive twin.
    values |= {positive_twin(q): value for q, value in inner.solved if value == 0}

    def at_inner(exprs: Iterable[Expr]) -> list[Expr]:
        return [expr.xreplace(values) for expr in exprs]

    symbols = at_inner(symbol for symbol, _ in outer.solved)
    demanded = at_inner(value for _, value in outer.solved)
    if not all(map(is_defined, demanded)) or not all(map(are_equal, symbols, demanded)):
        return None
    positive, non_negative = at_inner(outer.positive), at_inner(outer.non_negative)
    if not all(map(is_defined, [*positive, *non_negative])):
        return None
    known = [*inner.positive, *inner.bounds]
    return [
        *(inner.where_non_negative(-x) for x in positive if x not in inner.positive),
        *(inner.where_positive(-x) for x in non_negative if x not in known),
    ]
