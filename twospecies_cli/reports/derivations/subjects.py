"""The objects of `tsp show`, and what their pages and records have in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from ...theory.derivation.renamed_model import NoSuchObject, RenamedModel
from ...theory.rates import NAMES, STATES, renaming
from .. import phrases
from ..pages.elements import Advice, Element, Prose
from ..pages.formulas import as_source
from ..pages.values import ends_prose, rates_prose
from ..records import Json
from .algebra import algebra_content, hamiltonian_content
from .bethe_equations import bethe_content
from .notation import Content
from .r_and_k import kmatrix_content, rmatrix_content
from .smatrix import smatrix_content
from .stationary import stationary_content
from .ybe import ybe_content


class Subject(NamedTuple):
    """One object of `tsp show`."""

    title: str
    derive: Callable[[RenamedModel], Content]
    keys: str = ""
    """The JSON keys that are null if the object does not exist."""


def subject_named(name: str, with_residuals: bool) -> Subject:
    """The object with this name on the command line."""
    return {
        "hamiltonian": Subject("Hamiltonian", hamiltonian_content),
        "algebra": Subject("Dynamical matrix product algebra", algebra_content),
        "smatrix": Subject(
            "S-matrix",
            smatrix_content,
            "alpha beta case basis sigma s unitary anisotropy difference_form",
        ),
        "ybe": Subject(
            "Yang-Baxter equation",
            lambda renamed: ybe_content(renamed, with_residuals),
            "alpha beta ybe blocks",
        ),
        "rmatrix": Subject("R-matrix", rmatrix_content, "basis matrix weights"),
        "kmatrix": Subject("K-matrices", kmatrix_content, "basis s reflection left right"),
        "stationary": Subject("Stationary state", stationary_content, "kinds"),
        "bethe": Subject(
            "Bethe equations",
            bethe_content,
            "alpha beta geometry form functions mixed alone rapidities",
        ),
    }[name]


def describe(subject: Subject, renamed: RenamedModel) -> tuple[list[Element], Json]:
    """The page and the record for one object, or for the reason that it does not exist."""
    reason = None
    try:
        renamed, page, record = subject.derive(renamed)
    except NoSuchObject as problem:
        reason = str(problem)
        page, record = [Prose("None: @.", problem.why)], dict.fromkeys(subject.keys.split())
        if problem.vacuum:
            page.append(Advice("There is one with --vacuum @.", problem.vacuum))
    lead = "Rates" if renamed.names == STATES else f"{phrases.relabelled(renamed.names)} New rates"
    return [rates_prose(renamed.rates, lead), *ends_prose(renamed.ends), *page], {
        "exists": reason is None,
        "reason": reason,
        "vacuum": renamed.names[0],
        "renaming": renaming(renamed.names),
        "relabelled_rates": dict(zip(NAMES, map(as_source, renamed.rates), strict=True)),
        **record,
    }
