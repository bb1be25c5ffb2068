"""What other programs write, and other notations: read rightly, or refused with the cause."""

import json
from collections import OrderedDict
from fractions import Fraction

import numpy as np
import pytest
import yaml

from twospecies_cli import RateSet

from ..support import document, error_in, read, read_one

pytestmark = pytest.mark.usefixtures("both_parsers")

CLEAN = document("1 2 3 4 5 6")
VALUES = (1, 2, 3, 4, 5, 6)
OBJECT = dict(zip(("A0", "0A", "B0", "0B", "AB", "BA"), VALUES, strict=True))
LINE = json.dumps(OBJECT) + "\n"


def with_rate(text):
    return f"default: 0\ng_A0: {text}\n"


@pytest.mark.parametrize(
    "key", ["gamma0A", "g_∅A", "rate0B", "g_12", "k21", "A_to_B", "BA_rate", "Γ_{BA}", "p_ba"]
)
@pytest.mark.parametrize("layout", ["rates: {%s}", "{%s}"])
def test_default_does_not_cover_for_an_unread_rate(key, layout):
    text = layout % f'g_A0: 1, g_B0: 1, g_AB: 1, "{key}": 5, default: 0'
    assert f"{key} is not read" in error_in(text).message


def test_any_unread_key_under_rates_is_refused_only_if_default_fills_a_rate():
    assert "left is not read" in error_in("rates: {A0: 1, left: 2, default: 0}").message
    assert "[x, y] is not read" in error_in("rates: {A0: 1, [x, y]: 2, default: 0}").message
    assert read_one(json.dumps({"rates": OBJECT | {"unit": "1/s", "default": 0}})).rates == VALUES


@pytest.mark.parametrize(
    "line",
    [
        *("exec: run.sh", "expt: 12", "fault: none", "expert: me", "defaults: [base]"),
        *("g_00: 0", "g_AA: 0.0", "L: 12", "gamma: 1", "rho: 0.5", "web: x", "N_A: 2", "12: x"),
        *("url: http://example.org/a", "files: data/*.h5", "name: a // b"),
        *("\t", " \t# comment", "seed:\t7\t# comment"),
    ],
)
def test_neighbours_are_left_alone(line):
    assert read_one(f"{CLEAN.replace('g_BA', 'default')}{line}\nN: 1\n").rates == VALUES


@pytest.mark.parametrize(
    "text",
    [
        "%YAML:1.0\n---\n" + CLEAN,
        "%YAML:1.0\n" + CLEAN,
        "!!omap\n" + "".join(f"- {line}\n" for line in CLEAN.splitlines()),
        "rates: !!omap [A0: 1, 0A: 2, B0: 3, 0B: 4, AB: 5, BA: 6]",
        json.dumps(OBJECT, indent="\t"),
        json.dumps(OBJECT, indent="\t").replace('"', ""),
        json.dumps(OBJECT, separators=(",", "\n:")),
        "---\n" + json.dumps(OBJECT | {"k" * 2000: "\x7f"}, separators=(",", "\n:")),
    ],
)
def test_layouts(text):
    assert read_one(text).rates == VALUES


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (LINE * 3, [1, 2, 3]),
        (f"# comment\n{LINE}\n{LINE}---\n{CLEAN}", [2, 4, 6]),
        (f'{LINE}{{"A0": 1,\n{LINE}oops\n{LINE}', [1, -2, 3, -4, 5]),
        (f'{{"A0": 1,\n{LINE}{LINE}', [-1, 2, 3]),
        ((json.dumps(OBJECT, indent=2) + "\n") * 2, [1, 9]),
        (f"[\n{LINE},\n{LINE}]", [2, 4]),
    ],
)
def test_json_lines(text, found):
    """A line is negative here if it is an error."""
    items = read(text)
    assert [x.line if isinstance(x, RateSet) else -x.line for x in items] == found
    assert all(x.rates == VALUES for x in items if isinstance(x, RateSet))


@pytest.mark.parametrize(
    "comment", ["/* pin */", "/*pin*/", "// pin\n", "//pin\n", '/* "x": 1, */']
)
@pytest.mark.parametrize("quote", ['"', ""])
def test_a_comment_of_c_swallows_nothing_wherever_it_stands(comment, quote):
    tokens = '{ "A0" : 1 , "n" : 7 , "default" : 0 , "expect" : [ "a" ] }'.replace(" :", ":")
    tokens = tokens.replace('"', quote).split()
    for place in range(len(tokens) + 1):
        text = " ".join([*tokens[:place], comment, *tokens[place:]])
        errors = [item.error for item in read(text) if not isinstance(item, RateSet)]
        assert errors and "comment" in errors[0].message, text


