"""The closest integrable rates.

The distance is the largest change of any one rate, divided by the largest of the given rates.
To reach a plane of the family table, rates that must vanish go to zero, rates that must be equal
meet half way between the extremes, and the three rates of a sum rule each move by a third of what
it misses. All of this is counted in sixths, so that integers stay integers.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from ..exact.kinds import Comparable, Value
from ..exact.values import quotient
from .families import FamilyId, Plane, all_planes, first_match
from .rates import RateTuple, State

WHOLE, HALF, THIRD = 6, 3, 2


@dataclass(frozen=True, slots=True)
class Nearby:
    """Exact rates on a family, in the user's own labelling."""

    family: FamilyId
    vacuum: State
    distance: Value
    rates: RateTuple[Value]


def change_to_reach(plane: Plane, g: Sequence[Comparable]) -> Comparable:
    """The least possible largest change that puts g on the plane, in sixths."""
    change: Comparable = 0
    for i in plane.zeros:
        if g[i] > change:
            change = g[i]
    change *= WHOLE
    for i, j in plane.equal_pairs:
        half_way = HALF * abs(g[i] - g[j])
        if half_way > change:
            change = half_way
    if plane.total is None:
        return change
    return max(change, THIRD * abs(plane.excess(g)))


def _projection(plane: Plane, g: Sequence[Comparable], least: Comparable) -> list[Comparable]:
    """A closest point of the plane, in sixths. A parameter that would be zero becomes `least`."""
    zero = 0 * g[0]
    point = [zero] * len(g)
    share = zero if plane.total is None else THIRD * plane.excess(g)
    for group in plane.groups:
        members = [g[i] for i in group]
        parameter = HALF * (max(members) + min(members)) + share
        for i in group:
            point[i] = parameter or zero + least
    if plane.total is not None:
        point[plane.total] = WHOLE * g[plane.total] - share
    return point


def closest_on(
    plane: Plane, g: Sequence[Comparable], change: Comparable, unit: Fraction | int
) -> Nearby | None:
    """The closest point of the plane, given its `change_to_reach`; None if it is no model."""
    # A zero parameter can make the point degenerate. One that is just as close may not be.
    for least in (0, change):
        point = _projection(plane, g, least)
        is_admissible = not min(point) < 0
        if is_admissible and (match := first_match(point)):
            rates = RateTuple(*[quotient(rate, WHOLE, unit) for rate in point])
            return Nearby(*match, quotient(change, WHOLE * max(g)), rates)
    return None


@cache
def _widest_planes() -> list[Plane]:
    """The planes with a sum rule lie inside three-rate planes, so they are never closer."""
    return [plane for plane in all_planes() if plane.total is None]


def nearest(g: Sequence[Comparable], unit: Fraction | int) -> Nearby | None:
    """The closest integrable rates to numbers from `comparable`; None if all are zero.

    Degenerate rates lie on the edge of some family and have no closest point in it; they get
    the closest of the other families.
    """
    planes = _widest_planes()
    changes = [change_to_reach(plane, g) for plane in planes]
    for i in sorted(range(len(planes)), key=changes.__getitem__):
        if found := closest_on(planes[i], g, changes[i], unit):
            return found
    return None
