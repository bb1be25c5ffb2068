"""What the reports of `steady` and `evolve` say of how a result was simulated."""

from __future__ import annotations

from dataclasses import fields
from typing import TypeAlias

from ...lattice.results import EvolutionErrors, Simulation, SteadyErrors
from ..phrases import counted
from ..records import Json

AnySimulation: TypeAlias = Simulation[SteadyErrors] | Simulation[EvolutionErrors]

TOO_FEW_RUNS = "Not tested to be stationary: the runs are too few to compare."


def simulation_record(simulation: AnySimulation | None) -> Json | None:
    """Return the value of the JSON key `simulation`, which has the same keys in both commands."""
    if simulation is None:
        return None
    no_errors = dict.fromkeys(group.name for group in fields(SteadyErrors))
    return {
        "seed": simulation.seed,
        "runs": simulation.runs,
        "time": simulation.time,
        "settled": simulation.settled,
        "by_run": simulation.by_run and [run._asdict() for run in simulation.by_run],
        "errors": simulation.errors and no_errors | vars(simulation.errors),
    }


def simulation_text(simulation: AnySimulation) -> str:
    """Return the sentence that gives the runs, the seed and the time, so they can be repeated."""
    text = f"Simulated in {counted(simulation.runs, 'run')} with seed {simulation.seed}"
    if simulation.time is not None:
        each = "each " if simulation.runs > 1 else ""
        text += f", {each}measured for the time {simulation.time:.10g}"
    return text + "."


def errors_text(simulation: AnySimulation) -> str:
    """Return the sentence that explains the brackets of `digits.with_error`, or their absence."""
    if simulation.errors is None:
        return "A single run gives no standard errors; they need a larger --runs."
    return "Brackets hold the standard error of the last digits; other values are exact."
