"""Configurations and patterns as users write them: AAB000, A^2,B,0^3 or A.B.

Once read, a word has one letter a site. Beyond `LONGEST_BUILT` sites it is kept as runs such as
A^900,0^900 instead, so use `letters_in` or `written_out` on a word that may be that long.
"""

from __future__ import annotations

import re
from collections import Counter

from ..errors import TspError
from ..theory.rates import STATES
from .sectors import LONGEST_BUILT, LONGEST_LATTICE, Sector

ANY = "."
_RUN = re.compile(r"(?s)([^,\s])(\^([0-9]*))?")


class WordError(TspError, ValueError):
    """A bad word or pattern, and the position of the character at fault, from 0."""

    is_pattern = False

    def __init__(self, text: str, position: int, problem: str) -> None:
        super().__init__(text, position, problem)
        self.text, self.position, self.problem = text, position, problem

    def __str__(self) -> str:
        return f"character {self.position + 1} of {self.text[:80]!r}: {self.problem}"


def _read(text: str, letters: str, longest: int) -> str:
    """Return the text as a word in these `letters`, or raise a WordError."""
    runs, length = [], 0
    for run in _RUN.finditer(text):
        letter, count = run[1].upper(), run[3]
        if letter not in letters:
            meant = "; an empty site is the digit 0" if letter in "O∅_-." else ""
            known = f"{', '.join(letters[:-1])} or {letters[-1]}"
            raise WordError(text, run.start(), f"a site must be {known}{meant}")
        if count is not None and not count.lstrip("0"):
            raise WordError(text, run.start(3), "a count above zero must follow the ^")
        # A^20^3 might be A^2 followed by 0^3.
        if count and text[run.end() : run.end() + 1] == "^":
            raise WordError(text, run.end(), "put a comma between two runs, as in A^2,0^3")
        times = int(count.lstrip("0")[:12]) if count else 1
        if (length := length + times) > longest:
            raise WordError(text, run.start(), f"this goes past the last of {longest:,} sites")
        runs.append((letter, times))
    if length > LONGEST_BUILT:
        return ",".join(f"{letter}^{times}" for letter, times in runs)
    return "".join(letter * times for letter, times in runs)


def read_word(text: str, is_open: bool = False, longest: int = LONGEST_LATTICE) -> str:
    """Return the word that the text stands for, from site 0 on.

    >>> read_word("A^2,B,0^3")
    'AAB000'
    """
    word = _read(text, STATES, longest)
    if not word:
        raise WordError(text, len(text), "the word is empty")
    if len(word) < 2 and not is_open:
        raise WordError(text, len(text), "a ring needs at least two sites")
    return word


def read_pattern(text: str, length: int) -> str:
    """Return a word in which . is any state. Sites beyond its end may be in any state too."""
    try:
        if pattern := _read(text, STATES + ANY, length):
            return pattern
        raise WordError(text, 0, "the pattern is empty")
    except WordError as error:
        error.is_pattern = True
        raise


def written_out(word: str) -> str:
    """Return the word or pattern with one letter a site, however long it is."""
    return "".join(run[1] * int(run[3] or 1) for run in _RUN.finditer(word))


def letters_in(word: str) -> Counter[str]:
    """Return how often each letter occurs in a word or pattern that has been read."""
    counts = Counter[str]()
    for run in _RUN.finditer(word):
        counts[run[1]] += int(run[3] or 1)
    return counts


def sector_of(word: str) -> Sector:
    """Return the sector that a configuration lies in."""
    counts = letters_in(word)
    return Sector(counts.total(), counts["A"], counts["B"])
