"""What release 0.1.0 (commit a1638cc) answered still holds. Keys may be added; none may change."""

import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import twospecies_cli
from twospecies_cli import InputError, Rates, RateSet, TspError, classify, load

from ..support import ROOT, tsp, tsp_json

RUNS = json.loads(Path(__file__).with_name("0.1.0.json").read_text(encoding="utf-8"))


def assert_kept(old, new, path="output"):
    if isinstance(old, dict):
        for key, value in old.items():
            assert_kept(value, new[key], f"{path}.{key}")
    elif isinstance(old, list):
        assert len(new) == len(old), path
        for i, pair in enumerate(zip(old, new, strict=True)):
            assert_kept(*pair, f"{path}[{i}]")
    elif isinstance(old, float):
        assert new == pytest.approx(old, abs=1e-8), path
    else:
        assert (type(new), new) == (type(old), old), path


def in_order(output):
    """Bethe roots are sorted by real part, so rounding decides the order of a conjugate pair."""
    for state in output.get("bethe") or [] if isinstance(output, dict) else []:
        for roots in state["roots"].values():
            roots.sort(key=lambda root: [round(part, 5) for part in root])
    return output


@pytest.mark.parametrize("run", RUNS, ids=lambda run: run["command"])
def test_output_and_exit_code(run):
    result = tsp(*run["command"].split(), "--format", "json", stdin=run["input"])
    assert result.exit_code == run["code"]
    assert_kept(in_order(run["output"]), in_order(json.loads(result.stdout)))


def test_stored_reports_are_read_as_rate_files():
    reports = [run["output"] for run in RUNS if run["command"] == "classify" and run["code"] < 2]
    for (stored,) in reports:
        (again,) = tsp_json("classify", stdin=json.dumps([stored], indent=2))
        assert (again["rates"], again["verdict"]) == (stored["rates"], stored["verdict"])


def test_python_interface():
    released = "Classification InputError RateSet Rates TspError __version__ classify load"
    assert set(released.split()) <= set(twospecies_cli.__all__)
    (found,) = load(ROOT / "configs" / "abc.yaml", key=None, parameters={"q": 2})
    assert found == RateSet(Rates(1, 2, 2, 1, 2, 1), found.source, 2, "ABC model", found.expect)
    result = pickle.loads(pickle.dumps(classify(found.rates)))
    assert (result.verdict, result.case, result.ybe) == ("criterion-fails", "I", "fails")
    assert (result.families, result.symbols, result.conditions) == ((), (), ())
    assert (result.witness.residual, result.nearest.distance) == (Fraction(3603, 559), 0.25)
    assert (result.near_miss, result.degeneracy, result.rates.g_0A) == (None, None, 2)
    assert [test.vacuum for test in result.labellings] == ["0", "A", "B"]
    assert (result.decisive.blocks, result.decisive.ratio) == ((), 2)
    assert issubclass(InputError, TspError) and issubclass(InputError, ValueError)
