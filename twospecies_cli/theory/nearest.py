"""The integrable rates that are closest to the given ones.

The distance is the largest change of any one rate, divided by the largest of the given rates.
The way to a plane of the family table is shortest if

- the rates that must vanish go to zero,
- the rates that must be equal meet half way between the largest and the smallest of them, and
- each of the three rates of a sum rule moves by a third of what the rule is missed by.

Changes and points are counted in sixths, so that integer rates need no fractions. The rates `g`
and their `unit` are those from `comparable`.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from ..exact.kinds import Comparable, Value
from ..exact.values import quotient
from .families import FamilyId, Plane, all_planes, first_match
from .rates import RateTuple, State

WHOLE, HALF, THIRD = 6, 3, 2  # in sixths


class Nearby(NamedTuple):
    """Exact rates on a family, in the user's own labelling, and how far away they are."""

    family: FamilyId
    vacuum: State
    distance: Value
    rates: RateTuple[Value]


def nearest(g: Sequence[Comparable], unit: Fraction | int) -> Nearby | None:
    """Return the closest integrable rates, or None if all six rates are zero.

    Degenerate rates lie on the edge of some family and have no closest point in it. They get the
    closest point of the other families.
    """
    planes = _planes_without_sum_rule()
    while planes:
        plane, change = closest_plane(planes, g)
        if found := closest_on(plane, g, change, unit):
            return found
        planes = [other for other in planes if other is not plane]
    return None


@cache
def _planes_without_sum_rule() -> list[Plane]:
    """Return the planes that can be closest. One with a sum rule lies in a three-rate plane."""
    return [plane for plane in all_planes() if plane.total is None]


def closest_plane(planes: Sequence[Plane], g: Sequence[Comparable]) -> tuple[Plane, Comparable]:
    """Return the first of the closest planes, and the largest change of a rate on the way to it."""
    closest, least = planes[0], None
    for plane in planes:
        change: Comparable = 0
        for i in plane.zeros:
            if (to_zero := WHOLE * g[i]) > change:
                change = to_zero
        for i, j in plane.equal_pairs:
            if least is not None and not change < least:
                break  # this plane is no closer, whatever its other rates need
            if (half_way := HALF * abs(g[i] - g[j])) > change:
                change = half_way
        if plane.total is not None:
            change = max(change, THIRD * abs(plane.excess(g)))
        if least is None or change < least:
            closest, least = plane, change
    assert least is not None
    return closest, least


def closest_on(
    plane: Plane, g: Sequence[Comparable], change: Comparable, unit: Fraction | int
) -> Nearby | None:
    """Return the closest point of a plane that is `change` away, or None if that is no model."""
    # In a scan over rational rates many share their closest point. ExactReals cannot be hashed.
    model_at = _remembered_model_at if type(g[0]) is int else _model_at
    # A parameter of zero can make the point degenerate. Raising that parameter to `change` gives
    # another point, which is just as close.
    for in_place_of_zero in (0, change):
        if model := model_at(_projection(plane, g, in_place_of_zero), unit):
            family, vacuum, rates = model
            return Nearby(family, vacuum, quotient(change, WHOLE * max(g)), rates)
    return None


def _projection(
    plane: Plane, g: Sequence[Comparable], in_place_of_zero: Comparable
) -> tuple[Comparable, ...]:
    """Return a closest point of the plane, in sixths."""
    zero = 0 * g[0]  # the same kind of number as the rates
    point = [zero] * len(g)
    shift = zero if plane.total is None else THIRD * plane.excess(g)
    for group in plane.groups:
        smallest = largest = g[group[0]]
        for i in group[1:]:
            if g[i] < smallest:
                smallest = g[i]
            elif g[i] > largest:
                largest = g[i]
        parameter = HALF * (smallest + largest) + shift
        for i in group:
            point[i] = parameter or zero + in_place_of_zero
    if plane.total is not None:
        point[plane.total] = WHOLE * g[plane.total] - shift
    return tuple(point)


def _model_at(
    point: Sequence[Comparable], unit: Fraction | int
) -> tuple[FamilyId, State, RateTuple[Value]] | None:
    """Return the family, the vacuum and the rates at a point; None if it is on no family."""
    if min(point) < 0 or not (match := first_match(point)):
        return None
    return *match, RateTuple(*[quotient(rate, WHOLE, unit) for rate in point])


_remembered_model_at = lru_cache(maxsize=1024)(_model_at)
