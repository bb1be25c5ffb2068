"""A document as a tree of located text. Scalars stay as they were typed."""

from __future__ import annotations

from collections.abc import Iterator

from ..errors import InputError, InputWarning

_NULLS = frozenset(("", "~", "null", "Null", "NULL"))


class Node:
    """A place in the file."""

    __slots__ = ("column", "line", "size", "tag")
    line: int
    column: int
    tag: str | None
    size: int
    """How many nodes this is, with every alias written out."""

    @property
    def short_tag(self) -> str:
        """The tag as it is usually typed."""
        return (self.tag or "").replace("tag:yaml.org,2002:", "!!")

    def error(self, message: str) -> InputError:
        """An error located here."""
        return InputError(message, self.line, self.column)

    def warning(self, message: str) -> InputWarning:
        """A warning located here."""
        return InputWarning(message, self.line, self.column)


class Text(Node):
    """A scalar. `style` is its quote or block sign, if it has one."""

    __slots__ = ("style", "text")

    def __init__(
        self, text: str, line: int, column: int, style: str | None = None, tag: str | None = None
    ) -> None:
        self.text, self.line, self.column, self.style, self.tag = text, line, column, style, tag
        self.size = 1

    @property
    def is_empty(self) -> bool:
        """Whether this is blank or YAML's null."""
        return not self.text.strip() if self.style else self.text in _NULLS

    def error_at(self, offset: int, message: str) -> InputError:
        """An error located at this character of the text."""
        if self.style in ("|", ">"):
            return self.error(message)
        return InputError(message, self.line, self.column + bool(self.style) + offset)


class Items(Node):
    """A list. `flow` says that it is written in brackets."""

    __slots__ = ("flow", "items")

    def __init__(self, line: int, column: int, flow: bool, tag: str | None = None) -> None:
        self.line, self.column, self.flow, self.tag = line, column, flow, tag
        self.items: list[Node] = []


class Mapping(Node):
    """A mapping, with duplicate keys kept and `<<` merged in."""

    __slots__ = ("entries", "flow")

    def __init__(self, written: Items) -> None:
        """From a list in which keys and values take turns."""
        self.line, self.column = written.line, written.column
        self.flow, self.tag = written.flow, written.tag
        self.entries: list[tuple[Text, Node, int]] = []
        """Key, value and layer, by layer. Layer 0 is written here; a lower layer overrides."""
        merged: list[Node] = []
        nodes = iter(written.items)
        for key, value in zip(nodes, nodes, strict=True):
            if not isinstance(key, Text):
                key = Text(outline(key), key.line, key.column, "?")
            if key.text == "<<" and not key.style:
                if merged:
                    raise key.error("<< is given twice; merge several with <<: [*first, *second]")
                merged = value.items if isinstance(value, Items) else [value]
            else:
                self.entries.append((key, value, 0))
        for other in merged:
            if not isinstance(other, Mapping):
                raise other.error("<< needs a mapping or a list of mappings, such as <<: *base")
            base = self.entries[-1][2] + 1 if self.entries else 1
            self.entries += [(key, value, base + layer) for key, value, layer in other.entries]

    def keys(self) -> list[Text]:
        """The keys, in order."""
        return [key for key, _, _ in self.entries]


def outline(node: Node) -> str:
    """The first few items or keys of a collection, on one line."""
    if isinstance(node, Mapping):
        return "{" + ", ".join(key.text[:60] for key in node.keys()[:6]) + "}"
    items = node.items[:6] if isinstance(node, Items) else []
    return "[" + ", ".join(x.text[:60] if isinstance(x, Text) else "..." for x in items) + "]"


def collections_in(root: Node) -> Iterator[tuple[Mapping | Items, list[Text]]]:
    """Each mapping and list, shallowest first, with the keys that lead to it."""
    waiting: list[tuple[Node, list[Text]]] = [(root, [])]
    seen: set[int] = set()
    for node, path in waiting:  # the list grows as it is walked
        if id(node) in seen or not isinstance(node, Mapping | Items):
            continue
        seen.add(id(node))
        yield node, path
        if isinstance(node, Mapping):
            waiting += [(v, [*path, k]) for k, v, _ in node.entries if not isinstance(v, Text)]
        else:
            waiting += [(item, path) for item in node.items if not isinstance(item, Text)]


def given_twice(name: str, first: Text, second: Text) -> InputError:
    """The error for a repeated key, naming both lines."""
    return second.error(
        f"{name} is given twice: as {first.text} on line {first.line} "
        f"and as {second.text} on line {second.line}"
    )
