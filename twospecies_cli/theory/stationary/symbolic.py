"""The kinds of stationary state for irrational rates, and for general values of free symbols."""

from __future__ import annotations

from collections.abc import Sequence

from ...exact.kinds import Value
from ...exact.symbolic.exact_real import ExactReal
from ...exact.symbolic.forms import sympy_value
from ...exact.symbolic.signs import known_sign
from ..conditions.branches import smooth_parts
from ..conditions.special_values import admissible_parts, with_interior
from .kinds import ExactState, kinds_of


def general_kinds(rates: Sequence[Value]) -> tuple[ExactState, ...]:
    """Those that hold on every side of each abs, min and max."""
    parts = smooth_parts(list(map(sympy_value, rates)))
    if len(parts) > 1:
        parts = with_interior(admissible_parts(rates))
    first, *others = (
        kinds_of(list(map(ExactReal, part.rates)), lambda x: known_sign(ExactReal(x).expr) == -1)
        for part in parts
    )
    return tuple(state for state in first if all(state in kinds for kinds in others))
