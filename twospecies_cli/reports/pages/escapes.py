"""Users' text and names in LaTeX: printed as typed, in ASCII, and never obeyed."""

from __future__ import annotations

import re
import unicodedata

from ...theory.symbol_names import spelled_out

_CHARACTERS = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}",
    "→": r"$\to$", "↔": r"$\leftrightarrow$", "⊗": r"$\otimes$", "×": r"$\times$", "−": "$-$",
    "≠": r"$\neq$", "≥": r"$\ge$", "≤": r"$\le$", "≈": r"$\approx$", "±": r"$\pm$",
    "∞": r"$\infty$",
    "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "…": r"\dots{}",
    "ł": r"\l{}", "Ł": r"\L{}", "ø": r"\o{}", "Ø": r"\O{}", "ß": r"\ss{}", "ı": r"\i{}",
    "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "đ": r"\dj{}", "Đ": r"\DJ{}",
    "ð": r"\dh{}", "Ð": r"\DH{}", "þ": r"\th{}", "Þ": r"\TH{}", "µ": r"$\mu$",
    **{sign: "\\" + sign for sign in "#$%&_{}"},
}  # fmt: skip
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0323": "d",
    "\u0326": "c", "\u0327": "c", "\u0328": "k",
}  # fmt: skip
_GREEK = {
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi",
    "omega", "Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Phi", "Psi", "Omega",
}  # fmt: skip


def escape_latex(text: str) -> str:
    """The text for LaTeX's text mode.

    >>> print(escape_latex("Dvořák & Łoś"))
    Dvo\\v{r}\\'{a}k \\& \\L{}o\\'{s}
    """
    text = unicodedata.normalize("NFC", text)
    return "-{}-".join("".join(map(_escape_character, part)) for part in text.split("--"))


def _escape_character(character: str) -> str:
    if character in _CHARACTERS or " " <= character <= "~":
        return _CHARACTERS.get(character, character)
    if (name := spelled_out(character)) in _GREEK:
        return f"$\\{name}$"
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if not (letter.isascii() and marks and _ACCENTS.keys() >= set(marks)):
        return f"(U+{ord(character):04X})"
    for mark in marks:
        letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
    return letter


def _word(word: str) -> str:
    if (name := spelled_out(word)) in _GREEK:
        return f"\\{name}"
    is_plain = word.isascii() and (len(word) < 3 or word.isdigit())
    return word if is_plain else rf"\text{{{escape_latex(word)}}}"


def latex_name(name: str) -> str:
    """A symbol's name. A trailing underscore, which keeps ours apart from the user's, is a prime.

    >>> print(*map(latex_name, ["x1", "α", "E_", "g_A0"]))
    x_{1} \\alpha E' g_{A0}
    """
    stem = name.rstrip("_") or name
    found = re.fullmatch(r"([^\W\d_]+)(?:_([^\W_]+)|([0-9]+))?", stem)
    if not found:
        return rf"\text{{{escape_latex(name)}}}"
    letters, index = _word(found[1]), found[2] or found[3]
    primes = "'" * (len(name) - len(stem))
    return letters + primes + (f"_{{{_word(index)}}}" if index else "")
