"""Draw the pictures in docs/pictures again."""

import shlex
from pathlib import Path

from twospecies_cli import gap, load
from twospecies_cli.reports.numerics.plots import plot_gaps

from .measuring import TSP, run

FOLDER = Path("docs/pictures")
COMMANDS = {
    "spectrum": "spectrum configs/three-rate.yaml -L 6 --n-a 2 --n-b 2 --bethe",
    "spacetime": "evolve configs/second-class.yaml --from A^3,B^2,0^15 --time 0:20:0.1",
    "filling": "evolve configs/bridge.yaml --from 0^10 --time 0:30:0.1",
    "correlations": "steady configs/abc.yaml -L 12 --n-a 4 --n-b 4",
}
GAPS = {"driven": "family-a", "symmetric": "symmetric", "driven tracer": "tracer"}
LENGTHS = (20, 50, 100, 200, 500, 1000, 2000)


def gaps(config):
    (model,) = load(f"configs/{config}.yaml")
    return [gap(model.rates, length, 3 * length // 10, length // 5) for length in LENGTHS]


def main():
    for name, command in COMMANDS.items():
        run([*TSP, *shlex.split(command), "--plot", FOLDER / f"{name}.png"])
    series = {label: gaps(config) for label, config in GAPS.items()}
    plot_gaps(str(FOLDER / "gaps.png"), "The gap at densities 3/10 and 1/5", series)


if __name__ == "__main__":
    main()
