"""Keys as moves: other alphabets, physics that is not covered, and keys that are left out."""

import pytest

from twospecies_cli import Rates

from ..support import document, error_in, read_one, tsp, tsp_json

SIX = document("3 1 3 1 3 1")
MEANT = Rates(1, 2, 3, 4, 5, 6)


def keyed(keys, indent=""):
    return "".join(f'{indent}"{key}": {n}\n' for n, key in enumerate(keys.split("|"), 1))


@pytest.mark.parametrize(
    ("keys", "letters"),
    [
        ("AC|CA|BC|CB|AB|BA", {"C": "0"}),
        ("g_ac|gCA|B + C => C + B|CB -> BC|ab|BA → AB", {"C": "0"}),
        ("10|01|20|02|12|21", {"1": "A", "2": "B"}),
        ("g_10|g01|g_{20}|02 -> 20|1 + 2 -> 2 + 1|21 --> 12", {"1": "A", "2": "B"}),
        ("+0|0+|-0|0-|+-|-+", {"+": "A", "-": "B"}),
        ("g_{+0}|0+ -> +0|−0 → 0−|0-->-0|+- -> -+|-+ => +-", {"+": "A", "-": "B"}),
        ("A + 0 => 0 + A|0A ⟶ A0|B0 --> 0B|g(0B->B0)|A + B => B + A|B A -> A B", None),
    ],
)
def test_alphabets_and_arrows(keys, letters):
    for text in (keyed(keys), "rates:\n" + keyed(keys, "  ")):
        (found,) = tsp_json("classify", stdin=text)
        assert (Rates(*found["rates"].values()), found["letters"]) == (MEANT, letters)
        assert not found["warnings"]


def test_the_abc_model_in_its_own_letters():
    text = "{AB: q, BC: g_AB, CA: BC, default: 1, parameters: {q: 2}}"
    assert read_one(text).rates == Rates(1, 2, 2, 1, 2, 1)
    assert read_one(text, assignments=["g_AC=5"]).rates.g_A0 == 5
    for command in ("classify", "classify --format concise", "charge", "show hamiltonian"):
        assert "C is read as 0" in tsp(*command.split(), stdin=text).stdout
    assert read_one("{A + B => B + A: 3, A0: 1, default: 0}").rates.g_AB == 3


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("A -> B: 1", "Reactions"),
        ("AB -> 00: 1", "Reactions"),
        ("A + B => ∅: k", "Reactions"),
        ("AB0 -> 0AB: 1", "Longer moves"),
        ("C0: 1\nAC: 2", "third species"),
        ("g_C0: 1", "third species"),
        ("A0 <-> 0A: 1", "two-way"),
        ("A --k--> B: 1", "not understood"),
    ],
)
def test_other_physics_is_refused(more, cause):
    assert cause in error_in(f"{SIX}{more}\n").message
    under_rates = "rates:\n" + "".join(f"  {line}\n" for line in f"{SIX}{more}".splitlines())
    assert cause in error_in(under_rates).message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{10: 1, 13: 2, g_12: 1, g_30: 1, default: 0}", "third species"),
        ("{g_10: 1, g_+-: 2, default: 0}", "one alphabet"),
        ("{A0: 1, 12: 3, default: 0}", "would fill g_AB"),
        ("{A0: 1, BC: 3, default: 0}", "would fill g_B0"),
        ("rates: {A0: 1, hop_B: 2}", "not understood: hop_B"),
        ("rates: {10: 1, 01: 2, 20: 1, 02: 1, 12: 1}", "missing g_21"),
    ],
)
def test_errors_in_and_between_alphabets(text, cause):
    assert cause in error_in(text).message


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("rates: {A0: 3, 0A: 1, B0: 3, 0B: 1, AB: 3, BA: 1, omega_d: 2}", "omega_d"),
        (SIX + "boundary: open", "boundary"),
        (SIX + "BC: open", "BC"),
        (SIX + "periodic: false", "periodic"),
        (SIX + "ends: {kind: open}", "ends"),
    ],
)
def test_what_is_left_out_is_named(text, named):
    found = read_one(text)
    (warning,) = found.warnings
    assert named in warning.message and found.rates == Rates(3, 1, 3, 1, 3, 1)


@pytest.mark.parametrize(
    "text",
    [
        SIX + "L: 100\nseed: 7\nBC: periodic\nboundary: ring\nalpha: 1\nc0: 1\nac: 2\nA1: 1\nA2: 2",
        SIX + "db: runs.sqlite\ngcc: 12\ninput -> output: x\nA -> B: 0\ng_C0: 0\nrun: {steps: 5}",
        "base: &base {A0: 3, B0: 3, AB: 3}\nrates: {<<: *base, default: 1}",
    ],
)
def test_ordinary_neighbours_stay_quiet(text):
    found = read_one(text)
    assert (found.rates, found.warnings) == (Rates(3, 1, 3, 1, 3, 1), ())


def test_a_table_of_numbers_is_no_rate_set(folder):
    folder("levels.yaml", "{10: debug, 12: x, 20: info, 40: error, default: info}")
    folder("rates.yaml", SIX)
    assert tsp("classify", ".").exit_code == 0


def test_a_stored_report_gets_no_warning():
    report = tsp("classify", "--format", "json", "--rates", "1 2 2 1 2 1").stdout
    assert read_one(report).warnings == ()
