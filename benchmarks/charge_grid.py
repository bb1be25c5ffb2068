"""The charge against the verdict, on the grid {0..4}^6 up to relabelling, reflection and scale."""

from collections import Counter
from itertools import permutations, product
from math import gcd

from twospecies_cli import Rates, classify
from twospecies_cli.theory.charges.density import conserved_charge
from twospecies_cli.theory.rates import STATES, relabel

from .measuring import heading, row


def representative(point):
    g = [rate // (gcd(*point) or 1) for rate in point]
    mirrored = [g[i ^ 1] for i in range(6)]
    return min(relabel(x, "".join(names)) for x in (g, mirrored) for names in permutations(STATES))


def main():
    classes, points, charged = Counter(), Counter(), Counter()
    for point, count in Counter(map(representative, product(range(5), repeat=6))).items():
        rates = Rates(*point)
        verdict = classify(rates).verdict
        classes[verdict] += 1
        points[verdict] += count
        charged[verdict] += conserved_charge(rates) is not None
    heading("verdict", "rate sets", "up to symmetry", "of these, with a charge")
    for verdict in classes:
        row(f"`{verdict}`", *(f"{n[verdict]:,}" for n in (points, classes, charged)))


if __name__ == "__main__":
    main()
