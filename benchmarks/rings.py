"""`steady` and `evolve` beside scipy and QuSpin, and their largest advertised sector.

Usage: python -m benchmarks.rings [a Python that has QuSpin; by default this one]

The baselines are handed the finished H, and only their solvers are timed. Ours build H too.
"""

import sys
from pathlib import Path
from statistics import median
from time import perf_counter

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigs, expm_multiply

from tests.support import document, rates
from twospecies_cli import evolve, generator, steady

from .measuring import TSP, heading, prepare, row, run

QUSPIN = [*(sys.argv[1:] or [sys.executable]), Path(__file__).with_name("quspin_evolve.py")]
MODELS = ["1 2 2 1 2 1", "3 1 3 1 3 1", "1 0 0.1 0 1 0"]
START, TIMES = "AAAAABBBB00000", np.linspace(0, 10, 50)


def timed(function, *arguments, **options):
    """The median of three times, and the result."""
    times = []
    for _ in range(3):
        start = perf_counter()
        result = function(*arguments, **options)
        times.append(perf_counter() - start)
    return median(times), result


def steady_row(words):
    h, configurations = generator(rates(words), 14, 5, 4)
    time, found = timed(steady, rates(words), 14, 5, 4)
    # The tolerance is the error that `steady` states; the default takes longer.
    tolerance = found.errors["probabilities"]
    shifted = sparse.eye_array(h.shape[0]) - h / h.diagonal().max()
    start = np.random.default_rng(0).random(h.shape[0])
    base, (_, vector) = timed(eigs, shifted.tocsr(), 1, which="LR", tol=tolerance, v0=start)
    state = (vector[:, 0] / vector.sum()).real
    theirs = state @ [word.startswith("AB") for word in configurations]
    apart = abs(theirs - found.correlations["AB"][1])
    row(f"`{words}`", f"{time:.2f} s", f"{base:.2f} s", f"{base / time:.1f}", f"{apart:.0e}")


def evolve_row(words, folder):
    h, configurations = generator(rates(words), 14, 5, 4)
    start = (np.array(configurations) == START).astype(float)
    has_a = np.array([word[0] == "A" for word in configurations])
    time, found = timed(evolve, rates(words), START, TIMES)
    scipy_time, states = timed(expm_multiply, -h, start, start=0, stop=10, num=50)
    sparse.save_npz(folder / "h.npz", h)
    np.savez(folder / "job.npz", start=start, times=TIMES, observable=has_a)
    run([*QUSPIN, folder], codes=[0])
    quspin = np.load(folder / "result.npz")
    apart = [np.abs(x - found.densities["A"][:, 0]).max() for x in (states @ has_a, quspin["mean"])]
    ratio = min(scipy_time, quspin["seconds"]) / time
    times = (f"{x:.2f} s" for x in (time, scipy_time, quspin["seconds"]))
    row(f"`{words}`", *times, f"{ratio:.1f}", f"{apart[0]:.0e}, {apart[1]:.0e}")


def main():
    with prepare() as name:
        folder = Path(name)
        heading("rates", "`steady`", "`eigs`", "times faster", "difference")
        for words in MODELS:
            steady_row(words)
        heading("rates", "`evolve`", "`expm_multiply`", "QuSpin", "times faster", "differences")
        for words in MODELS:
            evolve_row(words, folder)
        heading("L = 15, 5 + 5", "time", "peak memory", "share of 2 GiB")
        (folder / "rates.yaml").write_text(document(MODELS[1]))
        for command in ("steady", "evolve --time 0:10:0.2", "evolve --time 0:1000:0.01"):
            options = ["--from", "A^5,B^5,0^5", "--format", "json"]
            done = run([*TSP, *command.split(), folder / "rates.yaml", *options], codes=[0])
            memory = f"{done.mebibytes:.0f} MiB", f"{done.mebibytes / 2048:.2f}"
            row(f"`{command}`", f"{done.seconds:.1f} s", *memory)


if __name__ == "__main__":
    main()