@pytest.mark.parametrize(
    ("text", "value"),
    [("½", "1/2"), ("1½", "3/2"), ("2*¾", "3/2"), ("1⁄3", "1/3"), ("1/3/2", "1/6"),
     ("0.000_001", "1e-6"), ("0.5 + 100", "100.5"), ("1.5+3", "4.5"), ("2024-1", "2023")],
)  # fmt: skip
def test_values(text, value):
    assert read_one(with_rate(text)).rates.g_A0 == Fraction(value)


def test_subscripts_and_declared_words():
    text = "parameters: {p₁: 2, nil: 0, dec: 1}\nA0: p₁*p1\n0A: nil\nB0: 3-dec\ndefault: 0"
    assert read_one(text).rates[:3] == (4, 0, 2)
    assert read_one(text, assignments=["p₁=3"]).rates.g_A0 == 9


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        *((text, "Fortran kind") for text in ("1.0_8", "1_8", "2*0.5_dp", "1.5d0_8", "1._16")),
        ("0.1234567+101", "0.1234567e+101"),
        ("0.5-100", "0.5e-100"),
        *(
            (text, "date")
            for text in (
                *("2024-01-03", "2024/1/3", "1/3/2024", "01/03/24", "3.1.2024", "3-Jan", "Jan-03"),
                *("3-Jan-24", "2024-01-03 00:00:00", '"2024-01-03"'),
            )
        ),
        *((word, "not a number") for word in ("missing", "nothing", "undefined", "nil", "TODO")),
        ("np.float64(0.25)", "write 0.25"),
        ("Fraction(1, 3)", "write 1/3"),
        ("math.sqrt(2)", "write sqrt without math."),
        ("${parameters.p}", "interpolation that was not filled in; write p"),
        ('"{{ p }}"', "template that was not filled in; write p"),
        ("{{ p }}", "template that was not filled in; write p"),
        ("1//3", "write 1/3"),
        ("1.*^-3", "write 1.e-3"),
        ("Sqrt[2]", "write sqrt(2)"),
        (".na.real", "missing value"),
        ("1 // per second", "comment"),
    ],
)
def test_refused_with_the_cause(text, advice):
    error = error_in(with_rate(text))
    assert (error.line, advice in error.message) == (2, True), error.message


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (yaml.dump(OBJECT | {"A0": np.float64(0.25)}), "float(x)"),
        (yaml.dump(OBJECT | {"A0": Fraction(1, 3)}), "str(x)"),
        (yaml.dump(OrderedDict(OBJECT)), "dict(x)"),
        (yaml.dump({"rates": OrderedDict(OBJECT)}), "dict(x)"),
        ("{A0: ${parameters.p}, default: 0}", "interpolation"),
        ("{A0: Sqrt[2], default: 0}", "write sqrt(2)"),
        ("{A0: 1//3, default: 0}", "write 1/3"),
        ("g_A0,g_0A,g_B0,g_0B,g_AB,g_BA\n1,2,3,4,5,6\n", "CSV"),
        ('"name";"A0";"0A"\n"x";1;2\n', "CSV"),
        ("A0\t0A\tB0\n1\t2\t3\n", "CSV"),
        (CLEAN + 'name: "\\U00110000"', "escape"),
        (CLEAN + 'name: "\\ud800"', "escape"),
        (CLEAN + "g_00: 5", "not a rate"),
        ("A0: 1\ndefualt: 0", "did you mean default"),
    ],
)
def test_files_refused_with_the_cause(text, advice):
    assert advice in error_in(text).message


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (with_rate("e^-0.5"), 2, "exp("),
        (with_rate("1 + E**(-x)"), 2, "Euler"),
        (with_rate("pi/4"), 2, "3.14"),
        (with_rate("Q") + "parameters: {q: 1}", 3, "not the parameter q"),
        ((CLEAN + "name: Модель").encode("cp1251"), 7, "UTF-8"),
    ],
)
def test_warnings(text, line, words):
    (warning,) = read_one(text).warnings
    assert (warning.source, warning.line, words in warning.message) == ("f.yaml", line, True)


@pytest.mark.parametrize(
    "text",
    [
        with_rate("e^-0.5") + "parameters: {e: }",
        with_rate("E^2 + e"),
        f"# Schütz\n{CLEAN}name: plain".encode("cp1252"),
        f"{CLEAN}name: Schütz",
    ],
)
def test_no_warning(text):
    assert read_one(text).warnings == ()
