"""What a page is made of."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

_AS_TEXT = {
    r"\otimes": "⊗", r"\ge": "≥", r"\neq": "≠", r"\pi": "π", r"\to": "→", r"\sum": "∑",
    r"\prod": "∏", r"\langle": "<", r"\rangle": ">", r"\tilde": "~", r"\dots": "...",
    r"\leftrightarrow": "↔", r"\mathrm": "", r"\,": " ", "{": "", "}": "",
}  # fmt: skip


class Math:
    """Mathematics, in each way that it can be set."""

    def __init__(self, text: str, latex: str) -> None:
        self._text, self._latex = text, latex

    @property
    def text(self) -> str:
        """For a terminal."""
        return self._text

    @property
    def latex(self) -> str:
        """For LaTeX's math mode."""
        return self._latex

    @property
    def width(self) -> int:
        """About how many characters wide LaTeX sets it."""
        return len(self.text)

    @property
    def breakable_latex(self) -> str:
        """The same in a form that can run over several lines."""
        return self.latex

    @property
    def fraction(self) -> tuple[str, str] | None:
        """The text above and below the bar, if it is a fraction that reads well on two lines."""
        return None


def math(template: str, *parts: Math) -> Math:
    r"""Our own LaTeX, with a part in place of each @. The text follows from it.

    >>> math(r"\exp(-i @) \otimes h_{12}", Math("p", "{p}")).text
    'exp(-i p) ⊗ h_12'
    """
    text = template
    for command, sign in _AS_TEXT.items():
        text = text.replace(command, sign)
    texts, latexes = iter([p.text for p in parts]), iter([p.latex for p in parts])
    return Math(
        re.sub("@", lambda _: next(texts), text.replace("\\", "")),
        re.sub("@", lambda _: next(latexes), template),
    )


class Prose:
    """A paragraph. Our own LaTeX stands between $ signs, and a part in place of each @.

    A part that is a string is never taken as markup, so users' text can go there.
    """

    def __init__(self, template: str, *parts: Math | str) -> None:
        waiting = list(reversed(parts))
        self.pieces: list[Math | str] = []
        for index, section in enumerate(template.split("$")):
            if index % 2:
                own = [waiting.pop() for _ in range(section.count("@"))]
                self.pieces.append(math(section, *(p for p in own if isinstance(p, Math))))
            else:
                self.pieces += [waiting.pop() if x == "@" else x for x in re.split("(@)", section)]

    @property
    def text(self) -> str:
        """For a terminal."""
        return "".join(piece if isinstance(piece, str) else piece.text for piece in self.pieces)


class Heading(Prose):
    """Starts a section."""


class Advice(Prose):
    """Says how to run `tsp`. A printed page leaves it out."""


class Formula(NamedTuple):
    """left = right, with a label before it or the range of an index after it."""

    left: Math
    right: Math
    label: str = ""
    index_range: Math | None = None


class Matrix(NamedTuple):
    """A square matrix whose rows and columns have the same names. None is a zero."""

    name: Math
    basis: Sequence[str]
    entries: Sequence[Sequence[Math | None]]
    narrow_entries: Sequence[Sequence[Math | None]]
    """The same with abbreviations, if those are needed to fit it on a printed page."""
    abbreviations: Sequence[Formula]


class Entries(NamedTuple):
    """Many short formulas, set several to a line."""

    formulas: Sequence[Formula]


Element = Prose | Formula | Matrix | Entries
