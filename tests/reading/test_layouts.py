"""Keys, nesting, lists, documents, anchors and encodings."""

import io
import json

import pytest

from twospecies_cli import RateSet
from twospecies_cli.reading.documents import Document
from twospecies_cli.reading.parsing import parse
from twospecies_cli.reading.sources import Reader
from twospecies_cli.theory.rates import NAMES, PAIRS

from ..support import document, error_in, read, read_one

VALUES = (1, 2, 3, 4, 5, 6)
CLEAN = document("1 2 3 4 5 6")
FLOW = "{g_A0: 1, g_0A: 2, g_B0: 3, g_0B: 4, g_AB: 5, g_BA: 6}"


pytestmark = pytest.mark.usefixtures("both_parsers")


@pytest.mark.parametrize("case", [str, str.lower, str.upper])
@pytest.mark.parametrize("key", ["g_{0}", "g{0}", "g_{{{0}}}", "{0}", "{0} -> {1}", "{0} → {1}"])
def test_key_spellings(key, case):
    lines = [f"{case(key.format(pair, pair[::-1]))}: {n}\n" for n, pair in enumerate(PAIRS, 1)]
    assert read_one("".join(reversed(lines))).rates == VALUES


@pytest.mark.parametrize(
    "text",
    [
        f"rates: {FLOW}",
        f"L: 100\nseed: 7\ngap: 1\ngamma: no\nN_A: 3\n{CLEAN}",
        f"- {FLOW}",
        f"%YAML 1.1\n---\n{CLEAN}...\n",
        f"# comment\n---\n{CLEAN}---\n",
        f"--- {FLOW}",
        f"base: &b {FLOW}\nrates: *b",
        f"base: &b {FLOW.replace('g_BA: 6', 'gBA: 9')}\nrates:\n  <<: *b\n  g_BA: 6",
        f"x: &x {{g_A0: 1}}\ny: &y {FLOW.replace(': 1', ': 9')}\nrates:\n  <<: [*x, *y]",
        CLEAN.replace("g_BA", "default"),
        json.dumps({"name": "😀", "rates": dict(zip(NAMES, VALUES, strict=True))}),
        json.dumps(dict(zip(NAMES, map(float, VALUES), strict=True)), separators=",:"),
    ],
)
def test_layouts(text):
    assert read_one(text).rates == VALUES


