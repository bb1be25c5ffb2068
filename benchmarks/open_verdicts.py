"""`classify` and `charge` on open chains beside their bulk alone, and streams of open chains."""

from itertools import product
from pathlib import Path
from random import Random

from tests.open_chains.plain import PAIRS, document
from tests.support import document as ring

from .measuring import TSP, heading, medians, prepare, python, row
from .stream import READ

MODELS = {
    "class 3": ("3 1 3 1 3 1", "0A=2 BA=2 0B=1 AB=1/3", "A0=2 B0=2"),
    "three-rate": ("7 0 3 0 5 0", "0A=2", "A0=1"),
    "all rates equal": ("1 1 1 1 1 1", "0A=1 BA=1 A0=2 B0=2", "A0=1 B0=1"),
    "bridge": ("1 0 0 1 1 0", "0A=1 B0=1/3", "0B=1 A0=1/3"),
}


def end(rates):
    return " ".join(f"{pair}={rate}" for pair, rate in zip(PAIRS, rates, strict=True) if rate)


def streams():
    random, grid = Random(0), list(map(end, product(range(3), repeat=6)))

    def number():
        return random.randint(1, 999)

    yield "from the grid {0, 1, 2}⁶", [random.choices(grid, k=2) for _ in range(10_000)]
    scan = product((n / 20 for n in range(1, 41)), repeat=2)
    yield (
        "a scan of entry and exit rates, passing",
        [(f"0A={a} BA={a}", f"A0={b} B0={b}") for a, b in scan],
    )
    yield (
        "all different, failing",
        [[end(number() for _ in PAIRS) for _ in "lr"] for _ in range(3000)],
    )
    passing = [[f"0A={number()} A0={number()}" for _ in "lr"] for _ in range(1000)]
    yield "all different, passing", passing


def main():
    with prepare() as folder:
        chain, bulk = Path(folder, "chain.yaml"), Path(folder, "bulk.yaml")
        heading("chain", "`classify` of the bulk", "`classify`", "ratio", "`charge`", "ratio")
        for name, model in MODELS.items():
            chain.write_text(document(*model))
            bulk.write_text(ring(model[0]))
            commands = [*TSP, "classify", bulk], [*TSP, "classify", chain], [*TSP, "charge", chain]
            base, *times = medians(commands, 21)
            cells = (cell for x in times for cell in (f"{x * 1000:.0f} ms", f"{x / base:.2f}"))
            row(name, f"{base * 1000:.0f} ms", *cells)

        heading("ends", "chains", "`classify --format jsonl`", "`yaml.load_all`", "ratio")
        for name, pairs in streams():
            chain.write_text("".join(f"---\n{document('3 1 3 1 3 1', *pair)}" for pair in pairs))
            command = [*TSP, "classify", chain, "--format", "jsonl"]
            ours, base = medians([command, python(READ, chain)], 3)
            row(name, f"{len(pairs):,}", f"{ours:.2f} s", f"{base:.2f} s", f"{ours / base:.1f}")


if __name__ == "__main__":
    main()
