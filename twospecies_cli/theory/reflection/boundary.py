"""What the reflection equation says of the two ends of a chain whose bulk is integrable."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ...exact.kinds import Value
from ...exact.values import comparable
from ..ends import SIDES, Ends, Side
from ..model import Model
from ..rates import RateTuple
from ..results import Boundary, End, NearEnd
from ..rounding import beyond_rounding, distance
from .classes import class_of, nearby_ends, shape_for
from .decision import decide_ends
from .rmatrix import Shape


def examine_boundary(model: Model[Value]) -> Boundary:
    """With free symbols, for their general values."""
    assert model.ends
    bulk, ends, shape = model.bulk, model.ends, shape_for(model.bulk)
    decision = decide_ends(model, shape)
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


def _alone(bulk: RateTuple[Value], end: RateTuple[Value], side: Side) -> Model[Value]:
    wall = RateTuple[Value](*[Fraction(0)] * len(end))
    return Model(bulk, Ends(end, wall) if side == "left" else Ends(wall, end))


def snap_ends(model: Model[Value], tolerance: Fraction) -> Model[Value]:
    """For `--tolerance`: each end that fails, moved into the closest class if one is in reach."""
    assert model.ends
    bulk, ends, shape = model.bulk, model.ends, shape_for(model.bulk)
    witnesses = decide_ends(model, shape).witnesses
    moved = []
    for side, rates, witness in zip(SIDES, ends, witnesses, strict=True):
        near = list(_passing_nearby(bulk, rates, shape, side, tolerance)) if witness else []
        distances, _ = comparable([x.distance for x in near])
        moved.append(near[distances.index(min(distances))].rates if near else rates)
    return Model(bulk, Ends(*moved))
