"""An outcome as a JSON object. docs/commands.md describes the keys."""

from __future__ import annotations

from collections.abc import Sequence

from ...checking import Outcome
from ...exact.kinds import Value
from ...exact.values import exact_text
from ...theory.ends import SIDES, Ends, conserved_numbers
from ...theory.expectations import DEFAULT
from ...theory.nearest import Nearby
from ...theory.parameters import family_parameters
from ...theory.rates import WITH_VACUUM, RateTuple, relabel, renaming
from ...theory.results import (
    Classification,
    Condition,
    End,
    Labelling,
    NearDefect,
    Witness,
)
from ..records import Json, end_record, header, rates_record, stationary_record
from . import wording

_RENAMINGS = {vacuum: renaming(names) for vacuum, names in WITH_VACUUM.items()}


_WITHOUT_RESULT: Json = {
    "symbols": (),
    "assume": {},
    "admissible": (),
    "except_degenerate": False,
    "part": (),
    "verdict": None,
    "nonintegrable": None,
    "case": None,
    "ybe": None,
    "families": (),
    "family_parameters": {},
    "relabellings": (),
    "witness": None,
    "nearest": None,
    "near_miss": None,
    "defect_near_miss": None,
    "conditions": None,
    "defect_conditions": None,
    "conditions_outside": None,
    "unfinished": (),
    "stationary": None,
}


def record(outcome: Outcome) -> Json:
    """The same keys for every outcome."""
    result, moved, given = outcome.result, outcome.snapped, outcome.given
    rates = result.rates if result else given
    place = outcome.source, outcome.line, outcome.name
    found = header(
        *place, rates, outcome.warnings, outcome.letters, None, wording.unread_keys(outcome)
    )
    if outcome.rate_set and outcome.rate_set.ends:
        found["boundary"] = _boundary(outcome.rate_set.ends, result)
    found |= _result(result) if result else _WITHOUT_RESULT
    found["tolerance"] = (
        {**_point(moved), "given": rates_record(given)} if moved and given else None
    )
    found["expect"] = outcome.expected or (DEFAULT if outcome.rate_set else None)
    found["ok"] = outcome.ok
    found["error"] = str(outcome.error) if outcome.error else None
    return found


def _result(result: Classification) -> Json:
    as_labelled, with_a, with_b = result.labellings
    return {
        "symbols": result.symbols,
        "assume": result.assume,
        "admissible": result.admissible,
        "except_degenerate": result.may_degenerate,
        "part": result.part,
        "verdict": result.verdict,
        "nonintegrable": result.nonintegrable,
        "case": as_labelled.case,
        "ybe": as_labelled.ybe,
        "families": as_labelled.families,
        "family_parameters": _parameters(as_labelled, result.rates),
        "relabellings": [_relabelling(with_a, result.rates), _relabelling(with_b, result.rates)],
        "witness": _witness(as_labelled.witness) if as_labelled.witness else None,
        "nearest": _nearby(result.nearest),
        "near_miss": _nearby(result.near_miss),
        "defect_near_miss": _near_defect(result.defect_near_miss),
        "conditions": _conditions(result.conditions) if result.symbols else None,
        "defect_conditions": _conditions(result.defect_conditions) if result.symbols else None,
        "conditions_outside": _conditions(result.conditions_outside) if result.symbols else None,
        "unfinished": result.unfinished,
        "stationary": result.stationary and list(map(stationary_record, result.stationary)),
    }


def _boundary(given: Ends[Value], result: Classification | None) -> Json:
    """Return the key `boundary`. After an error there is no result, and only rates are known."""
    boundary = result.boundary if result else None
    ends = (boundary.left, boundary.right) if boundary else map(End, given)
    return {
        **{side: _end(end, rates) for side, end, rates in zip(SIDES, ends, given, strict=True)},
        "holds": boundary.holds if boundary else None,
        "s": _optional(boundary.s) if boundary else None,
        "bulk_verdict": boundary.bulk_verdict if boundary else None,
        "ranking": boundary.ranking if boundary else None,
        "conserved": conserved_numbers(boundary.ends if boundary else given),
        "open_asep": result.open_asep if result else None,
    }


def _end(end: End, given: RateTuple[Value]) -> Json:
    near = end.near_miss
    demands = [
        {"row": row, "column": column, "constant": exact_text(x), "slope": exact_text(y)}
        for row, column, x, y in end.witness
    ]
    return {
        "rates": end_record(end.rates),
        "holds": end.holds,
        "class": end.end_class,
        "witness": demands or None,
        "s": _optional(end.s),
        "near_miss": near
        and {
            "class": near.end_class,
            "distance": exact_text(near.distance),
            "rates": end_record(near.rates),
        },
        "given": None if end.rates is given else end_record(given),
    }


def _parameters(labelling: Labelling, rates: RateTuple[Value]) -> Json:
    if not labelling.families:
        return {}
    renamed = relabel(rates, WITH_VACUUM[labelling.vacuum])
    return {name: family_parameters(name, renamed, labelling.ratio) for name in labelling.families}


def _relabelling(labelling: Labelling, rates: RateTuple[Value]) -> Json:
    return {
        "vacuum": labelling.vacuum,
        "renaming": _RENAMINGS[labelling.vacuum],
        "case": labelling.case,
        "ybe": labelling.ybe,
        "families": labelling.families,
        "family_parameters": _parameters(labelling, rates),
    }


def _optional(value: Value | None) -> str | None:
    return None if value is None else exact_text(value)


def _witness(witness: Witness) -> Json:
    return {
        "kind": witness.kind,
        "reason": witness.reason,
        "condition": witness.condition,
        "block": witness.block,
        "entry": witness.entry,
        "momenta": witness.momenta and {f"x{i}": str(x) for i, x in enumerate(witness.momenta, 1)},
        "alpha": _optional(witness.alpha),
        "beta": _optional(witness.beta),
        "residual": _optional(witness.residual),
    }


def _point(near: Nearby) -> Json:
    return {"family": near.family, "vacuum": near.vacuum, "distance": exact_text(near.distance)}


def _nearby(near: Nearby | None) -> Json | None:
    return {**_point(near), "rates": rates_record(near.rates)} if near else None


def _near_defect(near: NearDefect | None) -> Json | None:
    if near is None:
        return None
    distance = exact_text(near.distance)
    return {"defect": near.defect, "distance": distance, "rates": rates_record(near.rates)}


def _conditions(conditions: Sequence[Condition]) -> list[Json]:
    return list(map(condition_record, conditions))


def condition_record(condition: Condition) -> Json:
    """Values of the free symbols."""
    return {
        "equations": condition.equations,
        "where": condition.where,
        "family": condition.families[0] if condition.families else None,
        "families": condition.families,
        "vacuum": condition.vacuum,
        "decimals": dict(condition.decimals),
        "defect": condition.defect,
    }
