from collections import Counter
from fractions import Fraction
from itertools import product

import pytest
import sympy as sp

from twospecies_cli.theory.classification import classify
from twospecies_cli.theory.model import Model
from twospecies_cli.theory.rates import RateTuple

from ..support import classified, document, tsp, tsp_json

TABLE = [
    ("3 1 3 1 3 1", "I", "holds", "a", "integrable"),
    ("3 1 3 1 1 3", "I", "holds", "b", "integrable"),
    ("3 1 1 3 3 1", "I", "holds", "c", "integrable"),
    ("1 1 1 1 1 1", "I", "holds", "a b c", "integrable"),
    ("2 1 2 1 0 0", "I", "holds", "tracer", "integrable"),
    ("0 2 0 5 3 0", "I", "holds", "five-vertex three-rate", "integrable"),
    ("2 0 0 3 5 0", "II", "holds", "case-ii", "integrable"),
    ("0 3 2 0 0 5", "II", "holds", "case-ii", "integrable"),
    ("3 0 3 0 0 0", "I", "holds", "tracer three-rate", "integrable"),
    ("1 0 1 0 1 0", "I", "holds", "a three-rate", "integrable"),
    ("1 0 0 1 1 0", "I", "not-applicable", "c", "integrable"),
    ("7 0 3 0 5 0", "I", "holds", "three-rate", "integrable"),
    ("1 0 0 1 3 0", "I", "not-applicable", "", "integrable"),
    ("2 1 0 0 2 1", "excluded", "not-applicable", "", "integrable"),
    ("6 1 3 2 2 3", "I", "fails", "", "single-defect"),
    ("1 2 2 1 2 1", "I", "fails", "", "criterion-fails"),
    ("3 0 0 3 2 1", "I", "not-applicable", "", "criterion-fails"),
    ("1 0 0 2 0 0", "I", "not-applicable", "", "degenerate"),
    ("0 0 0 0 0 0", "excluded", "not-applicable", "", "degenerate"),
]


@pytest.mark.parametrize(("words", "case", "ybe", "families", "verdict"), TABLE)
def test_table(words, case, ybe, families, verdict):
    result = classified(words)
    assert (result.case, result.ybe, result.verdict) == (case, ybe, verdict)
    assert result.families == tuple(families.split())
    assert (result.witness is None) == (ybe == "holds")


@pytest.mark.parametrize(("g", "h"), [("4", "1"), ("2/7", "9/5"), ("1", "48"), ("sqrt(2)", "3")])
def test_parameters_of_family_c(g, h):
    (found,) = tsp_json("classify", stdin=document(f"{g} {h} {h} {g} {g} {h}"))
    g, h = sp.S(g), sp.S(h)
    expected = {"g": g, "h": h, "alpha/beta": h / g, "Delta": (g + h) / (2 * sp.sqrt(g * h))}
    assert list(found["family_parameters"]["c"]) == list(expected)
    for name, text in found["family_parameters"]["c"].items():
        assert sp.expand(sp.S(text) - expected[name]) == 0


@pytest.mark.parametrize(("family", "exit_code"), [("three-rate", 0), ("tracer", 1)])
def test_an_expected_family_counts_under_any_vacuum(family, exit_code):
    assert tsp("classify", "--expect", family, "--rates", "1 0 0 1 3 0").exit_code == exit_code


@pytest.fixture(scope="module")
def grid():
    return [classify(Model(RateTuple(*g))) for g in product(map(Fraction, range(5)), repeat=6)]


def test_grid_counts(grid):
    assert Counter(result.verdict for result in grid) == {
        "integrable": 568,
        "single-defect": 12,
        "degenerate": 169,
        "criterion-fails": 14876,
    }


def test_how_many_the_papers_list_names(grid):
    listed = [[bool(set(x.families) - {"three-rate"}) for x in r.labellings] for r in grid]
    assert sum(found[0] for found in listed) == 124
    assert sum(map(any, listed)) == 172


def test_table_and_ybe_differ_only_on_one_way_c(grid):
    differing = {tuple(r.rates) for r in grid if bool(r.families) != (r.ybe == "holds")}
    assert differing == {
        point for g in range(1, 5) for point in ((g, 0, 0, g, g, 0), (0, g, g, 0, 0, g))
    }
