"""`tsp classify` on open chains."""

import json
import subprocess
import sys
from collections import Counter
from fractions import Fraction

import pytest

from twospecies_cli import InputError, Rates, TspError, classify, load
from twospecies_cli.reports.verdicts.wording import alternatives

from ..support import ROOT, error_in, rates, read_one, tsp, tsp_json
from .plain import document, moves, moves_from, words

RANKED = "3 1 3 1 3 1"


def run(bulk, left, right, **assume):
    return classify(Rates(*bulk.split(), assume=assume), left=moves(left), right=moves(right))


@pytest.mark.parametrize(
    ("bulk", "left", "right", "each", "s"),
    [
        (RANKED, "0A=1 BA=1", "A0=2 B0=2", (True, True), 2),
        (RANKED, "0A=1 0B=1", "A0=1 B0=1", (False, True), None),
        (RANKED, "", "", (True, True), 2),
        ("7 0 3 0 5 0", "0A=2", "A0=1", (True, True), 7),
        ("7 0 3 0 5 0", "0B=2", "A0=1", (True, True), None),
        ("3 0 0 3 3 0", "0A=3 B0=1", "0B=3 A0=1", (False, False), None),
        ("2 1 2 1 0 0", "0A=1 0B=5", "A0=1/3 B0=1/3", (True, True), 1),
        ("1e30 1 1e30 1 1e30 1", "0A=1e-30", "A0=0.123456789", (True, True), 10**30 - 1),
        (RANKED, "0A=1 BA=1+1e-60", "", (False, True), None),
    ],
)
def test_known_chains(bulk, left, right, each, s):
    found = run(bulk, left, right)
    assert (found.boundary.left.holds, found.boundary.right.holds, found.boundary.s) == (*each, s)
    expected = ("boundary-fails", None) if s is None else ("integrable", False)
    assert (found.verdict, found.nonintegrable) == expected


@pytest.mark.parametrize("names", ["0AB", "0BA", "A0B", "AB0", "B0A", "BA0"])
@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize(
    ("bulk", "left", "right", "verdict"),
    [
        (RANKED, "0A=2 BA=2 0B=1 AB=1/3", "A0=2 B0=2", "integrable"),
        ("7 0 3 0 5 0", "0A=2", "A0=1", "integrable"),
        ("7 0 3 0 5 0", "0B=2", "A0=1", "boundary-fails"),
        ("2 0 1 0 0 0", "0A=1", "A0=1", "integrable"),
    ],
)
def test_names_and_direction_do_not_matter(bulk, left, right, verdict, names, mirrored):
    new = str.maketrans("0AB", names)
    step = -1 if mirrored else 1
    pairs = zip(("A0", "0A", "B0", "0B", "AB", "BA"), bulk.split(), strict=True)
    g = Rates(**{f"g_{pair[::step].translate(new)}": rate for pair, rate in pairs})
    left, right = (
        {x.translate(new): r for x, r in moves(end).items()} for end in (left, right)[::step]
    )
    assert classify(g, left=left, right=right).verdict == verdict


def test_classes_witnesses_and_conserved_numbers():
    (found,) = tsp_json("classify", stdin=document(RANKED, "0A=2 BA=2 0B=1 AB=1/3", "A0=1 B0=2"))
    left, right = found["boundary"]["left"], found["boundary"]["right"]
    assert (left["class"], left["witness"], left["rates"]["A->B"]) == (3, None, "1/3")
    equations = [(Fraction(x["constant"]), Fraction(x["slope"])) for x in right["witness"]]
    assert any(not slope for _, slope in equations) or len({x / y for x, y in equations}) == 2
    assert found["boundary"]["bulk_verdict"] == "integrable"
    for ends, conserved in (("0A=1", ["N_B"]), ("AB=1", ["N_A + N_B"]), ("", ["N_A", "N_B"])):
        (found,) = tsp_json("classify", stdin=document(RANKED, ends, ""))
        assert found["boundary"]["conserved"] == conserved
    assert run("1 3 1 3 1 3", "A0=2 B0=2", "0A=2 BA=2 0B=1 AB=1/3").boundary.right.end_class == 4


@pytest.mark.parametrize(
    ("bulk", "left", "right", "side", "witness"),
    [
        ("3 0 3 0 7 0", "BA=9", "A0=1 AB=4 BA=9/7", "left", "AA AB 6300 -630, AA BB 7938 -1134"),
        (
            *("6 5/7 6 5/7 5/7 6", "0A=7/5*sqrt(2) B0=3/2", "B0=2/3 BA=4/3", "right"),
            "00 B0 -1184/7 32, 0A BB 0 -32/3",
        ),
    ],
)
def test_the_witness_is_that_of_release_0_3_0(bulk, left, right, side, witness):
    """Written without regard to the other end, these ends have a different shortest witness."""
    (found,) = tsp_json("classify", stdin=document(bulk, left, right))
    assert ", ".join(" ".join(x.values()) for x in found["boundary"][side]["witness"]) == witness


