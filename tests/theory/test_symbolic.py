import re
from itertools import product
from random import Random

import pytest

from twospecies_cli import Rates, TspError, classify
from twospecies_cli.exact.values import exact_text

from ..support import classified, rates


def branches(result):
    return {(", ".join(c.equations), c.families[0]) for c in result.conditions}


@pytest.mark.parametrize(
    ("words", "verdict", "expected"),
    [
        ("1 q q 1 q 1", "conditional", {("q = 1", "a")}),
        ("1 q^2 2 q^2 1 q^2", "criterion-fails", set()),
        ("2 1 q^2 1 2 1", "conditional", {("q = sqrt(2)", "a")}),
        ("2 1 q+3 1 2 1", "criterion-fails", set()),
        ("2 1 exp(q) 1 2 1", "conditional", {("q = log(2)", "a")}),
        ("2 1 sqrt(q) 1 2 1", "conditional", {("q = 4", "a")}),
        ("2 1 2 1 (q-1)^2 (q-1)^2", "conditional", {("q = 1", "tracer")}),
        ("2 1 2 1 q 3-q", "conditional", {("q = 2", "a"), ("q = 1", "b")}),
        ("g h g h g h", "integrable", {("h = g", "b")}),
    ],
)
def test_conditions(words, verdict, expected):
    result = classified(words)
    assert (result.verdict, branches(result)) == (verdict, expected)


def test_six_free_symbols_give_a_b_and_c():
    result = classified("s t u v w x")
    assert result.symbols == tuple("stuvwx")
    assert branches(result) == {
        ("u = s, v = t, w = s, x = t", "a"),
        ("u = s, v = t, w = t, x = s", "b"),
        ("u = t, v = s, w = s, x = t", "c"),
    }


def test_always_integrable_with_a_special_case():
    result = classified("x 0 0 y z 0")
    assert result.verdict == "integrable"
    assert ("z = x + y", "case-ii") in branches(result)


def test_conditions_agree_with_the_verdict_at_each_value():
    random, hits = Random(5), 0
    for _ in range(40):
        words = [random.choice(("0", "0", "1", "2", "q", "q", "3-q", "q^2")) for _ in range(6)]
        result = classify(Rates(*words))
        for q in ("1/2", "1", "3/2", "2", "3", "sqrt(2)"):
            there = classify(Rates(*(re.sub(r"\bq\b", f"({q})", word) for word in words)))
            listed = any(c.equations == (f"q = {q}",) for c in result.conditions)
            hits += listed
            if there.verdict != "degenerate":
                assert (there.verdict == "integrable") == (result.verdict == "integrable" or listed)
    assert hits > 5


@pytest.mark.parametrize(
    ("words", "verdict", "families"),
    [
        ("sqrt(8) 1 2*sqrt(2) 1 4/sqrt(2) 1", "integrable", ("a",)),
        ("1 0 0 sqrt(2) sqrt(3+2*sqrt(2)) 0", "integrable", ("case-ii",)),
        ("exp(1) exp(-1) exp(1/2)^2 1/exp(1) exp(1) exp(-1)", "integrable", ("a",)),
        ("sqrt(2) 1 sqrt(2)+1e-200 1 sqrt(2) 1", "criterion-fails", ()),
        ("1 exp(1) exp(1) 1 exp(1) 1", "criterion-fails", ()),
        ("6 sqrt(2) 3 sqrt(8) sqrt(8) 3", "single-defect", ()),
        ("1/(1+exp(2)) 0 2 0 3 cosh(1)", "criterion-fails", ()),
        ("1 cosh(1/2) log(3/2) cosh(1/2) log(3/2) cosh(1/2)", "criterion-fails", ()),
    ],
)
def test_irrational_rates_are_exact(words, verdict, families):
    result = classified(words)
    assert (result.verdict, result.families) == (verdict, families)


def test_a_scaled_irrational_model_agrees_with_the_rational_one():
    for g in Random(6).sample(list(product((0, 0, 1, 2), repeat=6)), 40):
        plain, scaled = classify(Rates(*g)), classify(Rates(*(f"{n}*sqrt(3)" for n in g)))
        assert [(x.case, x.ybe, x.families) for x in scaled.labellings] == [
            (x.case, x.ybe, x.families) for x in plain.labellings
        ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("exp(q) 1 q+2 1 exp(q) 1", "cannot solve"),
        ("q-2 1-q 1 1 1 1", "no positive values"),
    ],
)
def test_what_cannot_be_answered_is_an_error(words, message):
    with pytest.raises(TspError, match=message):
        classified(words)


def test_exact_text_reads_back():
    g = rates("1/3 sqrt(2)/2 exp(-beta) lambda^2 E*exp(1) (1+I)/N")
    assert Rates(*map(exact_text, g)) == g
