"""Runs in stages of doubling length, until they have forgotten how they started.

Each stage lasts as long as all those before it. Only the last is kept for the result, and the one
before it serves to test that. The runs start in three groups that lie far apart.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from copy import deepcopy
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..errors import LimitError
from ..lattice.sectors import AnySector
from ..theory.rates import PAIRS
from .estimates import RunningMean, disagreement
from .kernel import FROM_PARTICLES, FROM_SITE_0, LEFT, RIGHT, Tally
from .runs import TABLE_INDEX, OnWork, Run, Workers, empty_tally, round_down

FEWEST_TESTED = 6  # runs; with fewer, a group has only one

_FIRST_ATTEMPTS = 2e6  # of one run in the first stage
_SWEEPS, _FEWEST_ATTEMPTS = 4, 16  # between two snapshots: per slot, and in all
_SNAPSHOTS_AT_ONCE, _MOST_SNAPSHOTS = 4096, 2**31
# Without --time, a run gives up after 40 L² sweeps, which is long enough for diffusion, but within
# these bounds on its attempts. It must have time for a wave to cross the lattice several times.
_DIFFUSIVE_SWEEPS, _LEAST_BUDGET, _MOST_BUDGET, _CROSSINGS = 40, 2.6e8, 4.2e9, 20

# The quantities that are tested. Currents alone would not do: in a model that coarsens they agree
# at once, while the number of moves still falls.
_TESTED = (
    "the current of A",
    "the current of B",
    "the density of A",
    "the density of B",
    "the number of moves per unit time",
    *["the shape of the profiles or correlations"] * 4,
)


class Stage:
    """What all runs have measured in one stage."""

    def __init__(self, sector: AnySector, is_invariant: bool, patterns: int, time: float) -> None:
        self.sector, self.is_invariant, self.time = sector, is_invariant, time
        self.profiles = RunningMean((6, sector.length))
        """The densities of A and B, and then the correlations AA, AB, BA and BB."""
        self.patterns, self.currents, self.moves = (
            RunningMean(patterns),
            RunningMean(2),
            RunningMean(3 * len(PAIRS)),
        )
        """The `moves` are per unit time, in the order of `Model.rates`."""
        self.tested: list[list[float]] = []
        """For each run, the quantities that are tested. The first four are J_A, J_B, ρ_A, ρ_B."""
        self.ready = np.zeros(3 * len(PAIRS), bool)
        """The moves for which some run has the right sites at the end of the stage."""
        self.snapshots = self.jammed = 0

    def add(self, tally: Tally, snapshots: int) -> None:
        """Take in what one run has counted."""
        length = self.sector.length
        profiles = np.empty((6, length))
        profiles[2:] = tally.occupied[1:].reshape(4, length)
        if self.is_invariant:
            # Each site then has the density ρ, and ⟨X_0 Y_r⟩ = ρ_X P(Y at r | X at 0).
            densities = np.array([[self.sector.n_a], [self.sector.n_b]]) / length
            profiles[2:] *= densities.repeat(2, axis=0) / snapshots
            profiles[:2], samples = densities, snapshots * length
        else:
            profiles[:2], samples = tally.occupied.sum(axis=0), snapshots
            profiles /= snapshots
        moves = tally.moves[:, TABLE_INDEX]
        currents = _hops_to_the_right(moves) / self.time / (length + self.sector.is_open)
        self.profiles.add(profiles)
        self.patterns.add(tally.matches.sum(axis=0) / samples)
        self.currents.add(currents)
        self.moves.add(moves.ravel() / self.time)
        self.snapshots += snapshots

        near = profiles[:, : length // 3 + 1].mean(axis=1)
        shape = near[2:] if self.is_invariant else [*near[:2], 0, 0]
        self.tested.append([*currents, *profiles[:2].mean(axis=1), moves.sum() / self.time, *shape])


def _hops_to_the_right(moves: ndarray) -> ndarray:
    """Return the net hops of A and of B over all bonds and through both ends.

    The exchange XY → YX carries X to the right. So does X → Y at the right end, and at the left
    end that carries X to the left.
    """
    sign = np.array([[(pair[0] == z) - (pair[1] == z) for pair in PAIRS] for z in "AB"])
    hops: ndarray = sign @ (moves[0] + moves[RIGHT] - moves[LEFT])
    return hops


class LastStage(NamedTuple):
    """The last stage, and in what the runs disagree there."""

    stage: Stage
    is_tested: bool
    disagreement: str | None


def stage_times(probe: Run, time: float | None, is_sure_to_jam: bool) -> list[float]:
    """Return the lengths of the stages that may be run. The first is not measured."""
    if time is not None:
        return [time / 2, time / 2, time]
    length, speed, slots = len(probe.sites), probe.dynamics.speed, probe.dynamics.rules.slots
    budget = min(max(_DIFFUSIVE_SWEEPS * slots * length**2, _LEAST_BUDGET), _MOST_BUDGET)
    if budget < _CROSSINGS * slots * length and not is_sure_to_jam:
        raise LimitError(
            f"runs on {length:,} sites at these rates need too long to agree for tsp to choose "
            f"their time; try a shorter lattice, or set the time, as in --time "
            f"{round_down(budget / speed):g}"
        )
    times = [round_down(_FIRST_ATTEMPTS / speed)] * 2
    while 2 * sum(times) * speed <= budget:
        times.append(sum(times))
    return times


def settle(
    runs: list[Run],
    groups: int,
    times: list[float],
    sector: AnySector,
    is_invariant: bool,
    workers: Workers,
    objection: Callable[[Stage], str | None],
) -> LastStage:
    """Run the stages until two in a row pass the tests, or there are no more.

    One pass shows that the bias is too small to see. It is worth going on for another stage, where
    there is one, because its bias is then much smaller than its standard error. `objection` may
    know a reason why a stage cannot be stationary, whatever its statistics.
    """
    before, passes, problem = None, 0, None
    for number, stage in enumerate(_stages(runs, times, sector, is_invariant, workers)):
        if stage.jammed == len(runs):
            return LastStage(stage, True, None)
        tested, is_tested = np.array(stage.tested), len(runs) >= FEWEST_TESTED
        if before is not None and number > 1:
            problem = objection(stage)
            if is_tested and not problem:
                problem = disagreement(_TESTED, tested, before, groups)
            passes = 0 if problem else passes + 1
        if passes == 2 or number == len(times) - 1:
            break
        before = tested
        del stage.profiles  # on a long lattice, two stages would not fit in memory
    return LastStage(stage, is_tested or problem is not None, problem)


def _stages(
    runs: list[Run], times: list[float], sector: AnySector, is_invariant: bool, workers: Workers
) -> Iterator[Stage]:
    """Yield each stage once all runs have gone through it."""
    dynamics, mode = runs[0].dynamics, FROM_PARTICLES if is_invariant else FROM_SITE_0
    for number, time in enumerate(times):
        stage = Stage(sector, is_invariant, len(dynamics.patterns), time)
        task = f"Simulating to t = {sum(times[: number + 1]):g}, in per cent:"
        work = partial(_measure, time, mode, number > 0)
        attempts, size = len(runs) * time * dynamics.speed, 26 * sector.length
        results = workers.results(work, list(runs), task, attempts, size)
        for index, (run, tally, snapshots, was_jammed) in enumerate(results):
            runs[index] = run
            stage.add(tally, snapshots)
            stage.jammed += was_jammed
            stage.ready |= run.ready()[:, TABLE_INDEX].ravel()
        yield stage


def _measure(
    time: float, mode: int, is_recorded: bool, on_work: OnWork | None, run: Run
) -> tuple[Run, Tally, int, bool]:
    """Return the run after one more stage, its tally, its snapshots, and if it began in a jam."""
    run, was_jammed = deepcopy(run), run.is_jammed()  # an executor may do a job twice
    interval = max(_SWEEPS * run.dynamics.rules.slots, _FEWEST_ATTEMPTS) / run.dynamics.speed
    snapshots = 1
    if is_recorded and not was_jammed:
        snapshots = int(min(max(1, time / interval), _MOST_SNAPSHOTS))
    span = 0 if was_jammed else time / snapshots
    tally = empty_tally(run.dynamics, 3, len(run.sites))
    for done in range(0, snapshots, _SNAPSHOTS_AT_ONCE):
        spans = np.full(min(_SNAPSHOTS_AT_ONCE, snapshots - done), span)
        run.advance(spans, mode, tally, on_work)
    return run, tally, snapshots, was_jammed
