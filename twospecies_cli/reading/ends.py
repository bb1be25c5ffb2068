"""`left:` and `right:`, the moves at the ends of an open chain."""

from __future__ import annotations

from collections.abc import Sequence

from ..theory.ends import END_NAMES, SIDES, Side
from .fields import Field, read_fields, reject_comments, reject_split_values
from .moves import OURS, Alphabet, has_arrow, parse_move
from .tree import Items, Mapping, Node, Text, given_twice

_ZERO = Text("0", 1, 1)


def _moves_in(node: Node) -> Node:
    """A report of `tsp` has the moves of an end under a further key, `rates`."""
    entries = node.entries if isinstance(node, Mapping) else ()
    return next((value for key, value, _ in entries if key.text == "rates"), node)


def _is_end(node: Node) -> bool:
    """Whether it is meant to list moves. `left: 3` and `right: {A: 1}` are something else."""
    node = _moves_in(node)
    if isinstance(node, Items):
        return any(
            isinstance(item, Mapping) and item.entries and _is_end(item) for item in node.items
        )
    if not isinstance(node, Mapping):
        return False
    return not node.entries or any(has_arrow(key.text) for key, _, _ in node.entries)


def find_ends(fields: Sequence[Field]) -> tuple[dict[str, Field], list[Field]]:
    """The two ends or none, also from under `boundary:`; and the fields that hold them."""
    named: dict[str, Field] = {}
    holders = []
    for field in fields:
        name, inner = field.key.text.lower(), [field]
        if name in ("boundary", "boundaries") and isinstance(field.value, Mapping):
            inner = [Field(key, value) for key, value, _ in field.value.entries]
        elif name not in SIDES:
            continue
        for end in (x for x in inner if x.key.text.lower() in SIDES):
            side = end.key.text.lower()
            if side in named and _is_end(end.value):
                raise given_twice(side, named[side].key, end.key)
            named.setdefault(side, end)
            holders.append(field)
    given = [end for end in named.values() if _is_end(end.value)]
    if not given:
        return {}, []
    for side in SIDES:
        if side not in named:
            raise given[0].key.error(
                f"an open chain needs {side}: too; write {side}: {{}} for a closed wall"
            )
    return named, holders


def end_nodes(ends: dict[str, Field], alphabet: Alphabet) -> dict[str, Node]:
    """The value of each of END_NAMES. A move that is not listed is zero."""
    nodes: dict[str, Node] = dict.fromkeys(END_NAMES, _ZERO)
    for side in SIDES:
        nodes |= _one_end(side, ends[side], alphabet)
    return nodes


def _one_end(side: Side, field: Field, alphabet: Alphabet) -> dict[str, Node]:
    moves = _moves_in(field.value)
    if not isinstance(moves, Mapping):
        raise field.key.error(
            f"{side}: must be a mapping of moves, such as {{0 -> A: 1}}, or {{}} for a closed wall"
        )
    if moves is not field.value:  # a report is in 0, A and B
        alphabet = OURS

    def name_of(key: str) -> str | None:
        move = parse_move(key)
        is_plain = move and not move.is_two_way and len(move.before) == len(move.after) == 1
        pair = alphabet.read(move.before + move.after) if move and is_plain else None
        return f"{side} {pair[0]}->{pair[1]}" if pair and pair[0] != pair[1] else None

    known, others = read_fields(moves, name_of)
    if others or moves.flow:
        reject_comments(moves)
    if others:
        reject_split_values(moves)
        raise others[0].key.error(
            f"{others[0].key.text[:60]} {_fault(others[0].key.text, alphabet)}"
        )
    return {name: value for name, (_, value) in known.items()}


def _fault(key: str, alphabet: Alphabet) -> str:
    move = parse_move(key)
    example = " -> ".join(alphabet.spell("0A"))
    if move is None or not has_arrow(key):
        return f"is not a move at an end; write one as {example}"
    if move.is_two_way:
        return "has a two-way arrow; give each direction a key of its own"
    if len(move.before) > 1 or len(move.after) > 1:
        return f"has more than one site, and a move at an end changes only the last, as {example}"
    if move.before == move.after:
        return "changes nothing"
    return f"has a state besides {', '.join(alphabet.letters)}; a third species is not covered"
