"""The exact stationary states: the table against the linear test, and `steady` on long rings."""

from collections import Counter

from tests.stationary.linear import freezes, grid, has_solution, in_table

from .measuring import TSP, heading, prepare, row, run

SECTORS = "AAABB000", "AABBB000", "AAABBB00", "AAABBB000"
RINGS = [
    ("(a)", "3 1 3 1 3 1", "-L 1000000000 --density-a 3/10 --density-b 1/5"),
    ("single file", "5 1 2 3 0 0", "--from A^300,B^200,0^500"),
    ("AHR", "3 0 0 5 2 1", "-L 1000 --n-a 300 --n-b 200"),
    ("AHR, few holes", "3 0 0 5 2 1", "-L 1000 --n-a 470 --n-b 467"),
    ("AHR, separating", "1 0 0 1 1 2", "-L 1000 --n-a 400 --n-b 400"),
    ("AHR", "3 0 0 5 2 1", "-L 40 --n-a 16 --n-b 17 --exact"),
    ("second class", "5 2 2 5 4 1", "-L 200 --n-a 67 --n-b 67"),
    ("second class", "5 2 2 5 4 1", "-L 400 --n-a 133 --n-b 133"),
]


def main():
    heading("in the table", "freezes", "sectors with a solution", "models")
    outcomes = Counter(
        (in_table(g), freezes(g), sum(has_solution(g, sector) for sector in SECTORS))
        for g in grid(3)
    )
    for outcome, count in sorted(outcomes.items()):
        row(*outcome, count)

    with prepare():
        spectrum = "spectrum -L 15 --n-a 5 --n-b 5 --lowest 10"
        base = run([*TSP, *spectrum.split(), "--rates", "3 1 3 1 3 1"], codes=[0]).seconds
        heading("model", "rates", "ring", "time", f"share of {base:.0f} s", "peak memory")
        for name, rates, ring in RINGS:
            done = run([*TSP, "steady", *ring.split(), "--rates", rates], codes=[0])
            time = f"{done.seconds:.1f} s", f"{done.seconds / base:.2f}"
            row(name, f"`{rates}`", f"`{ring}`", *time, f"{done.mebibytes:.0f} MiB")


if __name__ == "__main__":
    main()
