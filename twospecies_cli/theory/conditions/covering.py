"""Whether one set of solutions is contained in others, so that a report can leave it out.

A solved branch lies inside another if it meets the other's equations and inequalities. The
equations are checked by substitution. Points that break an inequality may still lie on a third
branch, so they are solved for, and checked against the remaining branches in the same way.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sympy import Expr

from ...errors import UndecidableError
from ...exact.symbolic.zeros import are_equal
from .branches import Branch, is_defined, positive_twin
from .solving import solve


def is_covered(inner: Branch, outers: Sequence[Branch]) -> bool:
    """Return whether every point of a solved branch is proved to lie on one of the others."""
    for index, outer in enumerate(outers):
        rest = [*outers[:index], *outers[index + 1 :]]
        try:
            outside = _parts_outside(outer, inner)
            if outside is None:
                continue
            if all(is_covered(part, rest) for piece in outside for part in solve(piece)):
                return True
        except UndecidableError:
            continue
    return False


def without_covered(branches: Sequence[Branch]) -> list[Branch]:
    """Drop each branch that is contained in the others.

    The caller has already compared each branch with those before it, so the last one stays.
    """
    kept = list(branches)
    for branch in branches[:-1]:
        others = [other for other in kept if other is not branch]
        if is_covered(branch, others):
            kept = others
    return kept


def _parts_outside(outer: Branch, inner: Branch) -> list[Branch] | None:
    """Return the parts of `inner` that break an inequality of `outer`.

    The result is None if `inner` does not meet the equations of `outer` everywhere.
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
