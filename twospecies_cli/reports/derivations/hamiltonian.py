"""The page of `tsp show hamiltonian`."""

from __future__ import annotations

import sympy as sp

from ...exact.symbolic.forms import sympy_value
from ...theory.derivation.renamed_model import RenamedModel
from ...theory.ends import SIDES, end_generator
from ...theory.hamiltonian import BASIS, local_generator
from ...theory.rates import STATES
from ..pages.elements import Element, Heading, Prose
from ..pages.formulas import matrix_of
from ..records import Json
from .notation import Content, letter, matrix_record, notation, spare_symbols


def hamiltonian_content(renamed: RenamedModel) -> Content:
    """Return the two-site generator h and, on an open chain, the term of H at each end."""
    entries = local_generator(renamed.rates)
    h = sp.Matrix([[entries.get((row, column), 0) for column in BASIS] for row in BASIS])
    spare = spare_symbols(renamed)
    page: list[Element] = [
        Heading("Local generator"),
        Prose(
            "$@H$ is the sum of $@h$ over neighbouring sites, and $d@P/d@t = -@H @P$; see section "
            "2 of the paper. A column is the state before a move and a row the state after it, in "
            "the order @basis.",
            **notation(renamed, "H h P t"),
            basis=", ".join(BASIS),
        ),
        matrix_of(letter(renamed, "h"), BASIS, h, spare),
    ]
    end_records = {}
    for side, rates in zip(SIDES, renamed.ends or (), strict=False):
        # Since dP/dt = -H P, the term of H is minus the generator of the moves at this end.
        moves = end_generator(list(map(sympy_value, rates)))
        term = sp.Matrix([[-moves.get((row, column), 0) for column in STATES] for row in STATES])
        end_records[side] = matrix_record(term)
        page += [
            Heading("The @side end", side=side),
            Prose(
                "$@H$ also holds this matrix on the @which site, for the states 0, A, B.",
                H=letter(renamed, "H"),
                which="first" if side == "left" else "last",
            ),
            matrix_of(letter(renamed, f"h_{side}"), list(STATES), term, spare),
        ]
    record: Json = {"basis": BASIS, "matrix": matrix_record(h), "end_matrices": end_records or None}
    return renamed, page, record
