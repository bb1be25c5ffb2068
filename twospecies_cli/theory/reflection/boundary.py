"""What the reflection equation says of the two ends of a chain whose bulk is integrable."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ...exact.kinds import Value
from ...exact.values import comparable
from ..ends import SIDES, Ends, Side, all_rates
from ..rates import RateTuple
from ..results import Boundary, End, NearEnd
from ..rounding import beyond_rounding, distance
from .classes import class_of, nearby_ends, shape_for
from .decision import decide_ends
from .rmatrix import Shape


def examine_boundary(bulk: RateTuple[Value], ends: Ends[Value]) -> Boundary:
    """With free symbols, for their general values."""
    shape = shape_for(bulk)
    decision = decide_ends(all_rates(bulk, ends), shape)
    found = []
    for side, rates, witness, s in zip(
        SIDES, ends, decision.witnesses, decision.own_s, strict=True
    ):
        if witness:
            near = _passing_nearby(bulk, rates, shape, side, Fraction(0))
            found.append(End(rates, False, witness=witness, near_miss=next(near, None)))
        else:
            found.append(End(rates, True, class_of(bulk, rates, shape, side), s=s))
    left, right = found
    return Boundary(left, right, "integrable", decision.s is not None, decision.s, shape.ranking)


def _passing_nearby(
    bulk: RateTuple[Value], end: RateTuple[Value], shape: Shape, side: Side, tolerance: Fraction
) -> Iterator[NearEnd]:
    """Ends that pass, within the tolerance. Without one, those that rounding could have missed."""
    for number, point in nearby_ends(bulk, end, shape, side):
        if not tolerance and beyond_rounding(end, point):
            continue
        apart = distance([*bulk, *end], [*bulk, *point])
        (exact_apart, most), _ = comparable([apart, tolerance])
        if tolerance and exact_apart > most:
            continue
        if not any(decide_ends(_alone(bulk, point, side), shape).witnesses):
            yield NearEnd(number, apart, point)


def _alone(bulk: RateTuple[Value], end: RateTuple[Value], side: Side) -> tuple[Value, ...]:
    wall = RateTuple[Value](*[Fraction(0)] * len(end))
    return all_rates(bulk, Ends(end, wall) if side == "left" else Ends(wall, end))


def snap_ends(bulk: RateTuple[Value], ends: Ends[Value], tolerance: Fraction) -> Ends[Value]:
    """For `--tolerance`: each end that fails, moved into the closest class if one is in reach."""
    shape = shape_for(bulk)
    witnesses = decide_ends(all_rates(bulk, ends), shape).witnesses
    moved = []
    for side, rates, witness in zip(SIDES, ends, witnesses, strict=True):
        near = list(_passing_nearby(bulk, rates, shape, side, tolerance)) if witness else []
        distances, _ = comparable([x.distance for x in near])
        moved.append(near[distances.index(min(distances))].rates if near else rates)
    return Ends(*moved)
