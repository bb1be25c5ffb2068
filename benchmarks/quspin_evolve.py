"""A baseline for `evolve`: QuSpin's integrator on a stored H. Usage: quspin_evolve.py FOLDER"""

import sys
from pathlib import Path
from time import perf_counter

import numpy as np
from quspin.tools.evolution import evolve
from scipy import sparse


def main():
    folder = Path(sys.argv[1])
    minus_h, job = -sparse.load_npz(folder / "h.npz"), np.load(folder / "job.npz")
    began = perf_counter()
    states = evolve(
        job["start"], 0, job["times"], lambda _, p: minus_h @ p, real=True, atol=1e-14, rtol=1e-10
    )
    seconds = perf_counter() - began
    np.savez(folder / "result.npz", seconds=seconds, mean=job["observable"] @ states)


if __name__ == "__main__":
    main()
