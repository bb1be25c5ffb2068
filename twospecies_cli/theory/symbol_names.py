"""Names of symbols that look alike in print, such as α and alpha."""

from __future__ import annotations

import re
import unicodedata


def spelled_out(name: str) -> str:
    """The name with each Greek letter written as a word.

    >>> spelled_out("λ_1"), spelled_out("Δ")
    ('lambda_1', 'Delta')
    """
    return "".join(map(_letter, name))


def _letter(character: str) -> str:
    found = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if not found:
        return character
    word = found[2].lower().replace("lamda", "lambda")
    return word.capitalize() if found[1] == "CAPITAL" else word


def as_printed(name: str) -> str:
    """What the names share that LaTeX sets alike, as it does x1 and x_1."""
    return re.sub("_(?=[0-9])", "", spelled_out(name))
