"""The table of families, for `tsp families`."""

from __future__ import annotations

from fractions import Fraction

from ...theory.families import FAMILIES
from ...theory.rates import NAMES, RateTuple
from ...theory.reflection.classes import CLASSES
from ..records import SCHEMA, Json, rates_record
from ..terminal import Terminal
from . import wording


def family_records() -> list[Json]:
    """One object a family."""
    return [
        {
            "schema": SCHEMA,
            "id": family.id,
            "title": family.title,
            "description": family.description,
            "definitions": family.definitions(),
            "end_classes": [
                {"class": number, "definition": kind.definition}
                for number, kind in CLASSES.items()
                if family.id in ("a", "b", "c")
            ],
            "in_paper": family.in_paper,
            "example": rates_record(RateTuple._make(map(Fraction, family.example))),
        }
        for family in FAMILIES.values()
    ]


def show_families(out: Terminal) -> None:
    """Write each family's definition and an example."""
    for family in FAMILIES.values():
        origin = "" if family.in_paper else f" ({wording.origin(family)})"
        out.show(out.text((family.id, "bold green"), f": {family.description}{origin}"))
        first, *others = family.definitions()
        lines = [first, *(f"or {other}" for other in others)]
        if family.positive:
            lines.append("with the other three rates positive")
        example = out.text((f"example: {' '.join(map(str, family.example))}", "dim"))
        out.show(*map(out.text, lines), example, "", indent=2)
    out.show(
        out.text(
            f"Examples list {' '.join(NAMES)}; g_XY is the rate of XY → YX. "
            "One of g and h may be zero. A and B must each hop past 0."
        )
    )
    out.show(
        "", out.text(("Ends", "bold green"), ": the classes that keep (a), (b) or (c) integrable")
    )
    classes = (f"class {number}: {kind.definition}" for number, kind in CLASSES.items())
    out.show(*map(out.text, classes), "", indent=2)
    out.show(
        out.text(
            "T > M > B is the ranking, a and c are free, and d is g - h at the left end and h - g "
            "at the right (Crampé, Mallick, Ragoucy and Vanicat, arXiv:1412.5939). The other "
            "families, g = h and one-way hopping have further ends; tsp classify decides them."
        )
    )
