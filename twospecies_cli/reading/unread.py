"""The account of a rate set's keys: each one is either read or listed as not read.

Nothing here guesses what a key means. The reader collects the nodes that it has used, and the
list is whatever a walk over the document then finds besides. Under `--key` the walk starts at the
outermost mapping on the path, so the keys beside each step count too.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fnmatch import fnmatchcase
from functools import lru_cache
from typing import NamedTuple

from .locating import Place
from .moves import parse_move
from .tree import Items, Mapping, Node, Text, nodes_in


class Unread(NamedTuple):
    """A key that played no part, with its dotted path."""

    path: str
    key: Text
    value: Node


def unread_keys(place: Place, read: set[Node]) -> list[Unread]:
    """Return the keys that are not among the `read` nodes, in the order of the file.

    A key of which nothing was read stands once, without the keys under it.
    """
    found = list(_unread_in(place.node, place.prefix, read))
    for mapping, prefix, followed, _ in place.steps:
        inner, found = found, []
        for key, value in _entries_that_count(mapping):
            found += inner if key is followed else _unread_at(key, value, prefix, read)
    return found


def _unread_in(node: Node, prefix: str, read: set[Node]) -> Iterator[Unread]:
    """Yield the unread keys of a mapping, or of the mappings in a list."""
    for key, value in _entries_that_count(node):
        yield from _unread_at(key, value, prefix, read)
    for index, item in enumerate(node.items if isinstance(node, Items) else ()):
        if item.is_after(node) and not _is_used_by_alias(item, read):
            yield from _unread_in(item, f"{prefix}{index}.", read)


def _unread_at(key: Text, value: Node, prefix: str, read: set[Node]) -> Iterator[Unread]:
    """Yield this key if nothing of it was read, and otherwise the unread keys under it."""
    path = prefix + key.text
    if key in read:
        if isinstance(value, Mapping):
            yield from _unread_in(value, f"{path}.", read)
        return
    if value.is_after(key) and _is_used_by_alias(value, read):
        return  # what is left of it is listed where the alias stands
    anchors = () if isinstance(value, Text) else _anchors_in(value)
    if any(node.is_after(key) and _is_used_by_alias(node, read) for node in anchors):
        yield from _unread_in(value, f"{path}.", read)
    else:
        yield Unread(path, key, value)


def _entries_that_count(node: Node) -> Iterator[tuple[Text, Node]]:
    """Yield the keys and values of a mapping, without those from `<<` that it overrides."""
    layers: dict[object, int] = {}
    for key, value, layer in node.entries if isinstance(node, Mapping) else ():
        move = parse_move(key.text)
        if layers.setdefault(move[:2] if move else key.text, layer) == layer:
            yield key, value


def _is_used_by_alias(node: Node, read: set[Node]) -> bool:
    """Return whether the node has an anchor, through which it or one of its keys was read."""
    if not node.is_aliased:
        return False
    return node in read or (isinstance(node, Mapping) and not read.isdisjoint(node.keys()))


@lru_cache(maxsize=64)  # under --key, all the rate sets of a list have the same neighbours
def _anchors_in(root: Node) -> list[Node]:
    """Return the nodes inside this one that some alias refers to."""
    return [node for node in nodes_in(root) if node.is_aliased]


def is_ignored(path: str, value: Node, globs: Sequence[str]) -> bool:
    """Return whether the globs cover this key, a key above it, or all the keys under it."""
    if any(path == g or fnmatchcase(path, g) or fnmatchcase(path, f"{g}.*") for g in globs):
        return True
    deeper = [glob for glob in globs if glob.count(".") > path.count(".")]
    if not deeper or not isinstance(value, Mapping) or not value.entries:
        return False
    return all(is_ignored(f"{path}.{key.text}", inner, deeper) for key, inner, _ in value.entries)
