"""`steady` and `evolve` on open chains beside scipy, and their memory on 13 sites.

The baselines are handed the finished H, and only their solvers are timed. Ours build H too.
"""

from pathlib import Path

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigs, expm_multiply
from threadpoolctl import threadpool_limits

from tests.open_chains.plain import document, moves
from tests.support import rates
from twospecies_cli import evolve, generator, steady
from twospecies_cli.markov.iteration import Iteration

from .measuring import TSP, heading, prepare, row, run
from .rings import TIMES, timed

MODELS = {
    "bridge": ("1 0 0 1 1 0", "0A=1 B0=1/3", "0B=1 A0=1/3"),
    "general": (
        "3 1 2 1 2 1/2",
        "0A=2 0B=1 A0=1/2 B0=1 AB=1/3 BA=1",
        "A0=2 B0=1 0A=1/4 0B=1 AB=1 BA=1/2",
    ),
}
LENGTH = 12


def compare(name, bulk, left, right):
    def show(what, time, base, apart):
        row(name, what, f"{time:.2f} s", f"{base:.2f} s", f"{base / time:.1f}", f"{apart:.0e}")

    ends = {"left": moves(left), "right": moves(right)}
    h, configurations = generator(rates(bulk), LENGTH, **ends)
    has_a = np.array([word[0] == "A" for word in configurations])

    time, found = timed(steady, rates(bulk), LENGTH, **ends)
    shifted = (sparse.eye_array(h.shape[0]) - h / h.diagonal().max()).tocsr()
    guess, tolerance = np.random.default_rng(0).random(h.shape[0]), found.errors["probabilities"]
    base, (_, vector) = timed(eigs, shifted, 1, which="LR", tol=tolerance, v0=guess)
    state = (vector[:, 0] / vector.sum()).real
    apart = abs(state @ has_a - found.densities["A"][0])
    show("`steady`", time, base, apart)

    hops = sparse.csr_array(sparse.diags_array(h.diagonal()) - h)
    with threadpool_limits(1):
        time, solver = timed(Iteration, hops, h.diagonal(), lambda *_: None)
    apart = abs((solver.probabilities - state) @ has_a)
    show("its solver of the state alone", time, base, apart)

    time, found = timed(evolve, rates(bulk), "0" * LENGTH, TIMES, **ends)
    empty = (np.arange(h.shape[0]) == 0).astype(float)
    base, states = timed(expm_multiply, -h, empty, start=0, stop=10, num=50)
    apart = np.abs(states @ has_a - found.densities["A"][:, 0]).max()
    show("`evolve`", time, base, apart)


def main():
    heading("chain", "command", "time", "scipy", "times faster", "difference")
    for name, model in MODELS.items():
        compare(name, *model)
    heading("chain", "L = 13", "time", "peak memory", "share of 2 GiB")
    with prepare() as folder:
        path = Path(folder, "chain.yaml")
        for name, model in MODELS.items():
            path.write_text(document(*model))
            for command in ("steady", "evolve --time 0:10:0.2"):
                done = run([*TSP, *command.split(), path, "--from", "0^13"], codes=[0])
                memory = f"{done.mebibytes:.0f} MiB", f"{done.mebibytes / 2048:.2f}"
                row(name, f"`{command}`", f"{done.seconds:.1f} s", *memory)


if __name__ == "__main__":
    main()
