"""What to say where rates were looked for and none were found."""

from __future__ import annotations

from ..errors import InputError
from ..theory.rates import NAMES
from .fields import read_fields, reject_comments, reject_split_values, reject_typos
from .hints import hint_for
from .keys import is_one_slip_from, looks_like_rate, role_of
from .moves import ALPHABETS, is_table_of_numbers, parse_move
from .syntax_errors import slip_in
from .tree import Items, Mapping, Node, Text, collections_in

_NONE_FOUND = f"no rate set found: expected {', '.join(NAMES)}, at the top level or under rates:"


class NoRatesError(InputError):
    """Nothing here looks like rates. A search of a directory skips such files."""


def no_rates(node: Node) -> InputError:
    """The error for a node without rates: a NoRatesError, unless some were surely meant."""
    try:
        if isinstance(node, Text):
            _reject_garbled_rates(node)
        elif isinstance(node, Mapping):
            reject_comments(node)
        _reject_rates_elsewhere(node)
        if isinstance(node, Mapping):
            _reject_mistyped_keys(node)
    except InputError as problem:
        return problem
    return NoRatesError(_NONE_FOUND, node.line, node.column)


def _reject_garbled_rates(node: Text) -> None:
    """Lines without a colon and a space are one long scalar to YAML."""
    slip = slip_in(node.text, node.line, "comment", "line")
    words = node.text[:200].translate(str.maketrans(dict.fromkeys('=:,;"{', " "))).split()
    if slip and (node.text.startswith(("//", "/*")) or any(map(role_of, words))):
        slip.column += node.column - 1
        raise slip


def _reject_rates_elsewhere(node: Node) -> None:
    found = find_rates(node)
    if found is None:
        return
    place, path = found
    if not isinstance(place, Mapping) and (hint := hint_for(place.short_tag, "tag")):
        raise place.error(hint.message)
    if len(path) == 1 and is_one_slip_from(path[0].text, "rates"):
        raise path[0].error(f"unknown key {path[0].text}; did you mean rates?")
    if path:
        dotted = ".".join(key.text for key in path)
        raise path[-1].error(f"no rates at this level; to read these, use --key {dotted}")
    if place is not node:
        raise place.error("these rates are in a list within a list; keep one level of it")


def _reject_mistyped_keys(mapping: Mapping) -> None:
    known, others = read_fields(mapping)
    is_meant = _is_meant_as_rates(mapping, [])
    if is_meant or any(key.text[:1] in "gG" for key, _ in others):
        reject_split_values(mapping)
        reject_typos(others, known)
    if is_meant or "expect" in known:
        raise mapping.error(_NONE_FOUND)


def find_rates(root: Node) -> tuple[Node, list[Text]] | None:
    """The shallowest node that is surely meant to hold rates, and the keys that lead to it."""
    for node, path in collections_in(root):
        if _is_meant_as_rates(node, path) if isinstance(node, Mapping) else _is_dumped(node):
            return node, path
    return None


def _is_meant_as_rates(mapping: Mapping, path: list[Text]) -> bool:
    """A lone key such as B0 may be a magnetic field, so it needs some other sign."""
    keys = [key.text for key in mapping.keys()]  # noqa: SIM118
    rates = [key for key in keys if role_of(key) in NAMES]
    similar = [key for key in keys if looks_like_rate(key) and key not in rates]
    is_labelled = any(role_of(key) in ("default", "expect") for key in keys) or any(
        role_of(key.text) == "rates" for key in path[-1:]
    )
    if is_labelled and (rates or similar):
        return True
    moves = [move for key in keys if (move := parse_move(key))]
    for alphabet in ALPHABETS[1:]:
        own = sum(move.rate_in(alphabet) is not None for move in moves)
        if own == len(NAMES) or (own and is_labelled and not is_table_of_numbers(keys)):
            return True
    return len(rates) > 1 or len(rates + similar) > 3 or any(key[:2] == "g_" for key in rates)


def _is_dumped(node: Items) -> bool:
    """Whether this is a Python object from yaml.dump with the names of rates in it."""
    if not node.short_tag.startswith("!!python"):
        return False
    lists = (inner for inner, _ in collections_in(node) if isinstance(inner, Items))
    texts = (item.text for inner in lists for item in inner.items if isinstance(item, Text))
    return any(role_of(text) in NAMES for text in texts)
