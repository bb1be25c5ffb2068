"""The result of the reflection equation as it is reported, and ends that miss it by rounding."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ...exact.kinds import Value
from ...exact.values import comparable
from ..ends import Ends
from ..model import Model
from ..results import Boundary, End, NearEnd
from ..rounding import beyond_rounding, distance
from .classes import class_of, nearby_ends, shape_for
from .decision import decide_ends, third_order
from .third_order import ChainEnd, ThirdOrder, ends_of


def examine_boundary(model: Model[Value]) -> Boundary:
    """Test both ends of a chain whose bulk is integrable, at general values of any symbols."""
    shape = shape_for(model.bulk)
    alone, s = decide_ends(model, shape)
    left, right = map(_reported, ends_of(model, shape), alone)
    return Boundary(left, right, "integrable", s is not None, s, shape.ranking)


def _reported(end: ChainEnd[Value], found: ThirdOrder) -> End:
    """Return the result for one end: its class if it passes, and any near miss if it fails."""
    if not found.witness:
        return End(end.rates, True, class_of(end), s=found.s)
    near_miss = next(_passing_nearby(end, Fraction(0)), None)
    return End(end.rates, False, witness=found.witness, near_miss=near_miss)


def _passing_nearby(end: ChainEnd[Value], tolerance: Fraction) -> Iterator[NearEnd]:
    """Yield the ends in a class that lie within the tolerance of this one.

    With a tolerance of zero, yield those whose rates could have been rounded to this end's.
    """
    for number, point in nearby_ends(end):
        if not tolerance and beyond_rounding(end.rates, point):
            continue
        moved = end._replace(rates=point)
        apart = distance(end.all_rates, moved.all_rates)
        (exact_apart, most), _ = comparable([apart, tolerance])
        if tolerance and exact_apart > most:
            continue
        if not third_order(moved).witness:
            yield NearEnd(number, apart, point)


def snap_ends(model: Model[Value], tolerance: Fraction) -> Model[Value]:
    """Move each end that fails into the closest class, if one lies within the tolerance."""
    moved = []
    for end in ends_of(model, shape_for(model.bulk)):
        near = list(_passing_nearby(end, tolerance)) if third_order(end).witness else []
        distances, _ = comparable([x.distance for x in near])
        moved.append(near[distances.index(min(distances))].rates if near else end.rates)
    return Model(model.bulk, Ends(*moved))
