"""`tsp show` and `tsp charge`."""

import json
import shutil
import subprocess

import pytest
import sympy as sp

from .. import paper
from ..support import document, tsp, tsp_json

OBJECTS = ["hamiltonian", "algebra", "smatrix", "ybe", "bethe"]
MODELS = [
    "3 1 1 3 3 1",
    "2 2 2 2 2 2",
    "2 1 2 1 0 0",
    "0 2 0 5 3 0",
    "0 2 3 0 0 5",
    "7 0 3 0 0 0",
    "1 0 0 1 3 0",
    "3 2 6 1 3 2",
    "3 0 0 3 2 1",
    "0 0 0 0 0 0",
    "lambda E lambda E lambda E",
    "x1 0 alpha 0 L 0",
    "sqrt(2) exp(1) sqrt(2) exp(1) 0 0",
]
FORMULAS = {"matrix", "sigma", "s", "left", "right", "residual", "alpha", "beta", "anisotropy"}
FORMULAS |= {"weights", "dispersions", "functions", "relabelled_rates", "energy", "count"}


def formulas(value, inside=False):
    if isinstance(value, dict):
        for key, part in value.items():
            yield from formulas(part, inside or key in FORMULAS)
    elif isinstance(value, list):
        for part in value:
            yield from formulas(part, inside)
    elif inside and isinstance(value, str):
        yield value


@pytest.mark.parametrize("words", MODELS)
@pytest.mark.parametrize("what", OBJECTS)
def test_text_fits_and_json_reads_back(what, words):
    result = tsp("show", what, stdin=document(words))
    assert result.exit_code == 0
    assert max(map(len, result.stdout.splitlines())) <= 80
    found = tsp_json("show", what, stdin=document(words))
    assert found["exists"] != bool(found["reason"])
    for text in formulas(found):
        expr = sp.sympify(text)
        assert isinstance(expr, sp.Expr) and not expr.has(sp.Float, sp.nan, sp.zoo), text


@pytest.mark.parametrize("what", OBJECTS)
def test_json_keys_do_not_vary(what):
    found = [tsp_json("show", what, stdin=document(w)) for w in ("3 1 3 1 3 1", "3 0 0 3 2 1")]
    assert list(found[0]) == list(found[1])


def test_sigma_read_back_is_the_papers():
    found = tsp_json("show", "smatrix", stdin=document("lambda 0 E 0 I 0"))
    p, q, r = sp.symbols("lambda E I")
    alpha, beta = sp.sympify([found["alpha"], found["beta"]])
    expected = paper.sigma((p, 0, q, 0, r, 0), alpha, beta, paper.x1, paper.x2)
    assert (sp.Matrix(sp.sympify(found["sigma"])) - expected).applyfunc(sp.cancel).is_zero_matrix


def test_hamiltonian():
    found = tsp_json("show", "hamiltonian", stdin=document("1 2 3 4 5 6"))
    h, index = sp.Matrix(sp.sympify(found["matrix"])), found["basis"].index
    assert [h[index(m[::-1]), index(m)] for m in ("A0", "0A", "B0", "0B", "AB", "BA")] == [
        -1, -2, -3, -4, -5, -6,
    ]  # fmt: skip
    assert (sp.ones(1, 9) * h).is_zero_matrix


@pytest.mark.parametrize(
    ("command", "words", "said"),
    [
        ("show smatrix", "1 0 0 1 3 0", "After relabelling, with A as the vacuum"),
        ("show smatrix --vacuum 0", "1 0 0 1 3 0", "--vacuum A"),
        ("show smatrix", "3 0 0 3 2 1", "dispersions differ"),
        ("show bethe", "1 2 2 1 2 1", "fails in both blocks"),
        ("show bethe", "1 0 0 2 0 0", "degenerate"),
        ("show ybe", "6 1 3 2 2 3", "Block AAB: holds"),
        ("charge", "1 2 2 1 2 1", "no local charge of any range ≥ 3"),
        ("charge", "g h g h 0 0", "exists for all g, h"),
    ],
)
def test_says_why(command, words, said):
    result = tsp(*command.split(), stdin=document(words))
    assert said in " ".join(result.stdout.split())
    assert result.exit_code == 0


def test_charge_json():
    found = tsp_json("charge", stdin=document("2 0 0 3 5 0"))
    assert found["exists"] is True
    assert all(sorted(entry["row"]) == sorted(entry["column"]) for entry in found["density"])
    found = tsp_json("charge", stdin=document("6 1 3 2 2 3"))
    assert (found["exists"], found["density"]) == (False, None)


def test_one_of_several_sets():
    text = f"{document('1 1 1 1 1 1', name='one')}---\n{document('2 2 2 2 2 2', name='two')}"
    result = tsp("charge", stdin=text)
    assert (result.exit_code, "--name" in result.stderr) == (2, True)
    for name in ("two", "9"):
        assert tsp_json("charge", "--name", name, stdin=text)["rates"]["g_A0"] == "2"
    assert tsp("charge", "--name", "three", stdin=text).exit_code == 2


NAME = r"\undefinedcommand{x} 50% $a_b^c & #1 ~ [é] α 雪"


def latex(what, words):
    return tsp(
        "show", what, "--format", "latex", stdin=document(words, name=json.dumps(NAME))
    ).stdout


def test_latex_escapes_names():
    assert r"\textbackslash{}undefinedcommand\{x\} 50\% \$a\_b" in latex("hamiltonian", MODELS[0])


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    pages = [latex(what, words) for words in [*MODELS, "α_1 0 k__2 0 雪 0"] for what in OBJECTS]
    preamble = pages[0].split(r"\begin{document}")[0]
    bodies = [page.split(r"\begin{document}")[1].split(r"\end{document}")[0] for page in pages]
    text = preamble + r"\begin{document}" + "".join(bodies) + r"\end{document}"
    (tmp_path / "all.tex").write_text(text, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout[-2000:]
