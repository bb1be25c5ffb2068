"""Reading six rates from one line, as `--rates` takes them."""

from __future__ import annotations

import re

from ..errors import InputError
from ..theory.rates import NAMES
from .tree import Mapping, Text


def _split(text: str, separators: str) -> list[Text]:
    """Return the parts between the separators that stand outside all brackets."""
    depth, masked = 0, ""
    for character in text:
        depth += (character == "(") - (character == ")")
        masked += "x" if depth > 0 else character
    parts = re.finditer(rf"[^{separators}\s](?:[^{separators}]*[^{separators}\s])?", masked)
    return [Text(text[part.start() : part.end()], 1, part.start() + 1) for part in parts]


def inline_rate_set(text: str) -> Mapping:
    """Return the mapping that a file with these six values would hold.

    >>> [value.text for _, value, _ in inline_rate_set("1 - q, min(1, q), 0, 0, 2, 0").entries[:2]]
    ['1 - q', 'min(1, q)']
    """
    inner = re.sub(r"^\s*[(\[]([^()]*)[)\]]\s*$", r" \1", text)  # a tuple, as papers print it
    by_commas, by_both = _split(inner, ","), _split(inner, r",\s")
    values = by_commas if len(by_commas) == len(NAMES) else by_both
    comma = re.search("[0-9],[0-9]", inner)
    if comma and len(by_commas) < len(by_both):
        message = "this may be a decimal comma; write a point, or a space after the comma"
        raise InputError(message, 1, comma.start() + 2)
    if empty := re.search(r"(?:^|,)\s*,", inner):
        raise InputError("a value is missing before this comma", 1, empty.end())
    if len(values) != len(NAMES):
        raise InputError(
            f"give six values, in the order {' '.join(NAMES)}; here are {len(values)}. "
            "If an expression has spaces, put commas between the values"
        )
    pairs = [(Text(name, 1, x.column), x) for name, x in zip(NAMES, values, strict=True)]
    return Mapping.of(pairs, Text(text, 1, 1))
