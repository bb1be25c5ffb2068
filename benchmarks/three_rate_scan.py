"""Where the followed levels miss the gap of the three-rate family, and how often `gap` refuses.

The rates are g_A0 = 1, g_AB = α and g_B0 = β, on a logarithmic grid.
"""

import sys
from collections import Counter
from itertools import product
from random import Random

from tests.support import rates
from twospecies_cli import TspError, gap
from twospecies_cli.bethe.slow_levels.candidates import NoEquations, candidates_for
from twospecies_cli.lattice.sectors import Sector

from .gap_agreement import outcome
from .measuring import heading, row

GRID = ["0", "1e-6", "1e-4", "0.01", "0.3", "0.9", "1.2", "2", "10"]
# The numbers of A, B and 0. Their mirror images, with α and β exchanged, have the same levels.
DILUTE = [(1, 2, 19), (2, 1, 17), (1, 15, 2), (1, 1, 28), (1, 3, 8), (2, 2, 8), (3, 1, 8)]
DENSE = [(3, 3, 3), (4, 2, 3), (4, 1, 5), (2, 5, 2), (2, 4, 3), (2, 2, 6), (1, 5, 3), (2, 3, 6)]


def region(words, sector):
    try:
        candidates_for(rates(words), Sector(*sector), insisting=False)
    except NoEquations:
        return "the other two parts" if min(rates(words)[2:5:2]) <= 1 else "α, β > 1"
    return "relied on"


def scan():
    counts = Counter()
    for (n_a, n_b, empty), alpha, beta in product(DILUTE + DENSE, GRID, GRID):
        if (alpha, beta) != ("0", "0"):
            job = f"1 0 {beta} 0 {alpha} 0", (n_a + n_b + empty, n_a, n_b)
            counts[region(*job), outcome(job)] += 1
    kinds = ("agree", "differ", "lost", "no reference")
    heading("part of the family", *kinds)
    for name in sorted({name for name, _ in counts}, reverse=True):
        row(name, *(counts[name, kind] for kind in kinds))


def refusals():
    random, refused = Random(0), 0
    for _ in range(60):
        p, q, r = (f"{10 ** random.uniform(-1, 1):.3f}" for _ in range(3))
        try:
            gap(rates(f"{p} 0 {q} 0 {r} 0"), 200, 60, 40)
        except TspError as problem:
            print(p, q, r, problem, file=sys.stderr)
            refused += 1
    print(f"\nRefused at L = 200 with 60 + 40 particles: {refused} of 60")


if __name__ == "__main__":
    refusals()
    scan()
