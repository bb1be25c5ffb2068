"""Cutting a stream into documents before it is parsed, so that a broken one spoils no other.

YAML allows `---` and `...` at the start of a line only as document markers. In JSON Lines each
line is a document.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from .. import limits
from ..errors import InputError

_MARKER = re.compile(r"^(?:---(?=[ \t\n])|\.\.\.(?:[ \t]+(?:#.*)?)?\n)", re.MULTILINE)
_CONTENT = re.compile(r"^(?!%)[ \t]*[^#\s]", re.MULTILINE)
_TOO_LONG = (
    f"the document is longer than the limit of {limits.DOCUMENT_CHARACTERS:,} characters; "
    "split it into documents with ---"
)


class Document(NamedTuple):
    """One document's text, and the line of the stream on which it starts."""

    text: str
    line: int
    followed: bool
    """Whether another document is known to come after it."""


def is_json(text: str) -> bool:
    """Return whether the text is one valid JSON value."""
    try:
        json.loads(text, parse_int=len, parse_float=len)  # the values are not needed
    except (ValueError, RecursionError):
        return False
    return True


def _whole_lines(pieces: Iterable[str]) -> Iterator[str]:
    """Yield the same text, cut only at line ends. A line past the limit is cut short."""
    partial: list[str] = []
    size = 0
    for piece in pieces:
        cut = piece.rfind("\n") + 1
        if cut:
            yield "".join([*partial, piece[:cut]])
            partial, size = [], 0
        if size <= limits.DOCUMENT_CHARACTERS:
            partial.append(piece[cut:])
            size += len(piece) - cut
    if size:
        yield "".join([*partial, "\n"])


class _Cutter:
    """A collector of the lines of the current document."""

    def __init__(self) -> None:
        self.next_line = 1
        self.in_json_lines = False
        self._start_document()

    def _start_document(self) -> None:
        self.parts: list[str] = []
        self.size = 0
        self.first_line = self.next_line
        self.has_content = False  # more than comments and directives

    def take(self, text: str) -> Iterator[Document | InputError]:
        """Add whole lines to the document, and yield those that are JSON documents of their own.

        The text has no marker, except perhaps at its very start.
        """
        start = 0
        while not self.has_content and (content := _CONTENT.search(text, start)):
            end = text.index("\n", content.start()) + 1
            line = text[content.start() : end]
            if not self._is_json_line(line):
                self.has_content = True
                break
            self.in_json_lines = True
            self.next_line += text.count("\n", start, end)
            yield Document(line, self.next_line - 1, followed=text.startswith("{", end))
            self._start_document()
            start = end
        self.next_line += text.count("\n", start)
        if self.size <= limits.DOCUMENT_CHARACTERS:
            self.parts.append(text[start:])
            self.size += len(text) - start
            if self.size > limits.DOCUMENT_CHARACTERS:
                self.has_content = True
                yield InputError(_TOO_LONG, self.first_line)

    def _is_json_line(self, line: str) -> bool:
        """Return whether the line is a document. After one line of JSON, even a broken one is."""
        if len(line) > limits.DOCUMENT_CHARACTERS:
            return False
        return self.in_json_lines or (line.lstrip(" \t")[0] in "{[" and is_json(line))

    def end_document(self, followed: bool) -> list[Document]:
        """Return the document collected so far, unless it is empty or was refused as too long."""
        self.in_json_lines = False
        if followed and not self.has_content:
            return []  # the directives and comments above a --- belong to what it starts
        usable = self.has_content and self.size <= limits.DOCUMENT_CHARACTERS
        found = [Document("".join(self.parts), self.first_line, followed)] if usable else []
        self._start_document()
        return found


def split_documents(pieces: Iterable[str]) -> Iterator[Document | InputError | None]:
    """Yield each document as soon as its end has arrived, or an error as soon as it is too long.

    None says that the text at hand is used up, so that the next step may have to wait for more.
    """
    cutter = _Cutter()
    for text in _whole_lines(pieces):
        start = 0
        for marker in _MARKER.finditer(text):
            yield from cutter.take(text[start : marker.start()])
            opens = marker[0] == "---"
            if opens:
                start = marker.start()
            else:
                start = marker.end()
                cutter.next_line += 1
            yield from cutter.end_document(followed=opens)
        yield from cutter.take(text[start:])
        yield None
    yield from cutter.end_document(followed=False)


def split_objects(document: Document) -> list[Document]:
    """Return the parts of a document that starts with {, cut before each line that does.

    This is for a document that did not parse. It may be several objects in a row, as jq writes
    them, or JSON Lines with a broken first line.
    """
    text = document.text
    content = _CONTENT.search(text)
    if content is None or text[content.start()] != "{":
        return [document]
    starts = [found.start() for found in re.finditer(r"^\{", text, re.MULTILINE)]
    parts, line = [], document.line
    for start, end in pairwise([0, *starts[1:], len(text)]):
        parts.append(Document(text[start:end], line, end < len(text) or document.followed))
        line += text.count("\n", start, end)
    return parts
