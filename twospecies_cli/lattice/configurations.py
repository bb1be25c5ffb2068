"""The configurations of a sector.

A configuration is stored as its *code*: a number in base 3, with site i as digit i and the digits
0, 1, 2 for 0, A, B.
"""

from __future__ import annotations

import numpy as np
from numpy import ndarray

from ..theory.rates import STATES
from .sectors import AnySector

_LONGEST_IN_64_BITS = 39  # sites; on a longer lattice the numbers are Python's own integers


def configurations(sector: AnySector) -> ndarray:
    """Return the sector's configurations in rising order.

    They are grown one site at a time. A beginning is kept only if the sites that are left can
    still bring the number of each state within the sector's bounds.
    """
    if sector.states == 3**sector.length:
        return np.arange(sector.states)
    kind = np.int64 if sector.length <= _LONGEST_IN_64_BITS else object
    bounds = [sector.bounds[state] for state in STATES]
    grown = {(0, 0, 0): np.zeros(1, kind)}  # by how many 0, A and B they hold so far
    for site in range(sector.length):
        sites_left = sector.length - 1 - site
        parts: dict[tuple[int, int, int], list[ndarray]] = {}
        for digit in range(3):
            for (zeros, a, b), codes in grown.items():
                counts = zeros + (digit == 0), a + (digit == 1), b + (digit == 2)
                lacking = sum(max(0, own[0] - n) for own, n in zip(bounds, counts, strict=True))
                if counts[digit] <= bounds[digit][-1] and lacking <= sites_left:
                    parts.setdefault(counts, []).append(codes + digit * 3**site)
        grown = {counts: np.concatenate(codes) for counts, codes in parts.items()}
    first, *others = grown.values()
    return np.sort(np.concatenate([first, *others])) if others else first


def digits_of(codes: ndarray, length: int) -> ndarray:
    """Return the state of each site, with a row for each site and a column for each code."""
    digits = np.empty((length, len(codes)), np.int8)
    for site in range(length):
        rest = codes // 3
        digits[site] = codes - 3 * rest
        codes = rest
    return digits


def words_of(codes: ndarray, length: int) -> list[str]:
    """Return the configurations as words."""
    letters = np.frombuffer(STATES.encode(), np.uint8)[digits_of(codes, length).T]
    text = letters.tobytes().decode()
    return [text[start : start + length] for start in range(0, len(text), length)]


def matches(digits: ndarray, pattern: str, first_site: int = 0) -> ndarray:
    """Return which configurations show the pattern, starting at this site."""
    found = np.ones(digits.shape[1], bool)
    for offset, state in enumerate(pattern):
        if state in STATES:
            found &= digits[(first_site + offset) % len(digits)] == STATES.index(state)
    return found
