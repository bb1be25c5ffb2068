"""Rates that were probably rounded: the near miss of a family, and `--tolerance`."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ..exact.kinds import Comparable, Value
from ..exact.values import comparable, exact_text, quotient
from .families import Plane, all_planes, first_match
from .nearest import WHOLE, Nearby, change_to_reach, closest_on
from .rates import RateTuple

NEAR_MISS = Fraction(1, 100)
"""A near miss is at most this distance from its family."""
ROUNDING = 2 * NEAR_MISS
"""Rounding can explain a change of this share of a rate."""
NOISE = Fraction(1, 10**9)
"""Rounding can explain a rate of this share of the largest, where zero was meant."""


def _exceeds(part: Comparable, share: Fraction, whole: Comparable) -> bool:
    return part * share.denominator > whole * share.numerator


def clutter(rate: Value) -> int:
    """How many characters a rate takes. An irrational one was typed on purpose, so it has none."""
    return len(exact_text(rate)) if isinstance(rate, Fraction) else 0


def _plainest_point(plane: Plane, rates: RateTuple[Value]) -> list[Value]:
    """The point of the plane that keeps the most simply written of the given rates."""
    point: list[Value] = [Fraction(0)] * len(rates)
    for group in plane.groups:
        plainest = min((rates[i] for i in group), key=clutter)
        for i in group:
            point[i] = plainest
    if plane.total is not None:
        point[plane.total] = rates[plane.total]
        first, second = (group[0] for group in plane.groups)
        excess = point[plane.total] - point[first] - point[second]
        moved = max((plane.total, first, second), key=lambda i: clutter(rates[i]))
        point[moved] += -excess if moved == plane.total else excess
    return point


def _side_by_side(
    before: Sequence[Value], after: Sequence[Value]
) -> tuple[Sequence[Comparable], Sequence[Comparable]]:
    both, _ = comparable([*before, *after])
    return both[: len(before)], both[len(before) :]


def distance(before: Sequence[Value], after: Sequence[Value]) -> Value:
    """The largest change of a rate, over the largest rate before it."""
    old, new = _side_by_side(before, after)
    return quotient(max(abs(a - b) for a, b in zip(old, new, strict=True)), max(old))


def _if_within(rates: RateTuple[Value], point: list[Value], tolerance: Fraction) -> Nearby | None:
    old, new = _side_by_side(rates, point)
    is_too_far = any(
        _exceeds(abs(a - b), tolerance, max(old)) for a, b in zip(old, new, strict=True)
    )
    if is_too_far or min(new) < 0 or not (match := first_match(new)):
        return None
    moved, unit = comparable(point)
    plain = RateTuple(*[quotient(rate, 1, unit) for rate in moved])
    return Nearby(*match, distance(rates, point), plain)


def snap(rates: RateTuple[Value], tolerance: Fraction) -> Nearby | None:
    """The point that `--tolerance` classifies, or None if the rates stay as they are.

    Of the families within reach, one with two parameters goes before the three-rate family, and
    then the closer one wins. So 0.1, 0.2, 0.30000000000000004 is recognised as case II although
    it is a three-rate model already.
    """
    g, unit = comparable(rates)
    largest = WHOLE * max(g)
    changes = {plane: change_to_reach(plane, g) for plane in all_planes()}
    within = [plane for plane in changes if not _exceeds(changes[plane], tolerance, largest)]
    for plane in sorted(within, key=lambda plane: (len(plane.groups), changes[plane])):
        if closest := closest_on(plane, g, changes[plane], unit):
            if not changes[plane]:
                return None
            return _if_within(rates, _plainest_point(plane, rates), tolerance) or closest
    return None


def beyond_rounding(before: Sequence[Value], after: Sequence[Value]) -> list[int]:
    """The positions of the rates that change by more than rounding would explain."""
    old, new = _side_by_side(before, after)
    largest = max(*old, *new)
    return [
        i
        for i, (a, b) in enumerate(zip(old, new, strict=True))
        if _exceeds(abs(a - b), ROUNDING, a) and _exceeds(abs(a - b), NOISE, largest)
    ]


def is_far(closest: Nearby) -> bool:
    """Whether even the closest family is plainly no near miss. This spares looking for one."""
    far = closest.distance
    return isinstance(far, Fraction) and _exceeds(far.numerator, NEAR_MISS, far.denominator)


def near_miss(rates: RateTuple[Value]) -> Nearby | None:
    """A family that the rates miss by no more than rounding would explain."""
    found = snap(rates, NEAR_MISS)
    return None if found is None or beyond_rounding(rates, found.rates) else found
