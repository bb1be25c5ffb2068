"""A verdict or a numerical result as HTML for a notebook, with no script and no style sheet."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html import escape

from ..terminal import printable
from .elements import (
    MARKS,
    Checklist,
    Element,
    Headline,
    Pairs,
    Paragraph,
    Span,
    Table,
    Tone,
)

# These are legible on a light and on a dark background.
_COLOURS: dict[Tone, str] = {
    "plain": "inherit",
    "faint": "#808080",
    "accent": "#1689a5",
    "good": "#2a9144",
    "caution": "#b07800",
    "bad": "#d9423b",
    "undecided": "#a85fc9",
}


def html_page(page: Iterable[Element]) -> str:
    """Return the page as one HTML element."""
    body = "\n".join(map(_element, page))
    # The two classes tell the versions of MathJax that notebooks use to leave the text alone.
    return f'<div class="tex2jax_ignore mathjax_ignore">\n{body}\n</div>'


def _element(element: Element) -> str:
    match element:
        case Paragraph():
            return _block("".join(map(_span, element.spans)), element.indent)
        case Headline():
            return _headline(element)
        case Checklist():
            return _table(
                [_label(MARKS[passed]), _label(Span(label, bold=True)), _cell(_text(words))]
                for passed, label, words in element.steps
            )
        case Pairs():
            cells = [_label(Span(x, "accent")) + _cell(_text(y)) for x, y in element.pairs]
            return _table(zip(cells[::2], cells[1::2], strict=True))
        case Table():
            return _block(_text(element.caption)) + _grid(element)
    raise TypeError(f"no report for a notebook has a {type(element).__name__}")


def _text(text: str) -> str:
    """Return the text escaped, so that neither the browser nor MathJax takes it for markup."""
    # MathJax starts a formula at a $ or a backslash, but never reads one across a tag.
    return re.sub(r"[$\\]", r"<span>\g<0></span>", escape(printable(text)))


def _span(span: Span) -> str:
    text = f"<b>{_text(span.text)}</b>" if span.bold else _text(span.text)
    if span.tone == "plain":
        return text
    return f'<span style="color:{_COLOURS[span.tone]}">{text}</span>'


def _block(content: str, indent: int = 0) -> str:
    style = f"white-space:pre-wrap;overflow-wrap:anywhere;margin:0.2em 0 0.2em {indent / 2}em"
    return f'<div style="{style}">{content}</div>'


def _headline(headline: Headline) -> str:
    spans = [Span(headline.text, headline.tone, bold=True), *map(Span, headline.details)]
    lines = "".join(_block(_span(span)) for span in spans)
    if not headline.boxed:
        return lines
    style = f"border:1px solid {_COLOURS[headline.tone]};border-radius:6px;padding:0.3em 0.6em"
    return f'<div style="{style}">{lines}</div>'


def _cell(content: str, side: str = "left", tag: str = "td") -> str:
    return (
        f'<{tag} style="text-align:{side};vertical-align:top;padding:0.1em 0.6em">{content}</{tag}>'
    )


def _label(span: Span) -> str:
    """Return a cell whose words stay on one line."""
    return _cell(f'<span style="white-space:nowrap">{_span(span)}</span>')


def _table(rows: Iterable[Iterable[str]]) -> str:
    """Return a table of finished cells, which scrolls sideways if it is too wide."""
    body = "\n".join(f"<tr>{''.join(cells)}</tr>" for cells in rows)
    return f'<div style="overflow-x:auto"><table style="margin:0.4em 0">\n{body}\n</table></div>'


def _grid(table: Table) -> str:
    """Return the rows of a table element, with the first as the heads of the columns."""
    rows, _, flush_left = table
    return _table(
        [
            _cell(_text(text), "left" if column in flush_left else "right", "td" if index else "th")
            for column, text in enumerate(row)
        ]
        for index, row in enumerate(rows)
    )
