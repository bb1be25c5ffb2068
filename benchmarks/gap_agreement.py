"""The gap from the Bethe equations alone, against diagonalisation.

Usage: python -m benchmarks.gap_agreement [largest L, by default 13]

It takes every sector with all three states up to L = 9, a seeded sample of each longer ring, and
rings of 30 and 45 sites on which one state fills all but two or three.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import permutations
from random import Random

from threadpoolctl import threadpool_limits

from tests.support import rates
from twospecies_cli import TspError, gap

from .measuring import heading, row

LONGEST = int(sys.argv[1]) if sys.argv[1:] else 13
ALL_UP_TO, SAMPLE = 9, 3
DILUTE = [(27, 2, 1), (43, 1, 1)]
MODELS = {
    "(a), (b), (c)": ["3 1 3 1 3 1", "1 .999 1 .999 .999 1", "1000 1 1 1000 1000 1", "1 1 1 1 1 1"],
    "tracer": ["9 1 9 1 0 0", "1 .999 1 .999 0 0", "1 1000 0 0 1 1000", "1 1 1 1 0 0"],
    "case II, 5-vertex": ["1 0 0 1 2 0", "49 0 0 1 50 0", "0 7 0 18 11 0", "1001 0 1 0 1000 0"],
    "three-rate, α, β ≤ 1": ["7 0 3 0 5 0", "10 0 1 0 2 0", "1000 0 1 0 30 0", "3 0 1 0 3 0"],
    "three-rate, α > 1 ≥ β": ["2 0 1 0 5 0", "1 0 .01 0 30 0", "1 0 1 0 3 0"],
    "three-rate, α, β > 1": ["2 0 3 0 4 0", "1 0 3 0 5 0", "1 0 3 0 3 0", "1 0 30 0 100 0"],
    "no overtaking": ["2 0 1 0 0 0", "0 1 0 100 0 0", "10 0 9 0 0 0"],
}


def sectors(random):
    for length in range(3, LONGEST + 1):
        every = [(length, a, b) for a in range(1, length - 1) for b in range(1, length - a)]
        yield from every if length <= ALL_UP_TO else random.sample(every, SAMPLE)
    for counts in DILUTE:
        yield from sorted({(sum(counts), a, b) for a, b, _ in permutations(counts)})


def outcome(job):
    words, sector = job
    with threadpool_limits(1):
        try:
            reference = gap(rates(words), *sector, method="diagonalisation")
        except TspError:
            return "no reference"
        try:
            solved = gap(rates(words), *sector, method="bethe")
        except TspError:
            print(f"lost: {words} at {sector}", file=sys.stderr)
            return "lost"
    if abs(solved.gap - reference.gap) <= solved.error + reference.error:
        return "agree"
    print(f"{solved.gap / reference.gap:.3f} × the gap: {words} at {sector}", file=sys.stderr)
    return "differ"


def main():
    kinds = ("agree", "differ", "lost", "no reference")
    heading("family", "rates", *kinds)
    with ProcessPoolExecutor() as pool:
        results = {
            family: pool.map(
                outcome, [(x, sector) for x in models for sector in sectors(Random(x))]
            )
            for family, models in MODELS.items()
        }
        for family, outcomes in results.items():
            found = list(outcomes)
            row(family, ", ".join(f"`{x}`" for x in MODELS[family]), *map(found.count, kinds))


if __name__ == "__main__":
    main()
