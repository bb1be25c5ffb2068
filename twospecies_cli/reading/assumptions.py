"""The ranges of free symbols, from `assume:` and `--assume`."""

from __future__ import annotations

from typing import get_args
from unicodedata import normalize

from ..errors import TspError
from ..theory.rates import Assumption
from .fields import read_fields
from .keys import did_you_mean
from .tree import Mapping, Node, Text

_CHOICES: tuple[Assumption, ...] = get_args(Assumption)


def assumption(word: str) -> Assumption:
    """Return the range that the word names."""
    plain = word.strip().lower().replace("-", "")
    if plain in _CHOICES:
        return plain
    hint = did_you_mean(plain, _CHOICES) or f"; choose from {', '.join(_CHOICES)}"
    raise TspError(f"unknown range {word[:60]!r}{hint}")


def read_assumptions(node: Node | None) -> dict[str, tuple[Text, Assumption]]:
    """Return the key and the range of each name under `assume:`."""
    if node is None or (isinstance(node, Text) and node.is_empty):
        return {}
    if not isinstance(node, Mapping):
        raise node.error("assume must be a mapping, such as {E: real, q: nonnegative}")
    found = {}
    for name, (key, value) in read_fields(node, lambda key: normalize("NFKC", key))[0].items():
        try:
            found[name] = key, assumption(value.text if isinstance(value, Text) else "")
        except TspError as problem:
            raise value.error(str(problem)) from None
    return found
