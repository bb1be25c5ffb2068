"""What `tsp show` says about each object: a page for people, and a record for programs."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...exact.values import exact_text
from ...theory.derivation.algebra import Relation, derive_algebra
from ...theory.derivation.bethe import derive_bethe
from ...theory.derivation.renamed_model import NoSuchObject, RenamedModel
from ...theory.derivation.residuals import derive_ybe
from ...theory.derivation.smatrix import BASIS, derive_smatrix
from ...theory.hamiltonian import BASIS as PAIR_BASIS
from ...theory.hamiltonian import local_generator
from ...theory.rates import NAMES, STATES, renaming
from .. import phrases
from ..formulas import as_source, as_text
from ..pages import Element, Formula, Heading, Matrix, Written
from ..records import Json
from .bethe_equations import bethe_page, bethe_record

_Content = tuple[RenamedModel, list[Element], Json]
_MOMENTA = "Momenta are written as x = exp(-ip)."


def _rows(matrix: sp.Matrix) -> list[list[str]]:
    return [list(map(as_source, row)) for row in matrix.tolist()]


def _gauge(alpha: Expr, beta: Expr) -> tuple[str, Json]:
    words = f"{_MOMENTA} The scales are α = {as_text(alpha)} and β = {as_text(beta)}."
    return words, {"alpha": as_source(alpha), "beta": as_source(beta)}


def _hamiltonian(renamed: RenamedModel) -> _Content:
    entries = local_generator(renamed.rates)
    h = sp.Matrix([[entries.get((row, column), 0) for column in PAIR_BASIS] for row in PAIR_BASIS])
    elements: list[Element] = [
        Heading("Local generator"),
        "H is the sum of h over neighbouring sites, and dP/dt = -H P. A column is the state "
        f"before a move and a row the state after it, in the order {', '.join(PAIR_BASIS)}.",
        Matrix(Written("h", "h"), PAIR_BASIS, h),
    ]
    return renamed, elements, {"basis": PAIR_BASIS, "matrix": _rows(h)}


def _algebra(renamed: RenamedModel) -> _Content:
    algebra = derive_algebra(renamed)

    def formulas(relations: dict[str, Relation]) -> list[Formula]:
        return [Formula(*sides, tag) for tag, sides in relations.items()]

    def records(relations: dict[str, Relation]) -> list[Json]:
        return [
            {"states": tag, "left": as_source(left), "right": as_source(right)}
            for tag, (left, right) in relations.items()
        ]

    elements: list[Element] = [
        Heading("The nine quadratic relations"),
        "The matrices E, D_A and D_B stand for 0, A and B, and the X are auxiliary. A leading d, "
        "or a dot, marks a time derivative.",
        *formulas(algebra.quadratic),
        Heading("The auxiliary matrices"),
        "Choose E constant and invertible, and X_0 = 0. Then:",
        *formulas(algebra.auxiliary),
        Heading("The six relations that remain"),
        *formulas(algebra.reduced),
        Heading("Dispersions"),
        f"{_MOMENTA} A Fourier mode decays as exp(-εt); the paper prints ε with the other sign.",
        *(
            Formula(Written(f"ε_{z}", rf"\epsilon^{z}"), value)
            for z, value in algebra.dispersions.items()
        ),
        Heading("The functions a, b, c and d"),
        "They are what the relations AA, BB, AB and BA become in Fourier modes.",
        *(Formula(Written(f"{f}12", f"{f}_{{12}}"), v) for f, v in algebra.functions.items()),
    ]
    record: Json = {
        "quadratic": records(algebra.quadratic),
        "auxiliary": records(algebra.auxiliary),
        "reduced": records(algebra.reduced),
        "dispersions": {z: as_source(value) for z, value in algebra.dispersions.items()},
        "functions": {f: as_source(value) for f, value in algebra.functions.items()},
    }
    return renamed, elements, record


def _smatrix(renamed: RenamedModel) -> _Content:
    found = derive_smatrix(renamed)
    words, record = _gauge(found.alpha, found.beta)
    elements: list[Element] = [
        f"Case {renamed.case}. {words} Rows and columns are {', '.join(BASIS)}; entries that are "
        "not shown are zero.",
        Heading("Σ, with D(x1) ⊗ D(x2) = Σ D(x2) ⊗ D(x1)"),
        Matrix(Written("Σ", r"\Sigma"), BASIS, found.sigma),
        Heading("S = Σ P, with P the permutation"),
        Matrix(Written("S", "S"), BASIS, found.s),
        Heading("Unitarity"),
        f"Σ(x1, x2) Σ(x2, x1) = 1 {'holds' if found.unitary else 'fails'}, by expansion.",
        Heading("Anisotropy"),
        "There is none: Δ needs five nonzero weights, or six for which it is constant."
        if found.anisotropy is None
        else Formula(Written("Δ", r"\Delta"), found.anisotropy),
        Heading("Difference form"),
    ]
    if form := found.difference_form:
        elements.append(f"The form is {form.kind}. With a parameter λ for each momentum,")
        elements.append(Formula(Written("x", "x"), form.momentum))
        if form.exp_eta is not None:
            elements.append(Formula(sp.exp(renamed.symbol("eta")), form.exp_eta))
        elements.append("S depends only on the difference, λ1 - λ2, which is called λ again:")
        elements.append(Matrix(Written("S", "S"), BASIS, form.s))
    else:
        elements.append("There is none: it needs family (a), (b) or (c) with g and h both nonzero.")
    record |= {
        "case": renamed.case,
        "basis": BASIS,
        "sigma": _rows(found.sigma),
        "s": _rows(found.s),
        "unitary": found.unitary,
        "anisotropy": None if found.anisotropy is None else as_source(found.anisotropy),
        "difference_form": form
        and {
            "kind": form.kind,
            "x": as_source(form.momentum),
            "exp_eta": None if form.exp_eta is None else as_source(form.exp_eta),
            "s": _rows(form.s),
        },
    }
    return renamed, elements, record


def _ybe(renamed: RenamedModel) -> _Content:
    found = derive_ybe(renamed)
    words, record = _gauge(found.alpha, found.beta)
    failing = {
        name: [entry for entry in entries if entry.residual != 0]
        for name, entries in found.blocks.items()
    }
    elements: list[Element] = [
        f"The Yang-Baxter equation {'fails' if any(failing.values()) else 'holds'}. {words} "
        "The indices 12, 13 and 23 name the two momenta of a weight.",
    ]
    for name, entries in found.blocks.items():
        state = f"{len(failing[name])} of its 9 equations fail" if failing[name] else "holds"
        z, other = "AB" if name == "AAB" else "BA"
        elements += [
            Heading(f"Block {name}: {state}"),
            f"s is the {z}{z} entry of Σ, and p, q; r, t are its rows on {z}{other}, {other}{z}:",
            *(Formula(renamed.symbol(f"{w}12"), v) for w, v in found.weights[name].items()),
            "The equations, by row and column:",
            *(Formula(e.left, e.right, f"{e.row}, {e.column}") for e in entries),
        ]
        if failing[name]:
            elements.append("The residual R, the left side less the right, of each that fails:")
        elements += [
            Formula(Written("R", "R"), e.residual, f"{e.row}, {e.column}") for e in failing[name]
        ]
    record["ybe"] = "fails" if any(failing.values()) else "holds"
    record["blocks"] = [
        {
            "block": name,
            "holds": not failing[name],
            "weights": {w: as_source(value) for w, value in found.weights[name].items()},
            "equations": [
                {"row": entry.row, "column": entry.column}
                | {key: as_source(getattr(entry, key)) for key in ("left", "right", "residual")}
                for entry in entries
            ],
        }
        for name, entries in found.blocks.items()
    ]
    return renamed, elements, record


def _bethe(renamed: RenamedModel) -> _Content:
    found = derive_bethe(renamed)
    words, record = _gauge(found.alpha, found.beta)
    return found.renamed, [words, *bethe_page(found)], record | bethe_record(found)


class Subject(NamedTuple):
    """One object of `tsp show`."""

    title: str
    derive: Callable[[RenamedModel], _Content]
    keys: str = ""
    """The JSON keys that are null if the object does not exist."""


SUBJECTS = {
    "hamiltonian": Subject("Hamiltonian", _hamiltonian),
    "algebra": Subject("Dynamical matrix product algebra", _algebra),
    "smatrix": Subject(
        "S-matrix", _smatrix, "alpha beta case basis sigma s unitary anisotropy difference_form"
    ),
    "ybe": Subject("Yang-Baxter equation", _ybe, "alpha beta ybe blocks"),
    "bethe": Subject("Bethe equations", _bethe, "alpha beta form functions mixed alone"),
}


def describe(name: str, renamed: RenamedModel) -> tuple[list[Element], Json]:
    """The page and the record for one object, or for the reason that it does not exist."""
    subject, reason = SUBJECTS[name], None
    try:
        renamed, elements, record = subject.derive(renamed)
    except NoSuchObject as problem:
        reason = str(problem)
        elements, record = [f"None: {reason}."], dict.fromkeys(subject.keys.split())
    rates = ", ".join(f"{n} = {exact_text(r)}" for n, r in zip(NAMES, renamed.rates, strict=True))
    lead = "Rates" if renamed.names == STATES else f"{phrases.relabelled(renamed.names)} New rates"
    return [f"{lead}: {rates}.", *elements], {
        "object": name,
        "exists": reason is None,
        "reason": reason,
        "vacuum": renamed.names[0],
        "renaming": renaming(renamed.names),
        "relabelled_rates": dict(zip(NAMES, map(as_source, renamed.rates), strict=True)),
        **record,
    }
