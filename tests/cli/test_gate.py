"""`tsp classify` as a gate: nothing is left out in silence, and every report says so."""

import errno
import io
import json
import os
import sys
from xml.etree import ElementTree

import pytest

from twospecies_cli import checking, load
from twospecies_cli.cli.classify import REPORTERS
from twospecies_cli.reports.terminal import Terminal

from ..support import document, tsp, tsp_json

GOOD = document("3 1 3 1 3 1")
FLOW = "{A0: 2, 0B: 3, AB: 5, default: 0}"
FAILING_JSON = json.dumps({"A0": 1, "0A": 2, "B0": 2, "0B": 1, "AB": 2, "BA": 1})


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("model.hopping", f"model: {{hoping: {FLOW}}}"),
        ("model.hopping", "model: {hoping: {A0: 1}}"),
        ("model.hopping", FLOW),
        ("model.hopping", f"model: {{hopping: {{L: 1}}, other: {FLOW}}}"),
        (None, "model: {hopping: {A0: 1, default: 0}}"),
        (None, "a: {b: [{rates: {AB: 1}}]}"),
        (None, f"[[[{FLOW}]]]"),
        (None, "{gamma0A: 5, default: 0}"),
        (None, "A0,0A,B0\n1,2,3\n"),
    ],
)
def test_in_a_directory_a_file_with_rates_gets_the_error_it_gets_when_named(key, text, folder):
    folder("good.yaml", f"model: {{hopping: {FLOW}}}" if key else FLOW)
    folder("bad.yaml", text)
    options = ["--format", "concise", *(["--key", key] if key else [])]
    named, searched = (tsp("classify", path, *options) for path in ("bad.yaml", "."))
    assert named.exit_code == searched.exit_code == 2
    assert searched.stderr.startswith(named.stderr)


@pytest.mark.parametrize("text", ["field: {B0: 1.5}", "model: {layers: 3}", "[1, 2]", "words"])
@pytest.mark.parametrize("options", [[], ["--key", "model.hopping"]])
def test_unrelated_files_are_skipped_with_a_warning(text, options, folder):
    folder("good.yaml", f"model: {{hopping: {FLOW}}}" if options else FLOW)
    folder("other.yaml", text)
    result = tsp("classify", ".", "-q", *options)
    assert result.exit_code == 0
    assert result.stderr == "other.yaml:1:1: warning: skipped, it holds no rates\n"


def test_json_files_are_pointed_out_and_can_be_included(folder):
    folder("a.yaml", GOOD)
    folder("sub/b.json", FAILING_JSON)
    folder("package.json", '{"name": "x"}')
    for _ in range(2):  # the second run finds the first one's report
        result = tsp("classify", ".", "--also", "json=report.json")
        (warning,) = result.stderr.splitlines()
        assert warning.startswith("sub/b.json:1:1: warning") and "--include '*.json'" in warning
    for glob in ("b*.json", "sub/*", "**/b.json"):
        assert tsp("classify", ".", "--include", glob).exit_code == 1
    assert len(load("sub", include=["*.json"])) == 1


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
def test_linked_directories_are_pointed_out_and_can_be_included(folder):
    folder("top/a.yaml", GOOD)
    folder("elsewhere/b.yaml", FAILING_JSON)
    os.symlink("../elsewhere", "top/linked")
    os.symlink("../top", "elsewhere/back")
    os.symlink(".", "top/loop")
    (warning,) = tsp("classify", "top").stderr.splitlines()
    assert warning.startswith("top/linked:1:1: warning")
    for glob in ("linked", "linked/*.yaml", "*"):
        found = tsp_json("classify", "top", "--include", glob)
        assert [entry["source"] for entry in found] == ["top/a.yaml", "top/linked/b.yaml"]


@pytest.mark.parametrize("form", REPORTERS)
def test_every_report_carries_warnings_and_an_unused_set(form, folder):
    folder("in/a.yaml", document("e^2 1 e^2 1 e^2 1"))
    folder("in/z.json", FAILING_JSON)
    result = tsp("classify", "in", "-q", "--set", "typo=1", "--also", f"{form}=out")
    assert result.exit_code == 2
    with open("out", encoding="utf-8") as report:
        for text in (report.read(), result.stderr):
            assert all(words in text for words in ("Euler", "z.json", "named typo"))


def test_an_unused_set_is_an_error_in_the_ci_formats():
    junit, github = (
        tsp("classify", "--set", "q=1", "--format", form, stdin=GOOD).stdout
        for form in ("junit", "github")
    )
    assert [ElementTree.fromstring(junit).get(count) for count in ("tests", "errors")] == ["2", "1"]
    assert github.startswith("::error title=tsp::--set")


def test_sets_on_one_line_have_names_of_their_own(folder):
    sets = [{"A0": n, "default": 0} | ({"name": "x"} if n > 2 else {}) for n in range(1, 5)]
    folder("all.json", json.dumps(sets))
    junit = tsp("classify", "all.json", "all.json", "--format", "junit").stdout
    names = [case.get("name") for case in ElementTree.fromstring(junit).iter("testcase")]
    assert len(set(names)) == 8 and names[1].endswith("#2)")
    assert tsp_json("charge", "all.json", "--name", "#2")["rates"]["g_A0"] == "2"


def test_also_does_not_depend_on_the_terminal(folder):
    reports = set()
    for columns in (40, 120):
        tsp("classify", "--also", "text=out", stdin=GOOD, columns=columns)
        with open("out", encoding="utf-8") as report:
            reports.add(report.read())
    assert len(reports) == 1


def test_also_spares_a_rate_file_that_comes_through_a_pipe(folder):
    path = folder("mine.yaml", GOOD)
    assert tsp("classify", "--also", "text=mine.yaml", stdin=GOOD).exit_code == 2
    assert path.read_text() == GOOD


def test_a_bug_is_exit_2_and_loses_no_other_result(monkeypatch):
    real = checking.classify
    monkeypatch.delenv("TSP_DEBUG")
    monkeypatch.setattr(checking, "classify", lambda m: real(m) if m.bulk[0] == 3 else {}["bug"])
    result = tsp("classify", "--format", "json", stdin=f"{FLOW}\n---\n{GOOD}")
    first, second = json.loads(result.stdout)
    assert (result.exit_code, "internal error" in first["error"], second["ok"]) == (2, True, True)
    monkeypatch.setattr(checking.Tally, "add", None)
    assert tsp("classify", stdin=GOOD).exit_code == 2


def test_windows_consoles_and_pipes(monkeypatch):
    class Console(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    monkeypatch.setenv("TERM", "xterm")
    for name in ("NO_COLOR", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)
    for is_legacy in (True, False):
        monkeypatch.setattr("rich.console.detect_legacy_windows", lambda old=is_legacy: old)
        monkeypatch.setattr(sys, "platform", "win32")
        assert Terminal(Console()).color != is_legacy
    with pytest.raises(BrokenPipeError):
        Terminal(Console()).line("x")
