"""Names of symbols that look alike in print, such as α and alpha."""

from __future__ import annotations

import re
import unicodedata


def spelled_out(name: str) -> str:
    """Return the name with each Greek letter written as a word.

    >>> spelled_out("λ_1"), spelled_out("Δ")
    ('lambda_1', 'Delta')
    """
    return "".join(map(_letter, name))


def _letter(character: str) -> str:
    """Return the word for a Greek letter, and any other character as it is."""
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if not found:
        return character
    word = found[2].lower().replace("lamda", "lambda")  # Unicode has its own spelling
    return word.capitalize() if found[1] == "CAPITAL" else word


def as_printed(name: str) -> str:
    """Return a form of the name that is the same for all names that look alike in LaTeX.

    >>> as_printed("α_1") == as_printed("alpha1")
    True
    """
    return re.sub("_(?=[0-9])", "", spelled_out(name))
