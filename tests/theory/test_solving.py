"""The solver and its sets of solutions, on systems that can be solved by hand."""

import sympy as sp

from twospecies_cli.theory.conditions import special_values
from twospecies_cli.theory.conditions.branches import Branch
from twospecies_cli.theory.conditions.covering import is_covered
from twospecies_cli.theory.conditions.describing import describe, joined
from twospecies_cli.theory.conditions.solving import solve
from twospecies_cli.theory.model import Model

from ..support import classified

x, y = sp.symbols("x y", real=True)
ANYWHERE = Branch(Model.from_rates([sp.S.One] * 6))


def solutions(*equations):
    return [dict(branch.solved) for branch in solve(ANYWHERE.requiring(*equations))]


def test_both_roots_of_a_quadratic_are_found():
    found = [values[y].subs(x, 1) for values in solutions(y**2 - 3 * x * y + x**2) if values[y]]
    assert sorted(map(float, found)) == sorted(float((3 + s * sp.sqrt(5)) / 2) for s in (1, -1))


def test_squaring_a_root_adds_no_solution():
    assert solutions(sp.sqrt(1 + x) - x + 1) == [{x: 3}]  # and not x = 0


def test_a_strict_inequality_does_not_cover_its_edge():
    closed, strict = ANYWHERE.where_non_negative(x), ANYWHERE.where_positive(x)
    assert is_covered(strict, [closed]) and not is_covered(closed, [strict])
    assert is_covered(closed, [strict, *solve(ANYWHERE.requiring(x))])


def test_two_sides_are_joined_with_or_without_their_edge():
    below = ANYWHERE.where_positive(1 - x)
    for above, expected in (
        (ANYWHERE.where_positive(x - 1), ("x ≠ 1",)),
        (ANYWHERE.where_non_negative(x - 1), ()),
    ):
        (condition,) = joined([describe(side, (), "0") for side in (below, above)])
        assert condition.readable_where == expected


def test_a_defect_is_found_even_if_the_sample_point_is_integrable(monkeypatch):
    def all_ones(symbols, _count):
        yield dict.fromkeys(symbols, sp.S.One)

    monkeypatch.setattr(special_values, "sample_points", all_ones)
    found = classified("p q r s s r").defect_conditions
    assert [(case.equations, case.defect) for case in found] == [(("s = p*q/r",), "B")]
