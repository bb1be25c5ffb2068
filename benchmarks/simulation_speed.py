"""The speed of a simulation against the usual loop in C++, and its memory. Needs Linux and g++."""

import os
import statistics
import subprocess
import time
from pathlib import Path

from twospecies_cli import steady
from twospecies_cli.api import checked_model
from twospecies_cli.lattice.requests import make_request
from twospecies_cli.simulation.runs import dynamics_of

from .measuring import TSP, heading, prepare, row, run

LENGTH, RUNS, ATTEMPTS = 1000, 24, 10**8
MODELS = {
    "AHR, ring": ("3 0 0 5 2 1", (300, 200), None, None),
    "TASEP, open": ("1 0 0 0 0 0", (500, 0), {"0->A": 1}, {"A->0": 1}),
    "bridge": ("1 0 0 1 1 0", (333, 333), {"0->A": "1/2", "B->0": 1}, {"0->B": "1/2", "A->0": 1}),
}
MILLION = {
    "steady": "steady -L 1000000 --n-a 300000 --n-b 200000",
    "evolve": "evolve --from A^300000,B^200000,0^500000",
}


def ours(bulk, numbers, left, right, cores, attempts):
    """Attempts a second, over the whole of `steady`, with its measurements and statistics."""
    model = checked_model(bulk.split(), left, right)
    numbers = (None, None) if left else numbers
    speed = dynamics_of(model, make_request(model, LENGTH, *numbers).sector, []).speed
    duration = attempts / (2 * RUNS * speed)
    os.sched_setaffinity(0, cores)
    start = time.perf_counter()
    steady(model.bulk, LENGTH, *numbers, left=left, right=right, method="simulation", time=duration)
    return attempts / (time.perf_counter() - start)


def usual(program, bulk, numbers, left, right):
    rates = map(float, checked_model(bulk.split(), left, right).rates)
    printed = subprocess.check_output(list(map(str, [program, LENGTH, *numbers, ATTEMPTS, *rates])))
    return ATTEMPTS / float(printed.split()[0])


def main():
    with prepare() as folder:
        program, source = Path(folder, "usual"), Path(__file__).with_name("usual_loop.cpp")
        subprocess.run(["g++", "-O2", source, "-o", program], check=True)
        cores = sorted(os.sched_getaffinity(0))[:2]
        heading("model", "C++", "`tsp`, one core", "ratio", "two cores", "ratio")
        for name, model in MODELS.items():
            ours(*model, cores, ATTEMPTS / 100)  # loads the kernel
            rounds = [
                [
                    usual(program, *model),
                    *(ours(*model, cores[:n], 6 * n * ATTEMPTS) for n in (1, 2)),
                ]
                for _ in range(3)
            ]
            base, *speeds = map(statistics.median, zip(*rounds, strict=True))
            cells = (cell for x in speeds for cell in (f"{x / 1e6:.0f}", f"{x / base:.1f}"))
            row(name, f"{base / 1e6:.0f}", *cells)

        heading("a million sites", "time", "peak memory", "share of 1 GiB")
        for command, options in (
            ("steady", "--time 2"),
            ("steady", "--time 20"),
            ("steady", "--time 2 --format json"),
            ("evolve", "--time 0:10:1 --format json"),
        ):
            words = f"{MILLION[command]} {options} --method simulation".split()
            done = run([*TSP, *words, "--rates", "3 0 0 5 2 1"])
            memory = f"{done.mebibytes:.0f} MiB", f"{done.mebibytes / 1024:.2f}"
            row(f"`{command} {options}`", f"{done.seconds:.0f} s", *memory)


if __name__ == "__main__":
    main()
