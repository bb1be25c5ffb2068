"""The Python interface to the numerical commands. They need the `spectra` extra.

numpy and scipy are loaded by the first call, and not by importing the package. Each function
raises a TspError where its command would end with the exit code 2.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import index
from typing import SupportsFloat, SupportsIndex, TypeAlias, get_args

from .api import EndRates, checked_model, in_pythons_words
from .errors import ArgumentError, TspError
from .exact.kinds import Value
from .lattice import requests
from .lattice.choosing import choose_sector
from .lattice.results import Evolution, Gap, Generator, Method, Spectrum, Steady
from .lattice.sectors import LONGEST_BETHE_RING, LONGEST_EXACT_RING, LONGEST_RING, AnySector
from .lattice.stationary import find_steady
from .lattice.words import read_word
from .reading.rate_sets import RateSet
from .reading.times import read_times
from .theory.model import Model
from .theory.rates import RateTuple

AnyRates: TypeAlias = "RateTuple[Value] | RateSet"


def _numbers(rates: AnyRates, left: EndRates | None, right: EndRates | None) -> Model[Value]:
    return requests.numeric_model(checked_model(rates, left, right))


def _whole(name: str, number: object) -> int | None:
    if number is None or isinstance(number, SupportsIndex):
        return None if number is None else index(number)
    hint = "; give a word as start=" if name == "length" and isinstance(number, str) else ""
    raise ArgumentError(f"{name} must be a whole number, and not {number!r:.80}{hint}")


def _word(model: Model[Value], start: object, longest: int = LONGEST_RING) -> str:
    if not isinstance(start, str):
        raise ArgumentError(f"start must be a word such as 'AAB000', and not {start!r:.80}")
    return read_word(start, model.is_open, longest)


def _sector(
    model: Model[Value],
    length: object,
    n_a: object,
    n_b: object,
    start: object,
    longest: int = LONGEST_RING,
) -> AnySector:
    numbers = _whole("length", length), _whole("n_a", n_a), _whole("n_b", n_b)
    word = None if start is None else _word(model, start, longest)
    return choose_sector(model, *numbers, word, longest)


def _times(times: object) -> list[float]:
    if isinstance(times, str):
        return read_times(times)
    is_scalar_array = getattr(times, "shape", None) == ()
    if isinstance(times, Iterable) and not isinstance(times, bytes) and not is_scalar_array:
        return [time for part in times for time in _times(part)]
    if not isinstance(times, SupportsFloat):
        raise ArgumentError(f"a time must be a number, and not {times!r:.80}")
    return [float(times)]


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
    model = _numbers(rates, left, right)
    sector = _sector(model, length, n_a, n_b, start)
    requests.require_buildable(sector)
    requests.require_extra()
    from .lattice.generator import build_generator

    return build_generator(model, sector)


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
    model = _numbers(rates, left, right)
    sector = _sector(model, length, n_a, n_b, start)
    lowest = _whole("lowest", lowest)
    requests.check_spectrum(sector, lowest)
    from .lattice.spectrum import compute_spectrum

    return compute_spectrum(model, sector, lowest)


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

    Returns:
        The `currents`, `diffusion` and `densities` by species, the `correlations` by pair,
        `observed`, `weights` and the `fluxes` at open ends, and their `errors`;
        the number of `stationary_states`, the size of this one's `support`, and whether it is
        `uniform` or has `detailed_balance`. On a ring that is too large to build, the `method`
        is a kind of exact state in place of "generator", and what that does not give is None.

    >>> from twospecies_cli import Rates
    >>> steady(Rates(1, 0, 1, 0, 1, 0), 6, 2, 1, exact=True).currents
    {'A': Fraction(4, 15), 'B': Fraction(1, 30)}
    """
    model = _numbers(rates, left, right)
    word = None if start is None else _word(model, start, LONGEST_EXACT_RING)
    sector = _sector(model, length, n_a, n_b, word, LONGEST_EXACT_RING)
    patterns = requests.read_patterns(observe, sector.length)
    return find_steady(model, sector, word, patterns, exact, weights)


@in_pythons_words()
def evolve(
    rates: AnyRates,
    start: str,
    times: float | str | Iterable[float | str],
    *,
    observe: Sequence[str] = (),
    left: EndRates | None = None,
    right: EndRates | None = None,
) -> Evolution:
    """Follow the densities in time, as `tsp evolve` does.

    Args:
        rates: `Rates` without free symbols, or a `RateSet` from `load`.
        start: the configuration at time 0, as a word such as "AAB000".
        times: a time, several, or a range as text, such as "0:10:0.1".
        observe: patterns such as "A.B", whose probabilities are wanted.
        left, right: for an open chain, the moves at each end, such as {"0->A": "1/2"}.

    Returns:
        `times`; `densities` by species and `observed` by pattern, as numpy arrays with a row for
        each time; and the `error` of any of these numbers.

    >>> from twospecies_cli import Rates
    >>> evolve(Rates(1, 0, 1, 0, 1, 0), "A00", [0, 100]).densities["A"].round(3).tolist()
    [[1.0, 0.0, 0.0], [0.333, 0.333, 0.333]]
    """
    model = _numbers(rates, left, right)
    word, moments = _word(model, start), _times(times)
    patterns = requests.read_patterns(observe, len(word))
    requests.check_evolve(model, word, moments, len(patterns))
    from .lattice.evolution import compute_evolution

    return compute_evolution(model, word, moments, patterns)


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
    model = _numbers(rates, left, right)
    sector = _sector(model, length, n_a, n_b, start, LONGEST_BETHE_RING)
    if method not in (None, *get_args(Method)):
        raise TspError("the method must be 'bethe' or 'diagonalisation'")
    requests.require_extra()
    from .bethe.gap import compute_gap

    return compute_gap(model, sector, method)
