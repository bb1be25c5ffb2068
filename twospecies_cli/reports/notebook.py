"""Reports for a notebook, which asks an object for its HTML and for its plain text."""

from __future__ import annotations

import io
from collections.abc import Iterable

from ..theory.results import Classification
from .pages.elements import Element
from .pages.html import html_page
from .pages.text import show_page
from .terminal import Terminal
from .verdicts.full_report import verdict_page


def plain_text(page: Iterable[Element]) -> str:
    """Return the page as it would stand in a file, without the last line break."""
    stream = io.StringIO()
    show_page(Terminal(stream, "never", is_file=True), page)
    return stream.getvalue().rstrip("\n")


def classification_html(result: Classification) -> str:
    """Return the report of `tsp classify` as HTML."""
    return html_page(verdict_page(result))


def classification_text(result: Classification) -> str:
    """Return the report of `tsp classify` as plain text."""
    return plain_text(verdict_page(result))
