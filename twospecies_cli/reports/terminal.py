"""Writing to a terminal: colour, an ASCII fallback, and users' text kept harmless."""

from __future__ import annotations

import errno
import locale
import os
import re
import sys
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, TextIO

if TYPE_CHECKING:
    from .pages.elements import Tone

_CONTROL = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
_ASCII = str.maketrans(
    {
        "→": "->", "↔": "<->", "✓": "+", "✗": "x", "·": "*", "−": "-", "×": "x", "≈": "~",
        "≠": "!=", "≤": "<=", "≥": ">=", "…": "...", "±": "+/-", "⊗": "(x)", "∞": "inf",
        "∏": "prod", "∑": "sum", "α": "alpha", "β": "beta", "Δ": "Delta", "Σ": "Sigma",
        "η": "eta", "λ": "lambda", "ε": "epsilon", "π": "pi", "ü": "ue", "³": "^3", "²": "^2",
        "Ř": "R", "é": "e",
    }
)  # fmt: skip
_COLOURS = {
    "accent": "cyan",
    "good": "green",
    "caution": "yellow",
    "bad": "red",
    "undecided": "magenta",
}
_NARROWEST, _WIDEST = 20, 100
_FILE_WIDTH = 80


def printable(text: str) -> str:
    """Return the text on one line, with control characters written as escapes.

    >>> print(printable("red\\x1b[31m\\n"))
    red\\x1b[31m\\n
    """
    if text.isprintable():
        return text
    return re.sub(_CONTROL, lambda found: found[0].encode("unicode_escape").decode(), text)


def columns_taken(text: str) -> int:
    """Return how many columns the text takes. A Chinese character takes two, an accent none."""
    if text.isascii():
        return len(text)
    from unicodedata import combining, east_asian_width

    return sum(0 if combining(c) else 2 if east_asian_width(c) in "WF" else 1 for c in text)


def _screen_width() -> int:
    """Return COLUMNS if it is set, or else the width of a terminal that any standard stream has."""
    if (columns := os.environ.get("COLUMNS", "")).isdecimal():
        return int(columns)
    for descriptor in (1, 2, 0):
        with suppress(OSError):
            return os.get_terminal_size(descriptor).columns or _FILE_WIDTH
    return _FILE_WIDTH


def _shows_unicode(stream: TextIO) -> bool:
    if "utf" not in (stream.encoding or "utf-8").lower():
        return False
    # Under LC_ALL=C Python writes UTF-8 on its own, but the terminal has not asked for it.
    asked = "PYTHONIOENCODING" in os.environ or "PYTHONUTF8" in os.environ
    return asked or not hasattr(locale, "CODESET") or "UTF" in locale.nl_langinfo(locale.CODESET)


def _obeys_colour_codes(stream: TextIO) -> bool:
    if not stream.isatty():
        return False
    if sys.platform != "win32":
        return True
    from rich.console import detect_legacy_windows

    return not detect_legacy_windows()


class Terminal:
    """A stream that people read. Nothing written through it is parsed as markup."""

    def __init__(self, stream: TextIO, color: str = "auto", is_file: bool = False) -> None:
        """Wrap a stream. With `is_file`, the output depends on neither screen nor locale."""
        self.stream = stream
        self.is_file = is_file
        self.unicode = is_file or _shows_unicode(stream)
        wanted = not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
        able = _obeys_colour_codes(stream) or bool(os.environ.get("FORCE_COLOR"))
        self.color = color == "always" or (color == "auto" and wanted and able)

    @cached_property
    def width(self) -> int:
        """The number of columns that text is wrapped to."""
        return _FILE_WIDTH if self.is_file else max(_NARROWEST, min(_screen_width(), _WIDEST))

    def spell(self, text: str, path: str = "") -> str:
        """Return the text in characters that this stream can show.

        In ASCII, é becomes e and → becomes ->. If `path` occurs in the text, it stays as it is,
        since a file with another spelling could not be opened.
        """
        if self.unicode:
            return text
        if path := printable(path):
            return path.join(map(self.spell, text.split(path)))
        return text.translate(_ASCII).encode("ascii", "backslashreplace").decode()

    def paint(self, text: str, tone: Tone, bold: bool = True) -> str:
        """Return the text in the colour of this tone, if colour is on."""
        if not self.color or (tone == "plain" and not bold):
            return text
        import click

        return click.style(text, _COLOURS.get(tone), bold=bold or None, dim=tone == "faint" or None)

    def line(self, text: str = "", path: str = "") -> None:
        """Write one line, unwrapped."""
        self.write(self.spell(text, path) + "\n")

    def write(self, text: str) -> None:
        """Write text as it is."""
        try:
            self.stream.write(text)
            self.stream.flush()
        except OSError as problem:
            if problem.errno == errno.EINVAL and sys.platform == "win32":
                raise BrokenPipeError from None  # this is how Windows reports a closed pipe
            raise
