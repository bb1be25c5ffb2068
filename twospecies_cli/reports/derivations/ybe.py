"""The page for the Yang-Baxter equation."""

from __future__ import annotations

from typing import NamedTuple

from sympy import Expr

from ...theory.derivation.renamed_model import RenamedModel
from ...theory.derivation.residuals import MOMENTUM_PAIRS, WEIGHT_NAMES, BlockEquations, derive_ybe
from ...theory.ybe import Block
from ..pages.elements import Advice, Element, Entries, Formula, Heading, Prose, math
from ..pages.formulas import Expression, as_source
from ..records import Json
from .notation import Content, letter, letters, momenta, scales

_SPARE_LETTERS = "kmnuvwyzfoKMNUVWYZFOCGJQ"


class _Weights(NamedTuple):
    """The page's letters for the five weights. None is a letter of the user's, or the momentum."""

    names: dict[str, str]
    substitution: dict[Expr, Expr]


def _weight_letters(renamed: RenamedModel) -> _Weights:
    taken = {name[0] for name in renamed.taken} | {"p"}
    spare = (x for x in _SPARE_LETTERS if x not in taken)
    names = {w: next(spare, w) if w in taken else w for w in WEIGHT_NAMES}
    substitution = {
        renamed.symbol(old + pair): renamed.symbol(new + pair)
        for old, new in names.items()
        for pair in MOMENTUM_PAIRS
    }
    return _Weights(names, substitution)


def _obstruction(name: Block, block: BlockEquations) -> list[Element]:
    common, conditions = block.obstruction()
    page: list[Element] = []
    if common is not None:
        words = "In block @ every residual has the factor $@$, so it holds where that is zero."
        page.append(Prose(words, name, Expression(common)))
    if conditions:
        lead = "Elsewhere it" if common is not None else f"Block {name}"
        page.append(Prose("@ can hold only where all of these are true:", lead))
        page += [Formula(Expression(condition), math("0")) for condition in conditions]
    return page


def _block_page(
    renamed: RenamedModel, name: Block, block: BlockEquations, with_residuals: bool
) -> list[Element]:
    weights = _weight_letters(renamed)
    named = {w: letter(renamed, f"{new}12") for w, new in weights.names.items()}
    z, other = "AB" if name == "AAB" else "BA"
    failing = [entry for entry in block.entries if not entry.holds]
    page: list[Element] = [
        Heading(
            "Block @: @", name, f"{len(failing)} of its 9 equations fail" if failing else "holds"
        ),
        Prose(
            f"$@$ is the {z}{z} entry of $@$. Its rows on {z}{other} and {other}{z} are $(@, @)$ "
            "and $(@, @)$:",
            named["s"],
            letter(renamed, "Sigma"),
            *(named[w] for w in "pqrt"),
        ),
        Entries([Formula(named[w], Expression(value)) for w, value in block.weights.items()]),
        Prose("The equations, by row and column:"),
    ]
    for entry in block.entries:
        left, right = (side.xreplace(weights.substitution) for side in (entry.left, entry.right))
        label = f"{entry.row}, {entry.column}" + ("" if entry.holds else " (fails)")
        page.append(Formula(Expression(left), Expression(right), label))
    if failing and with_residuals:
        (r,) = letters(renamed, "R")
        page.append(Prose("The residual $@$, the left side less the right, of each that fails:", r))
        page += [Formula(r, Expression(x.residual), f"{x.row}, {x.column}") for x in failing]
    return page


def _block_record(name: Block, block: BlockEquations) -> Json:
    return {
        "block": name,
        "holds": block.holds,
        "weights": {w: as_source(value) for w, value in block.weights.items()},
        "equations": [
            {
                "row": entry.row,
                "column": entry.column,
                "left": as_source(entry.left),
                "right": as_source(entry.right),
                "residual": as_source(entry.residual),
            }
            for entry in block.entries
        ],
    }


def ybe_content(renamed: RenamedModel, with_residuals: bool) -> Content:
    """What obstructs the equation comes first. Without the residuals the record is incomplete."""
    found = derive_ybe(renamed)
    gauge, record = scales(renamed, found.alpha, found.beta)
    holds = all(block.holds for block in found.blocks.values())
    record["ybe"] = "holds" if holds else "fails"
    page: list[Element] = [
        Prose("The Yang-Baxter equation, Eq. (94) of the paper, @.", "holds" if holds else "fails")
    ]
    if not holds and renamed.taken:
        page.append(Heading("What obstructs it"))
        for name, block in found.blocks.items():
            page += _obstruction(name, block)
        page.append(Advice("tsp classify solves for the values at which the model is integrable."))
    if not holds and not with_residuals:
        page.append(Advice("Add @ for the full residuals.", "--residuals"))
    page += [
        Heading("Notation"),
        momenta(renamed, "x1"),
        gauge,
        Prose("The indices 12, 13 and 23 name the two momenta of a weight."),
    ]
    for name, block in found.blocks.items():
        page += _block_page(renamed, name, block, with_residuals)
    if with_residuals:
        record["blocks"] = [_block_record(name, block) for name, block in found.blocks.items()]
    return renamed, page, record
