"""The elements that every report is made of.

A report is a page: a list of the elements below, which say what stands in it and not how it
looks. The modules `text`, `latex` and `html` each set a page in their own way. LaTeX is for
derivations and has no tables; HTML is for verdicts and numerical results and has no formulas.

Every string in an element is printed as it stands, so users' text can go anywhere. The one
exception is the *template* of `math`, `Prose`, `Heading` and `Advice`. It is our own text, with
LaTeX between $ signs and with placeholders such as @name, which keyword arguments fill.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

Tone: TypeAlias = Literal["plain", "faint", "accent", "good", "caution", "bad", "undecided"]
"""What a piece of text means to the reader. Each renderer chooses a colour for it."""

_PLACEHOLDER = re.compile(r"@([A-Za-z][A-Za-z0-9]*(?:_[A-Za-z0-9]+)*)")
_LATEX_AS_TEXT = {
    r"\otimes": "⊗", r"\ge": "≥", r"\neq": "≠", r"\pi": "π", r"\to": "→", r"\sum": "∑",
    r"\prod": "∏", r"\langle": "<", r"\rangle": ">", r"\tilde": "~", r"\dots": "...",
    r"\leftrightarrow": "↔", r"\mathrm": "", r"\,": " ", "{": "", "}": "", "\\": "",
}  # fmt: skip


class Math:
    """A piece of mathematics, in each of the ways that it can be set."""

    def __init__(self, text: str, latex: str) -> None:
        self._text, self._latex = text, latex

    @property
    def text(self) -> str:
        """The plain text, for a terminal and for HTML."""
        return self._text

    @property
    def latex(self) -> str:
        """The source for LaTeX's math mode."""
        return self._latex

    @property
    def width(self) -> int:
        """About how many characters wide LaTeX sets it."""
        return len(self.text)

    @property
    def breakable_latex(self) -> str:
        """LaTeX in a form that can run over several lines."""
        return self.latex

    @property
    def fraction(self) -> tuple[str, str] | None:
        """The text above and below the bar, if it is a fraction that reads well on two lines."""
        return None


def math(template: str, /, **parts: Math) -> Math:
    r"""Return our own LaTeX with its placeholders filled. The plain text is derived from it.

    >>> math(r"\exp(-i @p) \otimes h_{12}", p=Math("k", "{k}")).text
    'exp(-i k) ⊗ h_12'
    """
    text = latex = ""
    for index, section in enumerate(_PLACEHOLDER.split(template)):
        if index % 2:  # the split alternates between LaTeX and the names of placeholders
            text, latex = text + parts[section].text, latex + parts[section].latex
            continue
        latex += section
        for command, sign in _LATEX_AS_TEXT.items():
            section = section.replace(command, sign)
        text += section
    return Math(text, latex)


class Span(NamedTuple):
    """Words that stand out from the rest of their paragraph."""

    text: str
    tone: Tone = "plain"
    bold: bool = False


class Paragraph:
    """Running text, whose pieces are printed as they stand. With no pieces it is a blank line."""

    def __init__(self, *pieces: str | Span | Math, indent: int = 0) -> None:
        self.pieces = [Span(piece) if isinstance(piece, str) else piece for piece in pieces]
        self.indent = indent

    @property
    def spans(self) -> list[Span]:
        """The pieces, with mathematics as plain text."""
        return [Span(piece.text) if isinstance(piece, Math) else piece for piece in self.pieces]

    @property
    def text(self) -> str:
        """The whole paragraph as plain text."""
        return "".join(piece.text for piece in self.pieces)


class Note(Paragraph):
    """A remark in faint type, such as the accuracy of a table."""

    def __init__(self, text: str, indent: int = 0) -> None:
        super().__init__(Span(text, "faint"), indent=indent)


class Title(Paragraph):
    """The first line of a report that has no headline. A printed page has its own title."""

    def __init__(self, text: str) -> None:
        super().__init__(Span(text, bold=True))


class Source(Paragraph):
    """The line that names a rate set and its file. A printed page leaves it out."""

    def __init__(self, *pieces: str | Span, path: str, indent: int = 0) -> None:
        super().__init__(*pieces, indent=indent)
        self.path = path
        """The file's name, which keeps its spelling even on a terminal that shows only ASCII."""


class Prose(Paragraph):
    """A paragraph from a template. A string that fills a placeholder is never taken as markup.

    >>> Prose("Block @name has $@x^2 = 1$.", name="$@x", x=math("y")).text
    'Block $@x has y^2 = 1.'
    """

    def __init__(self, template: str, /, **parts: Math | str) -> None:
        formulas = {name: part for name, part in parts.items() if isinstance(part, Math)}
        pieces: list[Math | str] = []
        for index, section in enumerate(template.split("$")):
            if index % 2:  # between two $ signs
                pieces.append(math(section, **formulas))
            else:
                words = _PLACEHOLDER.split(section)
                pieces += [parts[word] if i % 2 else word for i, word in enumerate(words)]
        super().__init__(*pieces)


class Heading(Prose):
    """The title of a section."""


class Advice(Prose):
    """A hint on how to run `tsp`. A printed page leaves it out."""


class Headline(NamedTuple):
    """The answer, which opens a report."""

    text: str
    tone: Tone = "good"
    details: Sequence[str] = ()
    """Lines that explain the answer."""
    boxed: bool = False


Step: TypeAlias = tuple[bool | None, str, str]
"""Whether a step passed (None if it is only a remark), a short label, and what was found."""


class Checklist(NamedTuple):
    """The steps that led to an answer, each with a tick, a cross or a dash."""

    steps: Sequence[Step]


MARKS = {True: Span("✓", "good"), False: Span("✗", "bad"), None: Span("-", "faint")}


class Pairs(NamedTuple):
    """Labels with their values, set two to a line where they fit."""

    pairs: Sequence[tuple[str, str]]


class Table(NamedTuple):
    """Rows of cells. The first row names the columns, and the first column names the rows."""

    rows: Sequence[Sequence[str]]
    caption: str = ""
    flush_left: Sequence[int] = ()
    """The columns that are aligned on the left. All others are aligned on the right."""


class Formula(NamedTuple):
    """The equation left = right, with a label before it or the range of an index after it."""

    left: Math
    right: Math
    label: str = ""
    index_range: Math | None = None


class Entries(NamedTuple):
    """Many short formulas, set several to a line."""

    formulas: Sequence[Formula]


class Matrix(NamedTuple):
    """A square matrix whose rows and columns have the same names. An entry None is a zero."""

    name: Math
    basis: Sequence[str]
    entries: Sequence[Sequence[Math | None]]
    narrow_entries: Sequence[Sequence[Math | None]]
    """The entries with abbreviations, if those are needed to fit the matrix on a printed page."""
    abbreviations: Sequence[Formula]


Element: TypeAlias = Paragraph | Headline | Checklist | Pairs | Table | Formula | Entries | Matrix
