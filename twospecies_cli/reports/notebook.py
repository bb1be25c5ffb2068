"""Reports for a notebook, which asks an object for its HTML and for its plain text."""

from __future__ import annotations

import io
from collections.abc import Iterable

from ..lattice.results import Evolution, Gap, Spectrum, Steady
from ..theory.results import Classification
from .numerics.evolution import evolution_page
from .numerics.gap import gap_page
from .numerics.spectrum import spectrum_page
from .numerics.steady import steady_page
from .pages.elements import Element
from .pages.html import html_page
from .pages.text import show_page
from .terminal import Terminal
from .verdicts.full_report import verdict_page


def as_html(result: object) -> str:
    """Return the report of a result as HTML."""
    return html_page(_page(result))


def as_text(result: object) -> str:
    """Return the report of a result as plain text."""
    return plain_text(_page(result))


def plain_text(page: Iterable[Element]) -> str:
    """Return a page as it would stand in a file, without the last line break."""
    stream = io.StringIO()
    show_page(Terminal(stream, "never", is_file=True), page)
    return stream.getvalue().rstrip("\n")


def _page(result: object) -> list[Element]:
    match result:
        case Classification():
            return verdict_page(result)
        case Steady():
            return steady_page(result)
        case Evolution():
            return evolution_page(result)
        case Spectrum():
            return spectrum_page(result)
        case Gap():
            return gap_page([result])
    raise TypeError(f"there is no report of a {type(result).__name__}")
