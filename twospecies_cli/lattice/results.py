"""What the numerical commands return. Importing this loads no numerical library."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from math import log
from typing import TYPE_CHECKING, Generic, Literal, NamedTuple, TypeAlias, TypeVar

from ..exact.kinds import Value
from ..markov.digits import EPSILON, error_after_rounding, rounded
from ..markov.results import Cause, Level
from ..shown import ShownAsReport
from ..theory.model import Model
from ..theory.stationary.exact_states import Kind
from .sectors import AnySector

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray
    from scipy.sparse import csr_array

Species: TypeAlias = Literal["A", "B"]
SPECIES: tuple[Species, ...] = ("A", "B")

Method: TypeAlias = Literal["bethe", "diagonalisation"]
_Errors = TypeVar("_Errors")


@dataclass(frozen=True)
class Result(ShownAsReport):
    """What every numerical result has: the model that it is about."""

    model: Model[Value] | None = field(default=None, kw_only=True, compare=False, repr=False)


@dataclass(frozen=True)
class SteadyErrors:
    """The standard error of each value of a simulated `Steady`, in the shape of that value."""

    currents: dict[Species, float]
    densities: dict[Species, list[float]]
    correlations: dict[str, list[float]]
    observed: dict[str, float]
    fluxes: dict[str, dict[str, float]] | None


@dataclass(frozen=True)
class EvolutionErrors:
    """The standard error of each value of a simulated `Evolution`, in the shape of that value."""

    densities: dict[Species, NDArray[np.float64]]
    observed: dict[str, NDArray[np.float64]]


class RunSummary(NamedTuple):
    """What one run of a simulation has measured by itself."""

    start: str
    """The word that it started from, or "shuffled" for a random one."""
    currents: dict[Species, float]
    densities: dict[Species, float]
    """The mean over all sites."""


@dataclass(frozen=True)
class Simulation(Generic[_Errors]):
    """How a result was simulated. The fields from `time` on are None for an evolution."""

    seed: int
    runs: int
    errors: _Errors | None
    """None for a single run."""
    time: float | None = None
    """For how long each run was measured."""
    settled: bool | None = None
    """Whether the runs agree; None if there are too few of them to test that."""
    by_run: list[RunSummary] | None = None
    disagreement: str | None = None
    """If the runs do not agree, a clause that says in what."""


@dataclass(frozen=True)
class Spectrum(Result):
    """Eigenvalues of H with multiplicity, by real part."""

    sector: AnySector
    levels: list[Level]
    """The eigenvalues with their errors. Only those that are resolved are listed."""
    stationary_states: int
    slowest: Level | None
    """The decaying level with the least real part, if it is known which that is."""
    unresolved: int = 0
    """How many levels are left out because rounding has taken all their digits."""
    cause: Cause | None = None
    """Why floating point has lost those levels, if it has lost any."""

    @property
    def eigenvalues(self) -> list[complex]:
        """The eigenvalues, rounded to their trusted digits."""
        return [level.rounded for level in self.levels]

    @property
    def momenta(self) -> list[int] | None:
        """The m in the momentum 2πm/L of each eigenvalue; None on an open chain."""
        return None if self.sector.is_open else [level.momentum for level in self.levels]

    @property
    def errors(self) -> list[float]:
        """How far each of `eigenvalues` may be from the true one."""
        return [error_after_rounding(level.error, parts=2) for level in self.levels]

    @property
    def gap(self) -> float | None:
        """The least real part of a decaying level, if there is one and it is resolved."""
        return None if self.slowest is None else self.slowest.rounded.real

    @property
    def relaxation_time(self) -> float | None:
        """One over the gap."""
        return None if self.slowest is None else inverse_gap(self.slowest).rounded.real


def inverse_gap(slowest: Level) -> Level:
    """Return the relaxation time with its error, for a resolved level.

    Such a level is off by at most a tenth, so the factor 1.2 covers the terms beyond first order.
    """
    gap = slowest.value.real
    return Level(1 / gap, 1.2 * slowest.error / gap / gap, 0)


class Generator(NamedTuple):
    """H in one sector, with dP/dt = -H P."""

    matrix: csr_array
    configurations: list[str]
    """The word of each row and column."""


@dataclass(frozen=True)
class Steady(Result):
    """A stationary state. Its numbers are Fractions, or floats rounded to their trusted digits.

    What its `method` does not give is None. The generator gives everything.
    """

    sector: AnySector
    stationary_states: int | None
    support: int | None
    """How many configurations occur in it."""
    detailed_balance: bool | None
    uniform: bool | None
    """Whether all of these are equally likely; None if that cannot be decided exactly."""
    currents: dict[Species, float | Fraction]
    diffusion: dict[Species, float | Fraction | None]
    """None if the variance grows faster than the time, or if rounding has taken all digits."""
    densities: Mapping[Species, Sequence[float | Fraction]] | None
    correlations: Mapping[str, Sequence[float | Fraction]] | None
    observed: Mapping[str, float | Fraction | None]
    weights: dict[str, float | Fraction] | None
    errors: Mapping[str, float | None]
    """The errors of current_A, current_B, diffusion_A, diffusion_B, probabilities and fluxes."""
    fluxes: Mapping[str, Mapping[str, float | Fraction]] | None = None
    """On an open chain, how often per unit time each move of the left and the right end happens."""
    method: Literal["generator", "simulation"] | Kind = "generator"
    simulation: Simulation[SteadyErrors] | None = None
    start: str | None = None
    """The word that was given to pick this state, if any."""


@dataclass(frozen=True)
class Evolution(Result):
    """Expectation values in time, rounded to their trusted digits. A row is a time."""

    start: str
    times: NDArray[np.float64]
    densities: dict[Species, NDArray[np.float64]]
    observed: dict[str, NDArray[np.float64]]
    error: float | None
    """The largest error of any of the numbers. A single simulated run has none."""
    sector: AnySector
    method: Literal["generator", "simulation"] = "generator"
    simulation: Simulation[EvolutionErrors] | None = None


@dataclass(frozen=True)
class Gap(Result):
    """The slowest relaxation in one sector."""

    sector: AnySector
    level: Level | None
    """None if no level decays."""
    method: Method
    proved_slowest: bool
    """False if the level is only the slowest of those that were followed."""

    @property
    def energy(self) -> complex | None:
        """The eigenvalue of H, of the conjugate pair the one with Im E ≥ 0."""
        return (
            None
            if self.level is None
            else complex(self.level.rounded.real, abs(self.level.rounded.imag))
        )

    @property
    def frequency(self) -> float | None:
        """The imaginary part of `energy`, which is the angular frequency."""
        return None if self.level is None else abs(self.level.rounded.imag)

    @property
    def gap(self) -> float | None:
        """The real part of `energy`."""
        return None if self.level is None else self.level.rounded.real

    @property
    def relaxation_time(self) -> float | None:
        """One over the gap."""
        return None if self.level is None else inverse_gap(self.level).rounded.real

    @property
    def error(self) -> float:
        """How far `energy` may be from the true one."""
        return 0.0 if self.level is None else error_after_rounding(self.level.error, parts=2)


def local_exponent(rings: Sequence[Gap]) -> float | None:
    """Return z in gap ∝ L^(-z) between the last two rings, to its trusted digits."""
    if len(rings) < 2:
        return None
    first, second = rings[-2].level, rings[-1].level
    if first is None or second is None:
        return None
    stretch = log(rings[-1].sector.length / rings[-2].sector.length)
    error = sum(1.2 * level.error / level.value.real for level in (first, second)) + 4 * EPSILON
    return rounded(log(first.value.real / second.value.real) / stretch, error / stretch)
