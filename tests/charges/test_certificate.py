"""The certificate of `tsp charge`, checked with the plain matrices of docs/nonintegrability.md."""

import re
from fractions import Fraction
from random import Random

import pytest
import sympy as sp

from ..support import ROOT, document, tsp, tsp_json

PAGE = (ROOT / "docs" / "nonintegrability.md").read_text(encoding="utf-8")
CHECKER = {}
exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], CHECKER)  # noqa: S102
is_valid = CHECKER["is_valid"]


def charge(words):
    return tsp_json("charge", stdin=document(words))


@pytest.mark.parametrize(
    "words", ["1 2 2 1 2 1", "3 0 0 3 2 1", "6 1 3 2 2 3", "1/3 1e-9 7 0 2.5 1e6", "1 0 0 1 0 1"]
)
def test_certificate_is_valid(words):
    found = charge(words)
    assert (found["nonintegrable"], found["exists"]) == (True, False)
    assert all(found["proof"][condition] for condition in ("injective", "rigid", "obstructed"))
    assert is_valid(found)


@pytest.mark.parametrize("other", ["1 3 3 1 3 1", "1 1 1 1 1 1", "3 0 0 3 2 1", "2 4 4 2 4 2"])
def test_certificate_for_other_rates_is_rejected(other):
    assert not is_valid(charge("1 2 2 1 2 1") | {"rates": charge(other)["rates"]})


def test_a_changed_certificate_is_rejected():
    found = charge("1 2 2 1 2 1")
    found["proof"]["certificate"]["entries"][0]["weight"] = "5"
    assert not is_valid(found)


@pytest.mark.parametrize(
    ("words", "nonintegrable", "conditions"),
    [
        ("1 q q 1 q 1", None, [["q = 1"]]),
        ("q/(1+q) 0 0 1 p 1", True, []),
        ("2 1 sqrt(q) 1 2 1", None, [["q = 4"]]),
    ],
)
def test_symbolic_certificate_is_valid_where_its_value_is_not_zero(
    words, nonintegrable, conditions
):
    found = charge(words)
    assert found["nonintegrable"] is nonintegrable
    assert [condition["equations"] for condition in found["conditions"]] == conditions

    def at_a_point(text):
        return str(sp.sympify(text).subs({"q": 9, "p": Fraction(2, 7)}))

    certificate = found["proof"]["certificate"]
    certificate["value"] = at_a_point(certificate["value"])
    for entry in certificate["entries"]:
        entry["weight"] = at_a_point(entry["weight"])
    assert is_valid(found | {"rates": {k: at_a_point(v) for k, v in found["rates"].items()}})


@pytest.mark.parametrize(
    ("words", "nonintegrable"),
    [
        ("1 sqrt(2) sqrt(2) 1 sqrt(2) 1", True),
        ("6 sqrt(2) 3 sqrt(8) sqrt(8) 3", True),
        ("sqrt(2) exp(1) sqrt(8)/2 exp(1) 2/sqrt(2) exp(1)", False),
        ("1 0 0 sqrt(2) sqrt(3+2*sqrt(2)) 0", False),
        ("g h g h g h", False),
        ("1 0 0 2 0 0", None),
        ("1 2 0 0 0 0", None),
        ("0 0 0 0 0 0", None),
    ],
)
def test_both_commands_agree(words, nonintegrable):
    (classified,) = tsp_json("classify", stdin=document(words))
    assert charge(words)["nonintegrable"] is classified["nonintegrable"] is nonintegrable
    code = tsp("classify", "--expect", "not-integrable", stdin=document(words)).exit_code
    assert code == (0 if nonintegrable else 1)


def test_both_commands_agree_at_random_rates():
    random = Random(10)
    for _ in range(40):
        text = document(" ".join(random.choices("00123", k=6)), expect="not-integrable")
        (classified,) = tsp_json("classify", stdin=text)
        assert tsp_json("charge", stdin=text)["nonintegrable"] is classified["nonintegrable"]
        assert classified["ok"] == bool(classified["nonintegrable"])


def test_degenerate_rates_get_no_claim():
    text = " ".join(tsp("charge", stdin=document("1 2 0 0 0 0")).stdout.split())
    assert "degenerate" in text and "Not injective" in text and "Not integrable" not in text
    assert "Not rigid" in text
