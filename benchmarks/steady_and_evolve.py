"""`steady` and `evolve` beside scipy, and their time and memory on the longest lattices.

The baselines are handed the finished H, and only their solvers are timed. Ours build H too.
"""

from time import perf_counter

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigs, expm_multiply

from tests.open_chains.plain import moves
from tests.support import rates
from twospecies_cli import evolve, generator, steady

from .measuring import TSP, heading, prepare, row, run

TIMES = np.linspace(0, 10, 50)
GENERAL_ENDS = (
    "0A=2 0B=1 A0=1/2 B0=1 AB=1/3 BA=1",
    "A0=2 B0=1 0A=1/4 0B=1 AB=1 BA=1/2",
)
MODELS = {
    "ABC, ring": ("1 2 2 1 2 1", ()),
    "(a), ring": ("3 1 3 1 3 1", ()),
    "slow B, ring": ("1 0 0.1 0 1 0", ()),
    "bridge": ("1 0 0 1 1 0", ("0A=1 B0=1/3", "0B=1 A0=1/3")),
    "general chain": ("3 1 2 1 2 1/2", GENERAL_ENDS),
}


def timed(function, *arguments, **options):
    start = perf_counter()
    result = function(*arguments, **options)
    return perf_counter() - start, result


def compare(name, bulk, ends):
    model = {"rates": rates(bulk), "start": "0" * 12 if ends else "AAAAABBBB00000"}
    model |= dict(zip(("left", "right"), map(moves, ends), strict=False))
    h, configurations = generator(**model)
    starts_with_ab = np.array([word.startswith("AB") for word in configurations])

    steady_time, found = timed(steady, **model)
    # The tolerance is the error that `steady` states; the default takes longer.
    shifted = (sparse.eye_array(h.shape[0]) - h / h.diagonal().max()).tocsr()
    guess, tolerance = np.random.default_rng(0).random(h.shape[0]), found.errors["probabilities"]
    eigs_time, (_, vector) = timed(eigs, shifted, 1, which="LR", tol=tolerance, v0=guess)
    apart = abs((vector[:, 0] / vector.sum()).real @ starts_with_ab - found.correlations["AB"][1])

    evolve_time, moved = timed(evolve, **model, times=TIMES, observe=["AB"])
    first = (np.array(configurations) == model["start"]).astype(float)
    expm_time, states = timed(expm_multiply, -h, first, start=0, stop=10, num=50)
    apart = max(apart, np.abs(states @ starts_with_ab - moved.observed["AB"]).max())

    pairs = (steady_time, eigs_time), (evolve_time, expm_time)
    cells = (cell for ours, base in pairs for cell in (f"{ours:.2f} s", f"{base / ours:.1f}"))
    row(name, f"`{bulk}`", *cells, f"{apart:.0e}")


def longest(name, word):
    bulk, ends = MODELS[name]
    options, cells = ["--rates", bulk, "--from", word], []
    for side, text in zip(("--left", "--right"), ends, strict=False):
        options += [side, ", ".join(f"{move}: {rate}" for move, rate in moves(text).items())]
    for command in ("steady", "evolve --time 0:10:0.2"):
        done = run([*TSP, *command.split(), *options], codes=[0])
        cells += [f"{done.seconds:.0f} s", f"{done.mebibytes:.0f} MiB"]
    row(name, f"`{word}`", *cells)


def main():
    steady(rates("1 2 2 1 2 1"), 4, 1, 1)  # loads the libraries
    titles = "`steady`", "times faster than `eigs`", "`evolve`", "times faster than `expm_multiply`"
    heading("model", "rates", *titles, "difference")
    for name, model in MODELS.items():
        compare(name, *model)
    heading("model", "`--from`", "`steady`", "peak memory", "`evolve`", "peak memory")
    with prepare():
        longest("(a), ring", "A^5,B^5,0^6")
        longest("bridge", "0^13")
        longest("general chain", "0^13")


if __name__ == "__main__":
    main()
