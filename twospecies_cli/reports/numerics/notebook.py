"""Numerical results for a notebook, which shows them as the commands' text reports do."""

from __future__ import annotations

from ...lattice.results import Evolution, Gap, Result, Spectrum, Steady
from ..notebook import plain_text
from ..pages.elements import Element
from ..pages.html import html_page
from .evolution import evolution_page
from .gap import gap_page
from .spectrum import spectrum_page
from .steady import steady_page


def result_html(result: Result) -> str:
    """Return the report of a numerical result as HTML."""
    return html_page(_page(result))


def result_text(result: Result) -> str:
    """Return the report of a numerical result as plain text."""
    return plain_text(_page(result))


def _page(result: Result) -> list[Element]:
    match result:
        case Steady():
            return steady_page(result)
        case Evolution():
            return evolution_page(result)
        case Spectrum():
            return spectrum_page(result)
        case Gap():
            return gap_page([result])
    raise TypeError(f"there is no report of a {type(result).__name__}")
