"""What 0.1.0 (a1638cc), 0.2.0 (5e7e9b2) and 0.3.0 (7fdf22b) answered still holds.

Keys may only be added.
"""

import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import twospecies_cli
from twospecies_cli import (
    InputError,
    Rates,
    RateSet,
    TspError,
    classify,
    evolve,
    gap,
    generator,
    limits,
    load,
    spectrum,
    steady,
)

from ..support import ROOT, tsp, tsp_json

RUNS = [
    run | {"release": path.stem}
    for path in sorted(Path(__file__).parent.glob("*.json"))
    for run in json.loads(path.read_text(encoding="utf-8"))
]


def assert_kept(old, new, path="output"):
    if path.endswith(".reason") and ".rings" in path:  # advice on a ring that is out of reach
        assert (old is None) == (new is None), path
    elif isinstance(old, dict):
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


@pytest.mark.parametrize("run", RUNS, ids=lambda run: f"{run['release']} {run['command']}")
def test_output_and_exit_code(run, monkeypatch):
    monkeypatch.setattr(limits, "CLASSIFYING_SECONDS", 20)  # the answer, and not the speed
    monkeypatch.setattr(limits, "SEARCHING_SECONDS", 10)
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
    released += " evolve gap generator spectrum steady"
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


def test_python_interface_on_a_ring():
    tasep = Rates(1, 0, 1, 0, 1, 0)
    found = steady(rates=tasep, length=6, n_a=2, n_b=1, observe=["AB"], exact=True, weights=True)
    assert found.currents == {"A": Fraction(4, 15), "B": Fraction(1, 30)}
    assert (found.stationary_states, found.support, found.uniform) == (1, 60, False)
    assert tuple(found.sector) == (6, 2, 1) and len(found.weights) == 60
    moved = evolve(rates=tasep, start="AAB000", times=[0.5, 2], observe=["AB"])
    assert (moved.densities["A"].shape, moved.observed["AB"].shape) == ((2, 6), (2,))
    levels = spectrum(rates=tasep, length=6, n_a=2, n_b=1, lowest=3)
    slowest = gap(rates=tasep, length=6, n_a=2, n_b=1, method="bethe")
    assert (levels.momenta[0], levels.unresolved, slowest.proved_slowest) == (0, 0, False)
    assert slowest.energy.real == slowest.gap == pytest.approx(levels.gap)
    matrix, configurations = generator(rates=tasep, length=3, n_a=1, n_b=0)
    assert (matrix.shape, configurations) == ((3, 3), ["00A", "0A0", "A00"])