@pytest.mark.parametrize(
    ("bulk", "verdict"), [("1 2 2 1 2 1", "criterion-fails"), ("1 0 0 0 0 0", "degenerate")]
)
def test_a_bulk_without_an_r_matrix_keeps_its_verdict(bulk, verdict):
    for rate in ("1", "alpha"):
        found = run(bulk, f"0A={rate}", "A0=1")
        assert (found.verdict, found.boundary.holds) == (verdict, None)


def test_a_failure_claims_nothing_about_charges_or_the_stationary_state():
    text = " ".join(
        tsp("classify", ROOT / "configs" / "bridge.yaml").stdout.replace("│", "").split()
    )
    assert "tsp charge looks for" in text and "stationary state stays possible" in text
    assert "no charge" not in text


def test_the_bridge_model_has_a_matrix_product_state_at_exit_rate_1():
    """AB = A + B, A0 = 0 and 0B = 0 as matrices, and each hole has the weight 1/alpha."""
    alpha, model = Fraction(2, 5), ("1 0 0 1 1 0", "0A=2/5 B0=1", "0B=2/5 A0=1")

    def weight(word):
        if "AB" in word:
            return weight(word.replace("AB", "A", 1)) + weight(word.replace("AB", "B", 1))
        return alpha ** -word.count("0")

    change = Counter()
    for word in words(5):
        for rate, moved, _ in moves_from(word, *model):
            change.update({word: -rate * weight(word), moved: rate * weight(word)})
    assert set(change.values()) == {0} and run(*model).verdict == "boundary-fails"


@pytest.mark.parametrize(
    ("given", "moved"),
    [
        # Class 3 is nearer, but its tied rate would be negative.
        ("0A=1 BA=1 0B=0.999", None),
        # Classes 1 and 2 are both within reach.
        ("0A=0.001 A0=0.002 B0=0.002 BA=0.0011", "0A=1/1000 A0=1/500 B0=1/500 BA=1/1000"),
    ],
)
def test_tolerance_moves_an_end_to_the_nearest_that_exists(given, moved):
    (found,) = tsp_json("classify", "--tolerance", "1e-2", stdin=document(RANKED, given, ""))
    left = found["boundary"]["left"]
    assert (left["given"] and left["rates"]) == (moved and moves(moved))


def test_a_rounded_quotient():
    text = document(RANKED, "0A=2 BA=2 0B=1 AB=0.333", "")
    assert "A → B at 1/3 would give class 3" in tsp("classify", stdin=text).stdout
    (found,) = tsp_json("classify", "--tolerance", "1e-3", stdin=text)
    left = found["boundary"]["left"]
    assert (found["verdict"], found["tolerance"]["distance"]) == ("integrable", "1/9000")
    assert (left["rates"]["A->B"], left["given"]["A->B"]) == ("1/3", "333/1000")
    assert tsp("classify", "--tolerance", "1e-5", stdin=text).exit_code == 1


@pytest.mark.parametrize(
    ("bulk", "left", "right", "verdict", "conditions"),
    [
        ("1 q 1 q 1 q", "0A=alpha BA=alpha", "A0=beta B0=beta", "integrable", ""),
        ("1 q 1 q 1 q", "0A=a BA=b", "A0=c B0=d", "conditional", "b = a, d = c"),
        ("2 1 2 1 0 0", "0A=a 0B=c", "A0=x B0=y", "conditional", "y = x"),
        ("p 0 q 0 r 0", "0B=a", "A0=b", "conditional", "q = p"),
        ("1 q q 1 q 1", "0A=a", "A0=b", "conditional", "q = 1"),
        ("1 q q 1 q 1", "0A=a B0=a", "", "boundary-fails", ""),
        ("1 0 0 1 1 0", "0A=a B0=b", "0B=a A0=b", "boundary-fails", ""),
        (RANKED, "0A=min(a,1) BA=1", "", "conditional", "a ≥ 1"),
        (
            *(RANKED, "0A=a BA=b 0B=c AB=x", "A0=1"),
            *("conditional", "b = a, x = c*(a + c - 2)/(a + c) (where a + c > 2)"),
        ),
        ("sqrt(2) 1 " * 3, "0A=sqrt(2) BA=sqrt(2) 0B=1 AB=2*sqrt(2)-2", "", "integrable", ""),
        ("sqrt(2) 1 " * 3, "0A=sqrt(2) BA=sqrt(2) 0B=1 AB=0.828", "", "boundary-fails", ""),
    ],
)
def test_symbols_and_irrational_rates(bulk, left, right, verdict, conditions):
    found = run(bulk, left, right)
    assert (found.verdict, alternatives(found.conditions)) == (verdict, conditions)
    assert not found.unfinished
    assert tsp("classify", "--expect", verdict, stdin=document(bulk, left, right)).exit_code == 0


