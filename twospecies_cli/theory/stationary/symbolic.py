"""The kinds of exact stationary state that a ring has at the general values of its free symbols."""

from __future__ import annotations

from ...exact.kinds import Comparable, Value
from ...exact.symbolic.exact_real import ExactReal
from ...exact.symbolic.signs import known_sign
from ..conditions.parts import bulk_of, deciding_parts, is_degenerate
from ..model import Model
from ..rates import RateTuple
from .exact_states import ExactState, kinds_of


def general_kinds(bulk: RateTuple[Value]) -> tuple[ExactState, ...]:
    """Return the kinds that hold on every admissible part where the ring is not degenerate."""
    parts = [part for part in deciding_parts(Model(bulk)) if not is_degenerate(part)]
    found = [kinds_of(bulk_of(part), _is_always_negative) for part in parts]
    return tuple(state for state in found[0] if all(state in x for x in found)) if found else ()


def _is_always_negative(number: Comparable) -> bool:
    return known_sign(ExactReal(number).expr) == -1
