"""Where the rate sets of a document are, with or without `--key`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..errors import InputError
from .diagnosis import NoRatesError, find_rates
from .fields import read_fields
from .keys import did_you_mean, is_one_slip_from, role_of
from .tree import Items, Mapping, Node

Place = tuple[Node, tuple[Mapping, ...]]
"""A node, and the mappings around it, innermost first."""

_MOST_SUGGESTIONS = 1000  # keys that a mistyped one is compared with


def places(root: Node, keys: Sequence[str]) -> Iterator[Place | InputError]:
    """Each node that should be a rate set: those under each key, or without any the root."""
    for key in keys or [""]:
        yield from _places_under(root, key)


def _places_under(root: Node, key: str) -> Iterator[Place | InputError]:
    picks_an_item = key.split(".")[0].isdigit()
    for item in [root] if picks_an_item else _members(root):
        try:
            node, outer = _follow(item, key) if key else (item, ())
        except InputError as problem:
            yield problem
            continue
        for member in _members(node):
            yield member, outer


def _members(node: Node) -> list[Node]:
    """The items of a list, unless its tag makes it one Python object."""
    if isinstance(node, Items) and node.items and "!!python/object" not in node.short_tag:
        return node.items
    return [node]


def _follow(root: Node, path: str) -> Place:
    node = root
    outer: tuple[Mapping, ...] = ()
    steps = path.split(".")
    while steps:
        if isinstance(node, Items) and steps[0] in map(str, range(len(node.items))):
            node = node.items[int(steps.pop(0))]
            continue
        names = [key.text for key, _, _ in node.entries] if isinstance(node, Mapping) else []
        # A key may hold dots itself.
        count = next((n for n in range(1, len(steps) + 1) if ".".join(steps[:n]) in names), 0)
        if not count or not isinstance(node, Mapping):
            names = names[:_MOST_SUGGESTIONS]
            is_slip = node is not root and any(is_one_slip_from(name, steps[0]) for name in names)
            kind = InputError if is_slip or find_rates(root) else NoRatesError
            message = f"--key {path}: there is no key {steps[0]} here"
            raise kind(message + did_you_mean(steps[0], names), node.line, node.column)
        step, steps = ".".join(steps[:count]), steps[count:]
        child = read_fields(node, {step: step}.get)[0][step].value
        if not steps and role_of(step) == "rates" and isinstance(child, Mapping):
            break  # the mapping that holds rates: is the rate set
        outer = (node, *outer)
        node = child
    return node, outer