def test_a_search_that_cannot_finish_speaks_of_general_values_only():
    text = document(RANKED, "0A=exp(x) BA=x+2", "")
    result = tsp("classify", "--format", "concise", stdin=text)
    assert "for general x > 0" in result.stdout and "could not finish" in result.stderr


def test_expectations_set_and_stored_reports():
    text = document(RANKED, "0A=1 BA=x", "", "parameters: {x: 2}\nexpect: a")
    assert tsp("classify", stdin=text).exit_code == 1
    assert tsp("classify", "--expect", "not-integrable", stdin=text).exit_code == 1
    assert tsp("classify", "--set", "x=1", stdin=text).exit_code == 0
    for form in ("github", "junit"):
        assert "the left end fails" in tsp("classify", "--format", form, stdin=text).stdout
    (stored,) = tsp_json("classify", stdin=text)
    (again,) = tsp_json("classify", stdin=json.dumps(stored))
    assert (again["boundary"], again["warnings"]) == (stored["boundary"], [])


@pytest.mark.parametrize(
    ("ends", "line", "cause"),
    [
        ("left: {A -> C: 1}\nright: {}", 3, "third species"),
        ("left: {}\nright: {A -> A: 1}", 4, "changes nothing"),
        ("left: {0 -> A: 1, 0 → A: 2}\nright: {}", 3, "given twice"),
        ("left: {0 -> A: 1}", 3, "needs right: too"),
        ("left: {0 -> A: 1}\nright:", 4, "must be a mapping"),
        ("left: [0 -> A: 1]\nright: {}", 3, "must be a mapping"),
        ("left: {}\nright: {A -> 0: -1}", 4, "right A->0 is negative"),
        ("left: {0 -> A: }\nright: {}", 3, "is empty"),
        ("left: {0 -> A: 0,5}\nright: {}", 3, "decimal comma"),
        ("left: {0 -> A: 1, default: 1}\nright: {}", 3, "not a move"),
        ("left: {00 -> A0: 1}\nright: {}", 3, "more than one site"),
        ("left: {O -> A: 1}\nright: {}", 3, "not a move"),
    ],
)
def test_bad_ends(ends, line, cause):
    error = error_in(f"A0: 1\ndefault: 1\n{ends}\n")
    assert (error.line, cause in error.message) == (line, True), error.message


def test_what_is_an_end_and_what_is_not():
    assert read_one("{A0: 1, default: 1, left: 3, right: {A: 1}}").ends is None
    closed = read_one("{A0: 1, default: 1, left: {}, right: {A -> 0: g_AB}, boundary: open}")
    assert (closed.ends, closed.warnings) == (((0,) * 6, (1, 0, 0, 0, 0, 0)), ())
    for text in (
        "{+0: 1, default: 1, left: {0 -> +: 2}, right: {'- -> 0': 3}}",
        "{AC: 1, default: 1, boundary: {left: {C -> A: 2}, right: {B -> C: 3}}}",
    ):
        ends = read_one(text).ends
        assert (ends.left.g_0A, ends.right.g_B0) == (2, 3)
    outer = "{bulk: {A0: 1, default: 1}, left: {0 -> A: 2}, right: {}}"
    assert read_one(outer, key="bulk").ends.left.g_0A == 2


def test_python():
    (bridge,) = load(ROOT / "configs" / "bridge.yaml")
    assert (classify(bridge).verdict, classify(bridge.rates).verdict) == (
        "boundary-fails",
        "integrable",
    )
    assert classify(bridge, left={"B->A": 1}).boundary.right.holds is False
    assert run("exp(E) 1 " * 3, "0A=exp(E)", "", E="real").assume == {"E": "real"}
    with pytest.raises(TspError, match="needs right="):
        classify(rates(RANKED), left={})
    with pytest.raises(InputError, match="changes nothing"):
        classify(rates(RANKED), left={"A->A": 1}, right={})
    with pytest.raises(TypeError, match="must be exact"):
        classify(rates(RANKED), left={"0->A": 0.5}, right={})


@pytest.mark.parametrize("command", ["classify", "charge"])
def test_rational_chains_do_without_sympy(command):
    program = [sys.executable, "-X", "importtime", "-m", "twospecies_cli", command]
    done = subprocess.run([*program, ROOT / "configs" / "open-class-3.yaml"], capture_output=True)
    assert done.returncode == 0 and b"sympy" not in done.stderr and b"numpy" not in done.stderr
