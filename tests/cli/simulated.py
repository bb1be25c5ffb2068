"""Results of simulations, made up so that every value and every error differs from the others."""

import numpy as np

from twospecies_cli.lattice.results import (
    Evolution,
    EvolutionErrors,
    RunSummary,
    Simulation,
    Steady,
    SteadyErrors,
)
from twospecies_cli.lattice.sectors import OpenSector, Sector

from ..support import document, read_one

RING = read_one(document("7 2 3 11 5 1"))
CHAIN = read_one(document("7 2 3 11 5 1") + "left: {0 -> A: 1, 0 -> B: 2}\nright: {B -> 0: 1/3}")


def sector_of(rate_set, length):
    if rate_set is RING:
        return Sector(length, length // 2, length // 3)
    return OpenSector(length, dict.fromkeys("0AB", range(length + 1)), None, None)


def simulated_steady(rate_set, length, runs=24, settled=True):
    """The densities of A and B rise from 0.1 and 0.2, and their errors from 0.001 and 0.002."""

    def values(unit):
        def profile(n):
            return np.linspace(n * unit, (n + 0.5) * unit, length).tolist()

        fluxes = {"left": {"0->A": 7 * unit, "0->B": 8 * unit}, "right": {"B->0": 9 * unit}}
        return {
            "currents": {"A": 3 * unit, "B": -4 * unit if unit == 0.1 else 4 * unit},
            "densities": {"A": profile(1), "B": profile(2)},
            "correlations": {xy: profile(n) for n, xy in enumerate(["AA", "AB", "BA", "BB"], 3)},
            "observed": {"A,.,B": 5 * unit},
            "fluxes": fluxes if rate_set is CHAIN else None,
        }

    by_run = [
        RunSummary("AB" * length, {"A": 0.25 + n, "B": -0.5 - n}, {"A": 0.125, "B": 0.375})
        for n in range(runs)
    ]
    errors = SteadyErrors(**values(0.001)) if runs > 1 else None
    disagreement = "the current of A depends on the start" if settled is False else None
    groups = ["current_A", "current_B", "diffusion_A", "diffusion_B", "probabilities", "fluxes"]
    unknown = ["stationary_states", "support", "detailed_balance", "uniform", "weights"]
    return Steady(
        sector=sector_of(rate_set, length),
        diffusion=dict.fromkeys("AB"),
        errors=dict.fromkeys(groups, errors and 0.009),
        method="simulation",
        simulation=Simulation(17, runs, errors, 2048.0, settled, by_run, disagreement),
        model=rate_set.model,
        **dict.fromkeys(unknown),
        **values(0.1),
    )


def simulated_evolution(rate_set, length, times, runs=24):
    random, shape = np.random.default_rng(1), (len(times), length)
    if runs == 1:
        states = random.integers(3, size=shape)
        densities, errors = {"A": 1.0 * (states == 1), "B": 1.0 * (states == 2)}, None
    else:
        densities = {z: random.uniform(0.1, 0.4, shape) for z in "AB"}
        spreads = {z: random.uniform(0.02, 0.04, shape) for z in "AB"}
        errors = EvolutionErrors(spreads, {"B": spreads["B"][:, 0]})
    return Evolution(
        start=f"A^{length // 2},0^{length - length // 2}",
        times=np.array(times, float),
        densities=densities,
        observed={"B": densities["B"][:, 0]},
        error=errors and 0.04,
        sector=sector_of(rate_set, length),
        method="simulation",
        simulation=Simulation(17, runs, errors),
        model=rate_set.model,
    )
