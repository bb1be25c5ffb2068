"""What many tests need."""

import io
import json
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

from click.testing import CliRunner

from twospecies_cli import Rates, RateSet, classify
from twospecies_cli.cli import main
from twospecies_cli.reading.overrides import Overrides
from twospecies_cli.reading.sources import Reader
from twospecies_cli.theory.rates import NAMES

ROOT = Path(__file__).parent.parent
CONFIGS = sorted((ROOT / "configs").glob("*.yaml"))
PROGRAM = [sys.executable, "-m", "twospecies_cli"]


def rates(words):
    """Rates from six values with spaces between them."""
    return Rates(*words.split())


def classified(words):
    return classify(rates(words))


def document(words, **more):
    """A rate file with these six values and any further keys."""
    pairs = [*more.items(), *zip(NAMES, words.split(), strict=True)]
    return "".join(f"{key}: {value}\n" for key, value in pairs)


def read(text, key=None, assignments=()):
    """Every rate set and error in text or bytes."""
    overrides = Overrides()
    for assignment in assignments:
        overrides.add(assignment)
    data = text.encode() if isinstance(text, str) else text
    return list(
        filter(None, Reader([key] if key else [], overrides).stream(io.BytesIO(data), "f.yaml"))
    )


def tsp(*arguments, stdin="", columns=80):
    """Run the command in this process. An exception that escapes it fails the test."""
    environment = {"COLUMNS": str(columns), "PYTHONIOENCODING": "utf-8", "FORCE_COLOR": None}
    return CliRunner().invoke(
        main, list(map(str, arguments)), stdin, environment, catch_exceptions=False, prog_name="tsp"
    )


def tsp_json(*arguments, stdin=""):
    result = tsp(*arguments, "--format", "json", stdin=stdin)
    assert result.stdout, result.stderr
    return json.loads(result.stdout)


def process(*arguments, stdin="", **options):
    """Run the command as a process of its own."""
    return subprocess.run(
        [*PROGRAM, *map(str, arguments)],
        input=stdin,
        capture_output=True,
        encoding="utf-8",
        timeout=120,
        **options,
    )


def point_on(pattern, random):
    """Random positive rationals for the letters of a pattern such as "p 0 0 q p+q 0"."""
    values = {c: Fraction(random.randint(1, 10**6), random.randint(1, 10**6)) for c in "ghpqr"}
    return [sum(values.get(c, 0) for c in word) + Fraction(0) for word in pattern.split()]


def read_one(text, **options):
    """The one rate set in the text."""
    (item,) = read(text, **options)
    assert isinstance(item, RateSet), item.error
    return item


def error_in(text, **options):
    """The one error in the text."""
    (item,) = read(text, **options)
    assert not isinstance(item, RateSet), item
    return item.error
