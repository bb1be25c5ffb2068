"""Turning bytes into text, whatever their encoding, line ends and kinds of space."""

from __future__ import annotations

import codecs
from collections.abc import Iterator
from io import IncrementalNewlineDecoder
from itertools import chain
from typing import IO

from ..errors import InputError

_CHUNK = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Without a mark, YAML goes by the zero bytes of the first character.
_ZERO_BYTES: dict[tuple[bool, ...], str] = {
    (True, True, True, False): "utf-32-be",
    (False, True, True, True): "utf-32-le",
    (True, False, True, False): "utf-16-be",
    (True, False, False, False): "utf-16-be",
    (False, True, False, True): "utf-16-le",
    (False, True, False, False): "utf-16-le",
}

# U+0085, U+2028 and U+2029 would end a comment for libyaml, but not in the user's editor.
_SPACES = (0x85, 0xA0, *range(0x2000, 0x200B), 0x2028, 0x2029, 0x202F, 0x205F, 0x3000)
_INVISIBLE = (0xAD, 0x200B, 0x200E, 0x200F, 0x2060, 0xFEFF)
_CLEAN: dict[int, str] = dict.fromkeys(_SPACES, " ") | dict.fromkeys(_INVISIBLE, "")
# A byte that is not UTF-8 arrives as a lone surrogate, and is taken as Windows-1252.
_LEGACY = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}
_CLEAN |= {byte: _CLEAN[ord(meant)] for byte, meant in _LEGACY.items() if ord(meant) in _CLEAN}


def _encoding(head: bytes) -> str:
    """Return the encoding that the first bytes of a stream show."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    return _ZERO_BYTES.get(tuple(byte == 0 for byte in head[:4]), "utf-8")


def read_text(stream: IO[bytes]) -> Iterator[str]:
    """Yield the stream's text in pieces, each as soon as it has arrived."""
    read = getattr(stream, "read1", stream.read)
    head = b""
    while len(head) < 4 and (more := read(_CHUNK)):
        head += more
    encoding = _encoding(head)
    errors = "surrogateescape" if encoding == "utf-8" else "replace"
    decoder = IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
    rest = iter(lambda: read(_CHUNK), b"") if len(head) >= 4 else ()
    for data in chain([head], rest, [b""]):
        text = decoder.decode(data, not data)
        if data is head and text.count("\0") > 1:
            raise InputError("this is a binary file, not YAML or JSON text")
        yield text if text.isascii() else text.translate(_CLEAN)


def guess_legacy_bytes(text: str) -> str:
    """Return the text with each byte that was not UTF-8 read as Windows-1252."""
    return text if text.isascii() else text.translate(_LEGACY)
