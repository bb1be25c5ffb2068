"""An outcome as a JSON object. docs/commands.md describes the keys."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..checking import Outcome
from ..errors import InputWarning
from ..theory.nearest import Nearby
from ..theory.numbers import Value, exact_text
from ..theory.parameters import family_parameters
from ..theory.rates import NAMES, WITH_VACUUM, RateTuple, relabel, renaming
from ..theory.results import Condition, Labelling, Witness

SCHEMA = 1
Json = dict[str, Any]

_RENAMINGS = {vacuum: renaming(names) for vacuum, names in WITH_VACUUM.items()}


def header(
    source: str,
    line: int,
    name: str | None,
    rates: RateTuple | None,
    warnings: Sequence[InputWarning],
) -> Json:
    """The keys that every command's object starts with."""
    return {
        "schema": SCHEMA,
        "source": source,
        "line": line,
        "name": name,
        "rates": rates and rates_record(rates),
        "warnings": [warning._asdict() for warning in warnings],
    }


def rates_record(rates: RateTuple) -> dict[str, str]:
    """The rates as exact text."""
    return dict(zip(NAMES, map(exact_text, rates), strict=True))


def record(outcome: Outcome) -> Json:
    """The same keys for every outcome."""
    result, moved = outcome.result, outcome.snapped
    first = result.labellings[0] if result else None
    rates = result.rates if result else outcome.given
    return {
        **header(outcome.source, outcome.line, outcome.name, rates, outcome.warnings),
        "symbols": result.symbols if result else (),
        "verdict": result and result.verdict,
        "case": first and first.case,
        "ybe": first and first.ybe,
        "families": first.families if first else (),
        "family_parameters": _parameters(first, result.rates) if result and first else {},
        "relabellings": [_relabelling(x, result.rates) for x in result.labellings[1:]]
        if result
        else (),
        "witness": first and first.witness and _witness(first.witness),
        "nearest": result and _nearby(result.nearest),
        "near_miss": result and _nearby(result.near_miss),
        "tolerance": {**_point(moved), "given": rates_record(outcome.given)}
        if moved and outcome.given
        else None,
        "conditions": list(map(_condition, result.conditions))
        if result and result.symbols
        else None,
        "expect": outcome.expected or None,
        "ok": outcome.ok,
        "error": outcome.error and str(outcome.error),
    }


def _parameters(labelling: Labelling, rates: RateTuple) -> Json:
    return {
        family: family_parameters(
            family, relabel(rates, WITH_VACUUM[labelling.vacuum]), labelling.ratio
        )
        for family in labelling.families
    }


def _relabelling(labelling: Labelling, rates: RateTuple) -> Json:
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


def _condition(condition: Condition) -> Json:
    return {
        "equations": condition.equations,
        "where": condition.where,
        "family": condition.families[0],
        "families": condition.families,
        "vacuum": condition.vacuum,
    }