@pytest.mark.parametrize(
    "data",
    [
        *(
            f"# Schütz\n{CLEAN}".encode(encoding)
            for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        f"# “5 µs” … g_A0: 9\n{CLEAN}".encode("cp1252"),
        CLEAN.replace(" ", "\xa0").encode("cp1252"),
        CLEAN.replace(" ", "\xa0").encode(),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.rstrip().encode(),
    ],
)
def test_encodings(data):
    class Dripping(io.BytesIO):
        def read1(self, _):
            return self.read(1)

    assert read_one(data).rates == VALUES
    assert [item.rates for item in Reader().stream(Dripping(data), "f") if item] == [VALUES]


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        (CLEAN + "g_AB: 5\n", (7, 1), "g_AB on line 5 and as g_AB on line 7"),
        (CLEAN + "gAB: 5\n", (7, 1), "g_AB on line 5 and as gAB on line 7"),
        (f"g_AB: 1\nrates: {FLOW}", (2, 45), "on line 1 and as g_AB on line 2"),
        ("g_AB: 1\nrates: {g_A0: 1, default: 0}", (1, 1), "beside rates:"),
        (CLEAN.replace("g_BA: 6\n", ""), (1, 1), "missing g_BA"),
        (CLEAN.replace("g_A0", "g_AO"), (1, 1), "did you mean g_A0"),
        (CLEAN.replace("g_AB", "g_AC") + "default: 0", (5, 1), "third species is not covered"),
        (CLEAN.replace("g_A0", "A0 -> A0"), (1, 1), "did you mean g_A0"),
        (CLEAN.replace("g_AB", "k_AB") + "default: 0", (5, 1), "k_AB is not read"),
        (CLEAN + "expcet: a", (7, 1), "did you mean expect"),
        (CLEAN + "expect: integrible", (7, 9), "did you mean integrable"),
        (CLEAN + "expect: []", (7, 9), "expect needs"),
        (f"rate: {FLOW}", (1, 1), "did you mean rates"),
        (f"rates:\n{CLEAN}", (1, 1), "indent"),
        ("rates: [1, 2, 3, 4, 5, 6]", (1, 8), "mapping"),
        ("rates:\n\tg_A0: 1\n", (2, 1), "tab"),
        (CLEAN.replace("g_A0: 1", "g_A0:1"), (1, 5), "space is missing"),
        (CLEAN.replace("g_BA: 6", "g_BA:6"), (6, 5), "space is missing"),
        (CLEAN.replace(": ", ":"), (1, 5), "space is missing"),
        (CLEAN.replace(": ", " = "), (1, 6), "colon"),
        ("{g_A0:1, default: 0}", (1, 2), "a colon and a space"),
        (f"model:\n  hopping: {FLOW}", (2, 3), "--key model.hopping"),
        (f"<<<<<<< HEAD\n{CLEAN}", (1, 1), "merge conflict"),
        (f"```yaml\n{CLEAN}```", (1, 1), "Markdown"),
        (f"// rates\n{FLOW}", (1, 1), "comment starts with #"),
        ('// rates\n{"g_A0":1,"default":0}', (1, 1), "comment starts with #"),
        ("rates: *nowhere", (1, 8), "alias"),
        ("rates: &r {g_A0: *r}", (1, 18), "alias"),
        (CLEAN + "name: a\x01", (7, 8), "control character"),
        ("", (1, 1), "no rate set"),
        ("# only a comment\n", (1, 1), "no rate set"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, place, cause):
    error = error_in(text)
    assert cause in error.message
    assert (error.line, error.column) == place


def test_binary_file():
    with pytest.raises(ValueError, match="binary"):
        read(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR")


def test_key():
    text = f"name: run\nparameters: {{q: 6}}\nmodel:\n  hopping: {FLOW.replace('6', 'q')}\n"
    found = read_one(text, key="model.hopping")
    assert (found.rates, found.name, found.line) == (VALUES, "run", 4)
    assert "did you mean hopping" in error_in(text, key="model.hoping").message
    assert read_one(f"runs:\n- 1\n- {FLOW}", key="runs.1").rates == VALUES


def test_one_bad_set_loses_no_other():
    text = f"{CLEAN}---\n[unclosed\n---\n- {FLOW}\n- g_A0: no\n- {FLOW}\n---\n{CLEAN}"
    items = [(isinstance(item, RateSet), item.line) for item in read(text)]
    assert items == [(True, 1), (False, 8), (True, 10), (False, 11), (True, 12), (True, 14)]


@pytest.mark.parametrize("start", ["", "---\n"])
def test_plain_lines_are_read_as_the_parser_reads_them(start):
    def located(text):
        root = parse(Document(text, 5, False))
        return [root.line, *((x.text, x.line, x.column) for e in root.entries for x in e[:2])]

    text = f"{start}{CLEAN}name: null\n1: .5\nx: ...\n"
    assert located(text) == located(text + "# a comment sends it through the parser\n")


@pytest.mark.parametrize("start", ["", "---\n"])
def test_six_plain_lines_give_what_the_parser_gives(start):
    text = f"{CLEAN}...\n{start}BA: 010\ngab: 2.\n0B: 0.25\ng_A0: 7\nB0: 0\ng0A: 3\n"
    quick, parsed = read(text)[1], read(text + "# a comment\n")[1]
    assert (quick, quick.position) == (parsed, 2) and quick.rates == (7, 3, 0, 0.25, 2, 10)
    assert read_one(start + CLEAN, assignments=["g_BA=9"]).rates.g_BA == 9
    assert "given twice" in error_in(start + CLEAN.replace("g_BA", "AB")).message
