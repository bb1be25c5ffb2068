"""The textbook open ASEP: that it is integrable, and which chains are told so."""

from itertools import permutations

import pytest
import sympy as sp
from sympy.polys.matrices import DomainMatrix

from twospecies_cli import Rates, classify

from ..support import tsp, tsp_json
from .plain import PAIRS, document, moves

u, v, w = sp.symbols("u v w")


def relabelled(names, bulk, left, right):
    """The same chain with the states 0, A and B called `names`."""
    new = str.maketrans("0AB", names)
    g = {pair.translate(new): rate for pair, rate in zip(PAIRS, bulk.split(), strict=True)}
    return " ".join(map(g.get, PAIRS)), *(
        " ".join(word[:2].translate(new) + word[2:] for word in end.split())
        for end in (left, right)
    )


def shown(model):
    """Ř(u, v), both K(u) and the reflection, as `tsp show` prints them."""
    r, k = (tsp_json("show", what, stdin=document(*model)) for what in ("rmatrix", "kmatrix"))
    assert r["basis"] == [x + y for x in k["basis"] for y in k["basis"]]
    matrices = (sp.Matrix(sp.sympify(rows)) for rows in (r["matrix"], k["left"], k["right"]))
    return k["basis"], *matrices, sp.sympify(k["reflection"])


def test_it_is_integrable_at_all_rates():
    """By expansion. Every denominator is 1 at u = v = 0, so no values of the rates are special."""
    _, r, left, right, reflection = shown(("p q 0 0 0 0", "0A=a A0=c", "A0=b 0A=d"))
    for entry in (*r, *left, *right, reflection):
        assert sp.denom(sp.cancel(entry)).subs({u: 0, v: 0}) in (1, -1)
    field = sp.QQ.frac_field(u, v, w, *sp.symbols("p q a b c d"))

    def at(matrix, *point, before=1, after=1):
        """1 ⊗ matrix ⊗ 1 at this point, as a matrix of polynomials and its denominator."""
        matrix = matrix.xreplace(dict(zip((u, v), point, strict=False)))
        matrix = sp.kronecker_product(sp.eye(before), matrix, sp.eye(after))
        below, above = DomainMatrix.from_Matrix(matrix).convert_to(field).clear_denoms(True)
        return above, below.element

    def assert_equal(first, second):
        def product(factors, other):
            total = factors[0][0] * sp.prod(below for _, below in other)
            for matrix, _ in factors[1:]:
                total = total * matrix
            return total

        assert (product(first, second) - product(second, first)).is_zero_matrix

    assert_equal(
        [at(r, v, w, after=2), at(r, u, w, before=2), at(r, u, v, after=2)],
        [at(r, u, v, before=2), at(r, u, w, after=2), at(r, v, w, before=2)],
    )
    ub, vb = reflection, reflection.subs(u, v)
    ku, kv = (at(left, x, after=2) for x in (u, v))
    assert_equal([at(r, vb, ub), kv, at(r, ub, v), ku], [ku, at(r, vb, u), kv, at(r, u, v)])
    ku, kv = (at(right, x, before=2) for x in (u, v))
    assert_equal([at(r, vb, ub), ku, at(r, u, vb), kv], [kv, at(r, v, ub), ku, at(r, u, v)])


@pytest.mark.parametrize(
    ("names", "bulk", "left", "right"),
    [
        ("0AB", "p q 0 0 0 0", "0A=a A0=c", "A0=b 0A=d"),
        ("0BA", "3/2 1/5 0 0 0 0", "0A=1/3 A0=2", "A0=5 0A=1/7"),
        ("A0B", "1/2 3 0 0 0 0", "0A=1/3", "0A=2"),
        ("AB0", "2/3 0 0 0 0 0", "0A=2/3", "A0=1/3"),
        ("B0A", "0 2 0 0 0 0", "0A=1 A0=1", ""),
        ("BA0", "3 3 0 0 0 0", "", "A0=1/2 0A=4"),
    ],
)
def test_the_matrices_belong_to_this_chain(names, bulk, left, right):
    model = relabelled(names, bulk, left, right)
    states, r, k_left, k_right, _ = shown(model)
    assert states == sorted(names[:2])
    g = dict(zip(PAIRS, sp.sympify(model[0].split()), strict=True))
    forth, back = g["".join(states)], g["".join(states[::-1])]
    hops = sp.diag(0, sp.Matrix([[-forth, back], [forth, -back]]), 0)
    assert (r.diff(u).subs({u: 0, v: 0}) - hops).expand().is_zero_matrix
    for k, end, sign in ((k_left, model[1], -1), (k_right, model[2], 1)):
        forth, back = (sp.sympify(moves(end).get("->".join(x), 0)) for x in (states, states[::-1]))
        generator = sp.Matrix([[-forth, back], [forth, -back]])
        assert k.subs(u, 0) == sp.eye(2)
        assert (k.diff(u).subs(u, 0) - 2 * sign * generator).expand().is_zero_matrix


@pytest.mark.parametrize("names", list(map("".join, permutations("0AB"))))
@pytest.mark.parametrize(
    ("bulk", "left", "right", "is_asep"),
    [
        ("3 1 0 0 0 0", "0A=1 A0=2", "A0=1/3", True),
        ("0 1 0 0 0 0", "", "", True),
        ("3 1 0 0 0 0", "0A=1", "A0=1 0B=1", False),
        ("3 1 0 0 0 0", "AB=1", "A0=1", False),
        ("0 0 0 0 0 0", "0A=1", "A0=1", False),
        ("1 0 0 1 0 0", "0A=1", "A0=1", False),
    ],
)
def test_only_it_is_named(names, bulk, left, right, is_asep):
    bulk, left, right = relabelled(names, bulk, left, right)
    found = classify(Rates(*bulk.split()), left=moves(left), right=moves(right))
    assert (found.verdict, set(found.open_asep or "")) == ("degenerate", set(names[:2] * is_asep))


@pytest.mark.parametrize("what", ["rmatrix", "kmatrix"])
def test_no_matrices_if_the_third_state_may_enter(what):
    assert not tsp_json("show", what, stdin=document("3 1 0 0 0 0", "0A=1 0B=x", ""))["exists"]


def test_the_report_names_it():
    for form in ("text", "concise"):
        named, other = (
            tsp("classify", "--format", form, stdin=document("0 0 p q 0 0", left, "B0=1"))
            for left in ("0B=1", "0B=1 0A=1")
        )
        assert named.exit_code == other.exit_code == 1
        assert "open ASEP of B and 0" in named.stdout and "ASEP" not in other.stdout
