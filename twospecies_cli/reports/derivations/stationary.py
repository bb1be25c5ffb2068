"""The page for the exact stationary states on a ring."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

import sympy as sp
from sympy import Expr

from ...exact.symbolic.forms import ratio_of
from ...exact.symbolic.signs import known_sign
from ...exact.values import exact_text, free_symbols
from ...theory.classification import stationary_kinds
from ...theory.derivation.renamed_model import NoSuchObject, RenamedModel
from ...theory.derivation.stationary import Representation, representation
from ...theory.rates import PAIRS
from ...theory.stationary.kinds import ExactState
from .. import phrases
from ..pages.elements import Advice, Element, Formula, Heading, Prose, math
from ..pages.formulas import Expression, as_source
from ..records import Json, stationary_record
from .notation import Content, letter, letters


def stationary_content(renamed: RenamedModel) -> Content:
    """A section for each kind that holds."""
    if renamed.ends:
        raise NoSuchObject("these stationary states are for a ring, and this is an open chain")
    if renamed.degeneracy:
        raise NoSuchObject(f"the model is degenerate ({renamed.degeneracy})")
    is_general = bool(free_symbols(renamed.given.bulk))
    if not (states := stationary_kinds(renamed.model.bulk)):
        where = " for all general values" if is_general else ""
        raise NoSuchObject(f"none of the known kinds holds{where} ({phrases.ALL_KINDS})")
    page: list[Element] = [Prose("This is for general values of the symbols.")] * is_general
    records = []
    for state in states:
        name = phrases.KIND_NAMES[state.kind]
        page.append(Heading("@", name[0].upper() + name[1:]))
        found: Json = dict.fromkeys(("x", "relations", "index", "matrices", "hops", "weight"))
        if algebra := representation(state, renamed.rates, renamed.symbol("n", nonnegative=True)):
            page += [*_algebra(renamed, algebra, found), *_matrices(renamed, state, algebra, found)]
        elif state.densities:
            page += _detailed_balance(renamed, state, found)
        else:
            page += _single_file(renamed, state, found)
        records.append(stationary_record(state) | found)
    page.append(Advice("tsp steady uses this on rings that are too large for H."))
    return renamed, page, {"kinds": records}


def _rates(renamed: RenamedModel) -> dict[str, Expr]:
    return dict(zip(PAIRS, renamed.rates, strict=True))


def _algebra(renamed: RenamedModel, algebra: Representation, record: Json) -> Iterator[Element]:
    g, x = _rates(renamed), algebra.x
    d = {state: renamed.symbol(f"D_{state}", commutative=False) for state in x}
    relations = {}
    for a, b in combinations(x, 2):
        left = g[a + b] * d[a] * d[b] - g[b + a] * d[b] * d[a]
        relations[a + b] = left, x[b] * d[a] - x[a] * d[b]
    d_x, d_y, x_x, x_y = letters(renamed, "D_X D_Y x_X x_Y")
    yield Prose(
        r"The weight of a word is the trace of the product of its $@$, where "
        r"$g_{XY}\,@\,@ - g_{YX}\,@\,@ = @\,@ - @\,@$. With $@ = @$, $@ = @$ and $@ = @$:",
        *(d_x, d_x, d_y, d_y, d_x, x_y, d_x, x_x, d_y),
        *(part for z in "AB0" for part in (letter(renamed, f"x_{z}"), Expression(x[z]))),
    )
    for pair, (left, right) in relations.items():
        yield Formula(Expression(left), Expression(right), pair)
    record["x"] = {z: as_source(value) for z, value in x.items()}
    record["relations"] = [
        {"states": pair, "left": as_source(left), "right": as_source(right)}
        for pair, (left, right) in relations.items()
    ]


def _matrices(
    renamed: RenamedModel, state: ExactState, algebra: Representation, record: Json
) -> Iterator[Element]:
    if not algebra.matrices:
        yield Prose(
            "Each $@$ is the number 1, so all words that can be reached are equally likely.",
            letter(renamed, "D_X"),
        )
        record["weight"] = "1"
        return
    n, (top, middle, bottom) = letter(renamed, "n"), tuple(state.ranking)
    entries = [entry for bands in algebra.matrices.values() for entry in bands]
    has_zero_base = any(x.base == 0 for entry in entries for x in entry.atoms(sp.Pow))
    yield Prose(
        r"These matrices act on the states $@ = 0, 1, 2, \dots$; their other entries are zero@. "
        "The trace is finite if some site holds @.",
        *(n, ", and a power 0 of zero is 1" if has_zero_base else "", middle),
    )
    if state.kind == "second-class" and known_sign(algebra.x[bottom]) is None:
        words = "That needs $@ > 0$. For the other sign, @ and @ exchange their roles."
        yield Prose(words, Expression(algebra.x[bottom]), top, bottom)
    places = ("@", "@"), ("@", "@ + 1"), ("@ + 1", "@")
    for z, bands in algebra.matrices.items():
        for (row, column), entry in zip(places, bands, strict=True):
            if entry != 0:
                template = r"\langle{}" + row + "|@|" + column + r"\rangle"
                yield Formula(math(template, n, letter(renamed, f"D_{z}"), n), Expression(entry))
    record["index"] = as_source(renamed.symbol("n"))
    record["matrices"] = {
        z: dict(zip(bands._fields, map(as_source, bands), strict=True))
        for z, bands in algebra.matrices.items()
    }


def _detailed_balance(renamed: RenamedModel, state: ExactState, record: Json) -> Iterator[Element]:
    assert state.densities
    g, weight = _rates(renamed), sp.S.One
    for pair in ("A0", "0B", "BA"):
        weight *= ratio_of(g[pair[::-1]], g[pair]) ** renamed.symbol(f"n_{pair}")
    yield Prose(
        "It holds where A, B and 0 have the densities @, and then no current flows. Let $@$ count "
        "the pairs of sites with X to the left of Y, at any distance. At these densities it makes "
        "no difference where the ring is cut. The weight of a word is:",
        phrases.listed([exact_text(state.densities[z]) for z in "AB0"]),
        letter(renamed, "n_XY"),
    )
    yield Formula(letter(renamed, "W"), Expression(weight))
    record["weight"] = as_source(weight)


def _single_file(renamed: RenamedModel, state: ExactState, record: Json) -> Iterator[Element]:
    g, (top, middle, bottom) = _rates(renamed), tuple(state.ranking)
    hops = {z: (g[z + middle], g[middle + z]) for z in (top, bottom)}
    i, p, q, z, n = letters(renamed, "i p q z n")
    p_i, q_i, z_i, n_i = (math("{@}_{@}", x, i) for x in (p, q, z, n))
    yield Prose(
        "@ and @ never pass each other, and each of their orders round the ring has a stationary "
        "state of its own. Number them from left to right. Number $@$ hops through @ at the rate "
        "$@$ to the right and $@$ to the left:",
        *(top, bottom, i, middle, p_i, q_i),
    )
    for name, pair in hops.items():
        yield from (Formula(x, Expression(y), name) for x, y in zip((p_i, q_i), pair, strict=True))
    yield Prose(
        r"Solve $@\,@ - @\,@ = 1$ round the ring, or the same with 0 in place of 1 if "
        r"$\prod @ = \prod @$. With $@$ sites in the gap to the right of number $@$, the weight "
        "of a word is:",
        *(p_i, z_i, q_i, math("{@}_{(@ - 1)}", z, i), p_i, q_i, n_i, i),
    )
    yield Formula(letter(renamed, "W"), math(r"\prod {@}^{@}", z_i, n_i))
    record["hops"] = {
        name: {"right": as_source(right), "left": as_source(left)}
        for name, (right, left) in hops.items()
    }
