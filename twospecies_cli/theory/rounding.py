"""Rates that were probably rounded, such as 0.333 for 1/3.

A verdict is exact, so such rates miss their family. There are two remedies. The report names a
near miss: a family that the rates miss by no more than rounding would explain. And `--tolerance`
moves the rates onto a family before they are classified. Distances are as in nearest.py.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ..exact.kinds import Comparable, Value
from ..exact.values import comparable, exact_text, quotient
from .families import Plane, all_planes, first_match
from .nearest import WHOLE, Nearby, closest_on, closest_plane
from .rates import RateTuple

NEAR_MISS = Fraction(1, 100)
"""A near miss is at most this distance from its family."""
ROUNDING = 2 * NEAR_MISS
"""Rounding can explain a change of a rate by this fraction of itself."""
NOISE = Fraction(1, 10**9)
"""Rounding can also explain a change by this fraction of the largest rate, as of 1e-17 to 0."""


def near_miss(rates: RateTuple[Value]) -> Nearby | None:
    """Return a point of a family that the rates miss by no more than rounding would explain."""
    found = snap(rates, NEAR_MISS)
    return None if found is None or beyond_rounding(rates, found.rates) else found


def is_far(closest: Nearby) -> bool:
    """Return True if the distance alone rules out a near miss, so that none need be looked for."""
    far = closest.distance
    return isinstance(far, Fraction) and _exceeds(far.numerator, NEAR_MISS, far.denominator)


def snap(rates: RateTuple[Value], tolerance: Fraction) -> Nearby | None:
    """Return the point that `--tolerance` classifies, or None if the rates stay as they are.

    Of the families within reach, one with two parameters goes before the three-rate family, and
    then the closer one wins. So 0.1, 0.2, 0.30000000000000004 is recognised as case II although
    it is a three-rate model already.
    """
    g, unit = comparable(rates)
    largest = WHOLE * max(g)
    changes = dict(closest_plane([plane], g) for plane in all_planes())
    within = [plane for plane in changes if not _exceeds(changes[plane], tolerance, largest)]
    for plane in sorted(within, key=lambda plane: (len(plane.groups), changes[plane])):
        if closest := closest_on(plane, g, changes[plane], unit):
            if not changes[plane]:
                return None
            # The closest point lies between 0.333 and 1/3. The user is likelier to mean 1/3.
            return _if_within(rates, _simplest_point(plane, rates), tolerance) or closest
    return None


def _simplest_point(plane: Plane, rates: RateTuple[Value]) -> list[Value]:
    """Return the point of the plane that keeps those of the rates that are shortest to write."""
    point = equal_within(plane.groups, rates)
    if plane.total is not None:
        # Of the three rates in the sum rule, the longest takes the whole correction.
        point[plane.total] = rates[plane.total]
        first, second = (group[0] for group in plane.groups)
        excess = point[plane.total] - point[first] - point[second]
        moved = max((plane.total, first, second), key=lambda i: written_length(rates[i]))
        point[moved] += -excess if moved == plane.total else excess
    return point


def equal_within(groups: Sequence[Sequence[int]], rates: RateTuple[Value]) -> list[Value]:
    """Give each group of positions the shortest written of its rates, and all other positions 0."""
    point: list[Value] = [Fraction(0)] * len(rates)
    for group in groups:
        shortest = min((rates[i] for i in group), key=written_length)
        for i in group:
            point[i] = shortest
    return point


def written_length(rate: Value) -> int:
    """Return the number of characters of a rate as a fraction. Rounded rates are the long ones.

    An irrational rate cannot have been rounded, so it counts as the shortest.
    """
    return len(exact_text(rate)) if isinstance(rate, Fraction) else 0


def _if_within(rates: RateTuple[Value], point: list[Value], tolerance: Fraction) -> Nearby | None:
    """Return the point if it is on a family, has no negative rate and is within the tolerance."""
    old, new = _in_one_unit(rates, point)
    is_too_far = any(
        _exceeds(abs(a - b), tolerance, max(old)) for a, b in zip(old, new, strict=True)
    )
    if is_too_far or min(new) < 0 or not (match := first_match(new)):
        return None
    moved, unit = comparable(point)
    simplified = RateTuple(*[quotient(rate, 1, unit) for rate in moved])
    return Nearby(*match, distance(rates, point), simplified)


def distance(before: Sequence[Value], after: Sequence[Value]) -> Value:
    """Return the largest change of a rate, divided by the largest rate before the change."""
    old, new = _in_one_unit(before, after)
    return quotient(max(abs(a - b) for a, b in zip(old, new, strict=True)), max(old))


def beyond_rounding(before: Sequence[Value], after: Sequence[Value]) -> list[int]:
    """Return the positions of the rates that change by more than rounding would explain."""
    old, new = _in_one_unit(before, after)
    largest = max(*old, *new)
    return [
        i
        for i, (a, b) in enumerate(zip(old, new, strict=True))
        if _exceeds(abs(a - b), ROUNDING, a) and _exceeds(abs(a - b), NOISE, largest)
    ]


def _in_one_unit(
    before: Sequence[Value], after: Sequence[Value]
) -> tuple[Sequence[Comparable], Sequence[Comparable]]:
    """Return two lists of values as numbers that can be compared with each other exactly."""
    both, _ = comparable([*before, *after])
    return both[: len(before)], both[len(before) :]


def _exceeds(part: Comparable, share: Fraction, whole: Comparable) -> bool:
    """Return whether part > share · whole."""
    return part * share.denominator > whole * share.numerator
