"""The Python interface to the numerical commands. They need the `spectra` extra.

numpy and scipy are loaded by the first call, and not by importing the package. Each function
raises a TspError where its command would end with the exit code 2.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from operator import index
from typing import Literal, SupportsFloat, SupportsIndex, TypeAlias, get_args

from . import computing
from .api import EndRates, checked_model, in_pythons_words
from .errors import ArgumentError, TspError
from .exact.kinds import Value
from .lattice.requests import Request, make_request
from .lattice.results import Evolution, Gap, Generator, Method, Spectrum, Steady
from .lattice.sectors import LONGEST_BETHE_RING, LONGEST_LATTICE
from .reading.rate_sets import RateSet
from .reading.times import read_times
from .simulation.options import Options, simulation_options
from .theory.model import Model
from .theory.rates import RateTuple

AnyRates: TypeAlias = "RateTuple[Value] | RateSet"


def _whole(name: str, number: object) -> int | None:
    """Return the argument `name` as an int, or None if it was not given."""
    if number is None or isinstance(number, SupportsIndex):
        return None if number is None else index(number)
    hint = "; give a word as start=" if name == "length" and isinstance(number, str) else ""
    raise ArgumentError(f"{name} must be a whole number, and not {number!r:.80}{hint}")


def _request(
    model: Model[Value],
    length: object,
    n_a: object,
    n_b: object,
    start: object,
    observe: Sequence[str] = (),
    longest: int = LONGEST_LATTICE,
) -> Request:
    """Return the model with its sector, after the checks of types that click does for a command."""
    if not (start is None or isinstance(start, str)):
        raise ArgumentError(f"start must be a word such as 'AAB000', and not {start!r:.80}")
    numbers = _whole("length", length), _whole("n_a", n_a), _whole("n_b", n_b)
    return make_request(model, *numbers, start, observe, longest=longest)


def _times(times: object) -> list[float]:
    if isinstance(times, str):
        return read_times(times)
    is_scalar_array = getattr(times, "shape", None) == ()
    if isinstance(times, Iterable) and not isinstance(times, bytes) and not is_scalar_array:
        return [time for part in times for time in _times(part)]
    if not isinstance(times, SupportsFloat):
        raise ArgumentError(f"a time must be a number, and not {times!r:.80}")
    return [float(times)]


def _simulation(
    method: str, runs: object, seed: object, time: object, executor: Executor | None
) -> Options | None:
    """Return the checked options of a simulation, or None if the method is another."""
    durations = [] if time is None else _times(time)
    if time is not None and len(durations) != 1:
        raise ArgumentError(f"time must be one number, and not {time!r:.80}")
    if executor is not None and not isinstance(executor, Executor):
        hint = "; for Dask, pass client.get_executor()" * hasattr(executor, "get_executor")
        raise ArgumentError(f"executor must be a concurrent.futures.Executor{hint}")
    numbers = _whole("runs", runs), _whole("seed", seed)
    return simulation_options(method, Options(*numbers, next(iter(durations), None), executor))


@in_pythons_words()
def generator(
    rates: AnyRates,
    length: int | None = None,
    n_a: int | None = None,
    n_b: int | None = None,
    *,
    start: str | None = None,
    left: EndRates | None = None,
    right: EndRates | None = None,
) -> Generator:
    """Build the matrix H of the master equation dP/dt = -H P.

    Args:
        rates: `Rates` without free symbols, or a `RateSet` from `load`.
        length: the number of sites.
        n_a, n_b: the numbers of A and of B; by default 0. On an open chain, only those that
            the ends conserve.
        start: in place of those three, any word of the sector, such as "AAB000".
        left, right: for an open chain, the moves at each end, such as {"0->A": "1/2"}.

    Returns:
        `matrix`, a scipy sparse array, and `configurations`, the word of each row and column.

    >>> from twospecies_cli import Rates
    >>> matrix, configurations = generator(Rates(1, 0, 1, 0, 1, 0), 3, n_a=1)
    >>> configurations, matrix.toarray()[0].tolist()
    (['00A', '0A0', 'A00'], [1.0, -1.0, 0.0])
    """
    request = _request(checked_model(rates, left, right), length, n_a, n_b, start)
    return computing.find_generator(request)


@in_pythons_words()
def spectrum(
    rates: AnyRates,
    length: int | None = None,
    n_a: int | None = None,
    n_b: int | None = None,
    *,
    lowest: int | None = None,
    start: str | None = None,
    left: EndRates | None = None,
    right: EndRates | None = None,
) -> Spectrum:
    """Find the eigenvalues of H, as `tsp spectrum` does.

    Args:
        rates: `Rates` without free symbols, or a `RateSet` from `load`.
        length: the number of sites.
        n_a, n_b: the numbers of A and of B; by default 0. On an open chain, only those that
            the ends conserve.
        start: in place of those three, any word of the sector, such as "AAB000".
        lowest: find only this many, those of least real part. That reaches larger systems.
        left, right: for an open chain, the moves at each end, such as {"0->A": "1/2"}.

    Returns:
        The `eigenvalues` by real part, with their `momenta` and `errors`; how many are
        `unresolved`; the `gap`, the `relaxation_time` and the number of `stationary_states`.

    >>> from twospecies_cli import Rates
    >>> spectrum(Rates(1, 1, 1, 1, 1, 1), 4, n_a=1).eigenvalues
    [0j, (2+0j), (2+0j), (4+0j)]
    """
    request = _request(checked_model(rates, left, right), length, n_a, n_b, start)
    levels, _ = computing.find_spectrum(request, _whole("lowest", lowest))
    return levels


@in_pythons_words()
def steady(
    rates: AnyRates,
    length: int | None = None,
    n_a: int | None = None,
    n_b: int | None = None,
    *,
    start: str | None = None,
    observe: Sequence[str] = (),
    exact: bool = False,
    weights: bool = False,
    left: EndRates | None = None,
    right: EndRates | None = None,
    method: Literal["auto", "simulation"] = "auto",
    runs: int | None = None,
    seed: int | None = None,
    time: float | str | None = None,
    executor: Executor | None = None,
) -> Steady:
    """Find the stationary state, as `tsp steady` does.

    Args:
        rates: `Rates` without free symbols, or a `RateSet` from `load`.
        length: the number of sites.
        n_a, n_b: the numbers of A and of B; by default 0. On an open chain, only those that
            the ends conserve.
        start: in place of those three, a word such as "AAB000". It is needed if there are
            several stationary states, and picks the one that it leads to.
        observe: patterns such as "A.B", whose probabilities are wanted.
        exact: give Fractions. The rates must be rational.
        weights: add the probability of each configuration.
        left, right: for an open chain, the moves at each end, such as {"0->A": "1/2"}.
        method: "simulation" for Monte Carlo, which needs the `simulation` extra and takes up to a
            million sites. The default never simulates.
        runs: the number of independent runs of a simulation; by default 24.
        time: each run settles for this time, and is then measured for as long. By default the
            time doubles until the runs agree.
        seed: of the random numbers; by default 0.
        executor: a `concurrent.futures.Executor` to do the runs, in place of this machine's cores.

    Returns:
        The `currents`, `diffusion` and `densities` by species, the `correlations` by pair,
        `observed`, `weights` and the `fluxes` at open ends, and their `errors`;
        the number of `stationary_states`, the size of this one's `support`, and whether it is
        `uniform` or has `detailed_balance`. On a ring that is too large to build, the `method`
        is a kind of exact state in place of "generator", and what that does not give is None.
        A simulation has its standard errors in `simulation.errors`. Check `simulation.settled`:
        if that is False, the runs disagree and their mean is not the stationary value.

    >>> from twospecies_cli import Rates
    >>> steady(Rates(1, 0, 1, 0, 1, 0), 6, 2, 1, exact=True).currents
    {'A': Fraction(4, 15), 'B': Fraction(1, 30)}
    """
    request = _request(checked_model(rates, left, right), length, n_a, n_b, start, observe)
    simulation = _simulation(method, runs, seed, time, executor)
    return computing.find_steady(request, exact, weights, simulation)


@in_pythons_words()
def evolve(
    rates: AnyRates,
    start: str,
    times: float | str | Iterable[float | str],
    *,
    observe: Sequence[str] = (),
    left: EndRates | None = None,
    right: EndRates | None = None,
    method: Literal["auto", "simulation"] = "auto",
    runs: int | None = None,
    seed: int | None = None,
    executor: Executor | None = None,
) -> Evolution:
    """Follow the densities in time, as `tsp evolve` does.

    Args:
        rates: `Rates` without free symbols, or a `RateSet` from `load`.
        start: the configuration at time 0, as a word such as "AAB000".
        times: a time, several, or a range as text, such as "0:10:0.1".
        observe: patterns such as "A.B", whose probabilities are wanted.
        left, right: for an open chain, the moves at each end, such as {"0->A": "1/2"}.
        method: "simulation" for Monte Carlo, which needs the `simulation` extra and takes up to a
            million sites. The default never simulates.
        runs: the number of independent runs of a simulation; by default as many as take seconds.
        seed: of the random numbers; by default 0.
        executor: a `concurrent.futures.Executor` to do the runs, in place of this machine's cores.

    Returns:
        `times`; `densities` by species and `observed` by pattern, as numpy arrays with a row for
        each time; and the `error` of any of these numbers. A simulation has the standard error
        of each in `simulation.errors`.

    >>> from twospecies_cli import Rates
    >>> evolve(Rates(1, 0, 1, 0, 1, 0), "A00", [0, 100]).densities["A"].round(3).tolist()
    [[1.0, 0.0, 0.0], [0.333, 0.333, 0.333]]
    """
    request = _request(
        checked_model(rates, left, right), None, None, None, "" if start is None else start, observe
    )
    simulation = _simulation(method, runs, seed, None, executor)
    return computing.find_evolution(request, _times(times), simulation)


@in_pythons_words()
def gap(
    rates: AnyRates,
    length: int | None = None,
    n_a: int | None = None,
    n_b: int | None = None,
    *,
    method: Method | None = None,
    start: str | None = None,
    left: EndRates | None = None,
    right: EndRates | None = None,
) -> Gap:
    """Find the slowest relaxation, as `tsp gap` does.

    Args:
        rates: `Rates` without free symbols, or a `RateSet` from `load`.
        length: the number of sites.
        n_a, n_b: the numbers of A and of B; by default 0. On an open chain, only those that
            the ends conserve.
        start: in place of those three, any word of the sector, such as "AAB000".
        method: "bethe" or "diagonalisation", to insist on one. By default the Bethe equations
            come first, where there are any.
        left, right: for an open chain, the moves at each end, such as {"0->A": "1/2"}.

    Returns:
        The `gap`, its `frequency` and the `relaxation_time`; the level as a complex `energy`
        with its `error`; the `method`; and whether that level is `proved_slowest`.

    >>> from twospecies_cli import Rates
    >>> round(gap(Rates(1, 0, 1, 0, 1, 0), 100, 30, 20).gap, 5)
    0.00609
    """
    model = checked_model(rates, left, right)
    request = _request(model, length, n_a, n_b, start, longest=LONGEST_BETHE_RING)
    if method not in (None, *get_args(Method)):
        raise TspError("the method must be 'bethe' or 'diagonalisation'")
    return computing.find_gap(request, method)
