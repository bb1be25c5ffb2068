"""One rate set: starting up, proving `holds`, symbolic rates and the charge."""

import time
from pathlib import Path

from sympy.core.cache import clear_cache

from tests import paper
from tests.support import document
from twospecies_cli.theory.cases import case_of, gauge
from twospecies_cli.theory.rates import RateTuple
from twospecies_cli.theory.scattering import Scattering
from twospecies_cli.theory.ybe import find_failure

from .measuring import TSP, heading, medians, prepare, python, row

RATIONAL = ["3 1 3 1 3 1", "7 0 3 0 5 0", "1 2 2 1 2 1"]
HOLDING = ["3 1 3 1 3 1", "131 47 47 131 131 47", "7 0 3 0 5 0", "2 1 2 1 0 0", "2 0 0 3 5 0"]
SYMBOLIC = [
    "1 q q 1 q 1",
    "r s t u v w",
    "x 0 0 y z 0",
    "sqrt(2) exp(1) sqrt(2) exp(1) sqrt(8)/2 exp(1)",
    "1 exp(-1) exp(-1) 1 sqrt(2) 1",
]


def compare(title, folder, command, models, baseline, rounds):
    heading(*title, "ratio")
    path = Path(folder, "rates.yaml")
    for words in models:
        path.write_text(document(words))
        ours, base = medians([[*TSP, command, path], baseline(path)], rounds)
        row(f"`{words}`", f"{ours * 1000:.0f} ms", f"{base * 1000:.0f} ms", f"{ours / base:.2f}")


def best_of(rounds, function):
    times = []
    for _ in range(rounds):
        clear_cache()
        find_failure.cache_clear()
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def proof(words):
    """Both blocks for one labelling, with nothing remembered from an earlier round."""
    g = RateTuple._make(map(int, words.split()))
    model = Scattering(g, case_of(g), *gauge(g, case_of(g)))

    def fast():
        assert find_failure(model) is None and find_failure(model.swapped()) is None

    def plain():
        assert paper.blocks_that_hold(g, model.alpha, model.beta) == ("AAB", "ABB")

    ours, base = best_of(20, fast), best_of(3, plain)
    row(f"`{words}`", f"{ours * 1000:.2f} ms", f"{base * 1000:.0f} ms", f"{base / ours:.0f}")


def main():
    imports = python("import click, yaml, rich.console, rich.table, rich.panel")
    with prepare() as folder:
        title = "rates", "`classify`", "importing click, yaml, rich"
        compare(title, folder, "classify", RATIONAL, lambda _: imports, 61)
        title = "rates", "`classify`", "importing sympy"
        compare(title, folder, "classify", SYMBOLIC, lambda _: python("import sympy"), 11)
        title = "rates", "`charge`", "`classify`"
        compare(title, folder, "charge", RATIONAL, lambda path: [*TSP, "classify", path], 21)
    heading("rates", "proof of `holds`", "sympy's `cancel`", "times faster")
    for words in HOLDING:
        proof(words)


if __name__ == "__main__":
    main()
