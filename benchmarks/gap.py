"""`tsp gap` on 1,000 sites beside `tsp spectrum` on 15, and its growth up to 2,000 sites."""

from math import log10
from pathlib import Path

from tests.support import document

from .measuring import TSP, heading, prepare, row, run

MODELS = {
    "(a)": "2 1 2 1 2 1",
    "(b), nearly symmetric": "1 .999 1 .999 .999 1",
    "(c), lopsided": "1000 1 1 1000 1000 1",
    "tracer": "2 1 2 1 0 0",
    "tracer, symmetric": "1 1 1 1 0 0",
    "case II": "3 0 0 2 5 0",
    "5-vertex, lopsided": "1001 0 1 0 1000 0",
    "three-rate": "7 0 3 0 5 0",
    "no overtaking": "2 0 1 0 0 0",
}


def main():
    with prepare() as folder:
        path = Path(folder, "rates.yaml")
        path.write_text(document("3 1 3 1 3 1"))
        options = ["-L", 15, "--n-a", 5, "--n-b", 5, "--lowest", 10]
        base = run([*TSP, "spectrum", path, *options], codes=[0]).seconds
        print(f"spectrum --lowest 10 at L = 15 with 5 + 5 particles: {base:.0f} s")
        heading("model", "rates", "L = 1,000", "share", "L = 2,000", "power of L", "peak memory")
        for model, words in MODELS.items():
            path.write_text(document(words))
            command = [*TSP, "gap", path, "--density-a", "3/10", "--density-b", "1/5"]
            short, middle, long = (run([*command, "-L", n], codes=[0]) for n in (200, 1000, 2000))
            times = (
                f"{middle.seconds:.1f} s",
                f"{middle.seconds / base:.2f}",
                f"{long.seconds:.0f} s",
            )
            power = log10(long.seconds / short.seconds)
            row(model, f"`{words}`", *times, f"{power:.1f}", f"{long.mebibytes:.0f} MiB")


if __name__ == "__main__":
    main()
