"""The exact stationary states: the table of kinds against a linear test that knows no kinds."""

from collections import Counter

from tests.stationary.linear import freezes, grid, has_solution, in_table

from .measuring import heading, row

SECTORS = "AAABB000", "AABBB000", "AAABBB00", "AAABBB000"


def main():
    heading("in the table", "freezes", "sectors with a solution", "models")
    outcomes = Counter(
        (in_table(g), freezes(g), sum(has_solution(g, sector) for sector in SECTORS))
        for g in grid(3)
    )
    for outcome, count in sorted(outcomes.items()):
        row(*outcome, count)


if __name__ == "__main__":
    main()
