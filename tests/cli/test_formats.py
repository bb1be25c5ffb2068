"""What each format writes, and that users' text stays text in it."""

import json
import re
from xml.etree import ElementTree

import pytest

from ..support import CONFIGS, document, process, tsp, tsp_json

NAME = '[/x] case [a] :smile: <b>&"%0A, $x_1$'
GOOD = document("3 1 3 1 3 1", name=json.dumps(NAME))
FAILING = document("1 2 2 1 2 1", name=json.dumps(NAME + "\n::error::x\x1b[31m"))
MIXED = "---\n".join([GOOD, FAILING, "g_A0: ["])


def test_json_keys_do_not_vary():
    found = tsp_json("classify", *CONFIGS, "-", stdin=MIXED)
    assert len({tuple(entry) for entry in found}) == 1
    assert len({tuple(entry["witness"]) for entry in found if entry["witness"]}) == 1
    lines = tsp("classify", *CONFIGS, "-", "--format", "jsonl", stdin=MIXED).stdout.splitlines()
    assert list(map(json.loads, lines)) == found


def test_json_of_a_relabelled_model():
    (found,) = tsp_json("classify", stdin=document("1/3 0 0 1 3 0"))
    assert (found["schema"], found["source"], found["line"]) == (1, "<stdin>", 1)
    assert (found["rates"]["g_A0"], found["ybe"], found["nearest"]) == (
        "1/3",
        "not-applicable",
        None,
    )
    assert found["witness"]["condition"] == "alpha*g_A0 = beta*g_B0"
    first = found["relabellings"][0]
    assert first["renaming"] == {"0": "A", "A": "0", "B": "B"}
    assert (first["case"], first["ybe"], first["families"]) == ("I", "holds", ["three-rate"])


@pytest.mark.parametrize("form", ["text", "concise"])
@pytest.mark.parametrize("text", [GOOD, FAILING, MIXED])
def test_names_are_printed_as_typed(form, text):
    output = tsp("classify", "--format", form, stdin=text, columns=100).stdout
    assert NAME in output
    assert "\x1b" not in output


def test_github():
    failure, error = tsp("classify", "--format", "github", stdin=MIXED).stdout.splitlines()
    properties, message = re.fullmatch("::error ([^:]*)::(.*)", failure).groups()
    found = dict(pair.split("=", 1) for pair in properties.split(","))
    assert (found["file"], found["line"]) == ("<stdin>", "9")
    assert "%250A%2C $x_1$%0A%3A%3Aerror" in found["title"]
    assert message.startswith("<stdin>:9: [/x] case") and ": criterion-fails" in message
    assert error.startswith("::error file=<stdin>,line=17,")


def test_junit():
    (suite,) = ElementTree.fromstring(tsp("classify", "--format", "junit", stdin=MIXED).stdout)
    assert [suite.get(count) for count in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert [case[0].tag for case in suite] == ["system-out", "failure", "error"]
    assert suite[0].get("name") == NAME


@pytest.mark.parametrize("config", CONFIGS, ids=lambda path: path.stem)
def test_report_fits_the_screen(config):
    text = config.read_text(encoding="utf-8")
    wide, narrow = (tsp("classify", stdin=text, columns=n).stdout.splitlines() for n in (80, 50))
    assert len(wide) <= 24
    assert max(map(len, wide)) <= 80
    assert max(map(len, narrow)) <= 50
    (found,) = tsp_json("classify", stdin=text)
    assert ("Not integrable" in wide[1]) == bool(found["nonintegrable"])


@pytest.mark.parametrize(
    ("words", "answer"),
    [
        ("3 1 3 1 3 1", "Integrable on a ring: family (a), as labelled"),
        ("1 0 0 1 3 0", "with A as the vacuum"),
        ("6 1 3 2 2 3", "on a ring, but solvable in sectors with one B"),
        ("3 2 6 1 3 2", "sectors with one A"),
        ("1 2 2 1 2 1", "Not integrable on a ring: no higher local conserved charge"),
        ("1 0 0 2 0 0", "Degenerate on a ring"),
    ],
)
def test_answer_comes_first(words, answer):
    assert answer in tsp("classify", stdin=document(words)).stdout.splitlines()[1]


def test_failed_criterion_points_to_charge():
    assert "tsp charge" in tsp("classify", stdin=FAILING).stdout


def test_colour(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    assert "\x1b[" in tsp("classify", "--color", "always", stdin=GOOD).stdout
    for options, forced, coloured in (
        ([], {"FORCE_COLOR": "1", "TERM": "xterm"}, True),
        ([], {"FORCE_COLOR": "1", "TERM": "xterm", "NO_COLOR": "1"}, False),
        (["--color", "never"], {"FORCE_COLOR": "1", "TERM": "xterm"}, False),
    ):
        assert ("\x1b[" in process("classify", *options, stdin=GOOD, env=forced).stdout) == coloured


@pytest.mark.parametrize(
    "command", ["classify", "families", "show smatrix", "show bethe", "charge", "classify --help"]
)
def test_ascii_locale(command):
    text = document("α 1 α 1 α 1", name="Schütz")
    result = process(*command.split(), stdin=text, env={"LC_ALL": "C"})
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout and result.stdout.isascii()
