"""The reflection equation against the charge of range 4, on the grid of ends {0, 1, 2}^6."""

from concurrent.futures import ProcessPoolExecutor

from tests.open_chains.test_proofs import GRID, disagreements, drawn_pairs, passing_ends

from .measuring import heading, row

BULKS = ["2 1 2 1 2 1", "1 1 1 1 1 1", "2 1 2 1 0 0", "1 0 1 0 1 0", "7 0 3 0 5 0", "2 0 1 0 0 0"]
PAIRS = 70


def cells(bulk):
    # Each end of the grid stands once on the left and once on the right. If the chain fails, the
    # tests must also agree on which ends fail alone.
    on_grid, _ = disagreements(bulk, zip(GRID, GRID, strict=True))
    drawn, passed = disagreements(bulk, drawn_pairs(bulk, PAIRS))
    return *map(len, passing_ends(bulk)), passed, len(on_grid) + len(drawn)


def main():
    heading("bulk", "left ends that pass", "right", f"pairs that pass, of {PAIRS}", "disagreements")
    with ProcessPoolExecutor() as pool:
        for bulk, found in zip(BULKS, pool.map(cells, BULKS), strict=True):
            row(f"`{bulk}`", *found)


if __name__ == "__main__":
    main()
