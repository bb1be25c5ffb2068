"""The Python interface to the computations on a ring. They need the `spectra` extra.

numpy and scipy are loaded by the first call, and not by importing the package.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import index
from typing import get_args

from .api import Rates, checked_rates
from .errors import TspError
from .exact.kinds import Value
from .lattice import requests
from .lattice.results import Evolution, Gap, Generator, Method, Spectrum, Steady
from .lattice.sectors import LONGEST_BETHE_RING, Sector
from .lattice.words import read_word
from .theory.rates import RateTuple


def _numbers(rates: RateTuple[Value]) -> Rates:
    rates = checked_rates(rates)
    requests.require_numbers(rates)
    return rates


def _sector(length: int, n_a: int, n_b: int) -> Sector:
    return Sector(index(length), index(n_a), index(n_b))


def generator(rates: RateTuple[Value], length: int, n_a: int = 0, n_b: int = 0) -> Generator:
    """H on a ring of `length` sites as a scipy sparse array, and its configurations."""
    rates, sector = _numbers(rates), _sector(length, n_a, n_b)
    requests.require_buildable(sector)
    requests.require_extra()
    from .lattice.generator import build_generator

    return build_generator(rates, sector)


def spectrum(
    rates: RateTuple[Value], length: int, n_a: int = 0, n_b: int = 0, *, lowest: int | None = None
) -> Spectrum:
    """The eigenvalues of H, or the `lowest` by real part, as `tsp spectrum` gives them."""
    rates, sector = _numbers(rates), _sector(length, n_a, n_b)
    requests.check_spectrum(sector, lowest)
    from .lattice.spectrum import compute_spectrum

    return compute_spectrum(rates, sector, lowest)


def steady(
    rates: RateTuple[Value],
    length: int | None = None,
    n_a: int | None = None,
    n_b: int | None = None,
    *,
    start: str | None = None,
    observe: Sequence[str] = (),
    exact: bool = False,
    weights: bool = False,
) -> Steady:
    """The stationary state of a sector, or the one that the word `start` leads to.

    Raises a TspError if there are several and no `start` is given.
    """
    rates, word = _numbers(rates), None if start is None else read_word(start)
    sector = _sector(*requests.check_steady(length, n_a, n_b, word, exact))
    patterns = requests.read_patterns(observe, sector.length)
    from .lattice.steady import compute_steady

    return compute_steady(rates, sector, word, patterns, exact, weights)


def evolve(
    rates: RateTuple[Value],
    start: str,
    times: float | Iterable[float],
    *,
    observe: Sequence[str] = (),
) -> Evolution:
    """The densities and the probabilities of patterns at these times, from the word `start`."""
    rates, word = _numbers(rates), read_word(start)
    moments = [float(time) for time in (times if isinstance(times, Iterable) else [times])]
    patterns = requests.read_patterns(observe, len(word))
    requests.check_evolve(word, moments, len(patterns))
    from .lattice.evolution import compute_evolution

    return compute_evolution(rates, word, moments, patterns)


def gap(
    rates: RateTuple[Value],
    length: int,
    n_a: int = 0,
    n_b: int = 0,
    *,
    method: Method | None = None,
) -> Gap:
    """The slowest relaxation: from the Bethe equations if there are any, or else by diagonalising.

    `method` insists on one of the two. Raises a TspError if the ring is out of reach.
    """
    rates, sector = _numbers(rates), _sector(length, n_a, n_b)
    if method not in (None, *get_args(Method)):
        raise TspError("the method must be 'bethe' or 'diagonalisation'")
    requests.require_sector(sector, LONGEST_BETHE_RING)
    requests.require_extra()
    from .bethe.gap import compute_gap

    return compute_gap(rates, sector, method)
