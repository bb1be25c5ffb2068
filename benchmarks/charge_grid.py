"""The three conditions and the charge against the verdict, on {0..4}^6 up to symmetry."""

from collections import Counter, defaultdict
from itertools import permutations, product
from math import gcd

from twospecies_cli import Rates, classify
from twospecies_cli.theory.charges.search import search_charges
from twospecies_cli.theory.rates import STATES, reflect, relabel

from .measuring import heading, row


def representative(point):
    g = [rate // (gcd(*point) or 1) for rate in point]
    return min(
        relabel(x, "".join(names)) for x in (g, reflect(g)) for names in permutations(STATES)
    )


def main():
    rows = defaultdict(Counter)
    for point, count in Counter(map(representative, product(range(5), repeat=6))).items():
        rates = Rates(*point)
        found = search_charges(rates)
        rows[classify(rates).verdict].update(
            {
                "rate sets": count,
                "up to symmetry": 1,
                "injective": int(found.injective),
                "rigid": int(found.rigid),
                "obstructed": int(found.certificate is not None),
                "with a charge": int(found.density is not None),
            }
        )
    heading("verdict", *rows["integrable"])
    for verdict, counts in rows.items():
        row(f"`{verdict}`", *(f"{n:,}" for n in counts.values()))


if __name__ == "__main__":
    main()
