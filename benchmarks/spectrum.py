"""`tsp spectrum` beside QuSpin.

Usage: python -m benchmarks.spectrum [a Python that has QuSpin; by default this one]
"""

import json
import sys
from pathlib import Path
from statistics import median

import numpy as np
from scipy.optimize import linear_sum_assignment

from tests.support import document

from .measuring import TSP, heading, prepare, row, run

BASELINE = [*(sys.argv[1:] or [sys.executable]), Path(__file__).with_name("quspin_spectrum.py")]
MODELS = ["1 2 2 1 2 1", "3 1 3 1 3 1"]


def eigenvalues(path):
    return np.array(json.loads(path.read_text())["eigenvalues"]) @ [1, 1j]


def main():
    with prepare() as folder:
        path, ours, theirs = (Path(folder, name) for name in ("rates.yaml", "ours", "theirs"))
        command = [*TSP, "spectrum", path, "--format", "json"]
        heading("rates", "`spectrum`", "QuSpin", "times faster", "largest difference")
        for words in MODELS:
            path.write_text(document(words))
            pair = [
                ([*command, "-L", 11, "--n-a", 4, "--n-b", 3], ours),
                ([*BASELINE, 11, 4, 3, *words.split()], theirs),
            ]
            rounds = [[run(*job, codes=[0]).seconds for job in pair] for _ in range(3)]
            time, base = map(median, zip(*rounds, strict=True))
            apart = np.abs(np.subtract.outer(eigenvalues(ours), eigenvalues(theirs)))
            assert apart.shape == (11_550, 11_550)
            worst = apart[linear_sum_assignment(apart)].max()
            row(
                f"`{words}`", f"{time:.1f} s", f"{base:.1f} s", f"{base / time:.1f}", f"{worst:.0e}"
            )


if __name__ == "__main__":
    main()
