"""The gap from the Bethe equations alone, against diagonalisation.

Usage: python -m benchmarks.gap_agreement [largest L, by default 13]

It takes every sector with all three states up to L = 9, and a seeded sample of each longer ring.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from random import Random

from threadpoolctl import threadpool_limits

from tests.support import rates
from twospecies_cli import TspError, gap

from .measuring import heading, row

LONGEST = int(sys.argv[1]) if sys.argv[1:] else 13
ALL_UP_TO, SAMPLE = 9, 3
MODELS = {
    "(a), (b), (c)": ["3 1 3 1 3 1", "1 .999 1 .999 .999 1", "1000 1 1 1000 1000 1", "1 1 1 1 1 1"],
    "tracer": ["3 1 3 1 0 0", "1 .999 1 .999 0 0", "1 1000 0 0 1 1000", "1 1 1 1 0 0"],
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


def outcomes(words):
    found = []
    for sector in sectors(Random(words)):
        with threadpool_limits(1):
            try:
                reference = gap(rates(words), *sector, method="diagonalisation")
            except TspError:
                found.append("no reference")
                continue
            try:
                solved = gap(rates(words), *sector, method="bethe")
            except TspError:
                found.append("lost")
            else:
                agrees = abs(solved.gap - reference.gap) <= solved.error + reference.error
                found.append("agree" if agrees else "differ")
        if found[-1] != "agree":
            print(f"{found[-1]}: {words} at {sector}", file=sys.stderr)
    return found


def main():
    kinds = ("agree", "differ", "lost", "no reference")
    heading("family", "rates", *kinds)
    with ProcessPoolExecutor() as pool:
        results = {family: pool.map(outcomes, models) for family, models in MODELS.items()}
        for family, lists in results.items():
            found = [outcome for outcomes in lists for outcome in outcomes]
            row(family, ", ".join(f"`{x}`" for x in MODELS[family]), *map(found.count, kinds))


if __name__ == "__main__":
    main()
