"""A request: the model, the sector and the patterns that a numerical result is asked for.

The commands and the Python functions both build one with `make_request`, which refuses what makes
no sense before any numerical library is loaded. `computing.py` then answers it.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..errors import TspError
from ..exact.kinds import Value
from ..exact.values import free_symbols
from ..theory.ends import Ends, conserved_states
from ..theory.model import Model
from ..theory.rates import STATES
from .sectors import LONGEST_LATTICE, AnySector, OpenSector, Sector
from .words import read_pattern, read_word, sector_of


class Request(NamedTuple):
    """What is asked, checked and written out."""

    model: Model[Value]
    sector: AnySector
    start: str | None
    """The word that was given, as `read_word` returns it."""
    patterns: dict[str, str]
    """Each pattern as it was typed, and as `read_pattern` returns it."""
    is_rounded: bool
    """Whether a density had to be rounded to a whole number of particles."""


def make_request(
    model: Model[Value],
    length: int | None = None,
    n_a: int | None = None,
    n_b: int | None = None,
    start: str | None = None,
    observe: Sequence[str] = (),
    density_a: Fraction | None = None,
    density_b: Fraction | None = None,
    longest: int = LONGEST_LATTICE,
) -> Request:
    """Return the request that these options stand for. One that is None was not given."""
    if symbols := free_symbols(model.rates):
        names = ", ".join(map(str, symbols))
        raise TspError(f"a numerical result needs numbers; give {names} a value with --set")
    word = None if start is None else read_word(start, model.is_open, longest)
    if length is None:
        length = _length_of(word, model.is_open)
    shortest, lattice = (1, "an open chain") if model.is_open else (2, "a ring")
    if not shortest <= length <= longest:
        raise TspError(f"{lattice} must have from {shortest} to {longest:,} sites")

    wanted = [
        _particles(model, "A", n_a, density_a, length),
        _particles(model, "B", n_b, density_b, length),
    ]
    n_a, n_b = (None if count is None else round(count) for count in wanted)
    if n_a and n_b and sum(filter(None, wanted)) <= length:
        n_b = min(n_b, length - n_a)  # densities that fit must still fit once they are rounded
    numbers = _numbers(length, n_a, n_b, word)
    sector = _open_sector(model.ends, numbers, word) if model.ends else numbers
    typed = [observe] if isinstance(observe, str) else observe
    patterns = {text: read_pattern(text, length) for text in typed}
    return Request(model, sector, word, patterns, is_rounded=[n_a, n_b] != wanted)


def _length_of(word: str | None, is_open: bool) -> int:
    if word is not None:
        return sector_of(word).length
    if is_open:
        raise TspError("give the length of the chain with -L, or a word with --from")
    raise TspError("give the ring with -L, --n-a and --n-b, or a word with --from")


def _particles(
    model: Model[Value], species: str, number: int | None, density: Fraction | None, length: int
) -> Fraction | int | None:
    """Return how many particles of a species are asked for, by their number or their density."""
    letter = species.lower()
    if number is None and density is None:
        return None
    if number is not None and density is not None:
        raise TspError(f"give --n-{letter} or --density-{letter}, not both")
    if model.ends and species not in conserved_states(model.ends):
        option = f"--n-{letter}" if density is None else f"--density-{letter}"
        raise TspError(f"the ends change the number of {species}, so {option} cannot fix it")
    return number if density is None else density * length


def _numbers(length: int, n_a: int | None, n_b: int | None, word: str | None) -> Sector:
    """Return the numbers of sites and particles, which must agree with the word if there is one."""
    numbers = Sector(length, n_a or 0, n_b or 0) if word is None else sector_of(word)
    pairs = zip((length, n_a, n_b), numbers, strict=True)
    if any(given not in (None, own) for given, own in pairs):
        raise TspError(f"the starting word has {numbers}; leave out the numbers that differ")
    if min(numbers.counts.values()) < 0:
        raise TspError(f"{numbers.n_a} + {numbers.n_b} particles do not fit on {length} sites")
    return numbers


def _open_sector(ends: Ends[Value], numbers: Sector, word: str | None) -> OpenSector:
    """Return the sector in which the numbers that the ends conserve are fixed, and no others."""
    conserved = conserved_states(ends)
    if conserved == "0" and word is None:
        raise TspError(
            "the ends conserve only N_A + N_B; pick a sector with a word, as in "
            f"--from A,0^{max(1, numbers.length - 1)}"
        )
    free = range(numbers.length + 1)
    bounds = {state: numbers.bounds[state] if state in conserved else free for state in STATES}
    fixed = (numbers.counts[species] if species in conserved else None for species in "AB")
    return OpenSector(numbers.length, bounds, *fixed)
