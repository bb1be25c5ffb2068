"""The keys of a rate set that are not read: which of them are errors, and which get a warning."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ..errors import InputWarning
from ..theory.ends import SIDES
from .fields import Field, is_zero
from .locating import find_rates
from .moves import ALPHABETS, OURS, Alphabet, Move, has_arrow, parse_move
from .tree import Items, Mapping, Node, Text, collections_in

_GEOMETRY_KEY = r"bcs?|boundar(y|ies)([_ -]?(conditions?|type))?|geometry|topology|lattice"
_RING = r"periodic|pbc|ring|cyclic|circle|circular|torus|true"
_NO_RING = r"open|obc|closed|reflect\w*|walls?|reservoirs?|segment|free|fixed|twisted"
_COVERED = "tsp covers two species that exchange between neighbours"


def names_a_geometry(field: Field) -> bool:
    """Whether this is such as `BC: periodic`, and so no rate of B and C."""
    words = field.value.text if isinstance(field.value, Text) else ""
    is_geometry = re.match(rf"(?i)({_RING}|{_NO_RING})\b", words)
    return bool(is_geometry and re.fullmatch(f"(?i){_GEOMETRY_KEY}", field.key.text))


def _denies_a_ring(field: Field) -> bool:
    key, value = field.key.text.lower(), field.value
    words = value.text.lower() if isinstance(value, Text) else ""
    if key in ("periodic", "pbc", "ring", "open", "obc"):
        return words in (("true", "yes", "1") if key[0] == "o" else ("false", "no", "0"))
    if not re.fullmatch(_GEOMETRY_KEY, key):
        return False
    if isinstance(value, Text):
        return bool(re.match(rf"({_NO_RING})\b", words))
    return key.startswith("b") and not any(re.match(_RING, x.text.lower()) for x in _texts(value))


def _texts(root: Node) -> Iterator[Text]:
    """Every key and scalar inside a collection."""
    for node, _ in collections_in(root):
        parts = node.items if isinstance(node, Items) else [x for e in node.entries for x in e[:2]]
        yield from (part for part in parts if isinstance(part, Text))


def _why_not_covered(move: Move, alphabet: Alphabet) -> str:
    if move.is_two_way:
        return "has a two-way arrow; give each direction a key of its own"
    if "∅" in move.before + move.after and move.is_exchange:
        return "is not read; write the empty site as 0"
    if len(move.before) > 2 and sorted(move.before) == sorted(move.after):
        return f"is a move on {len(move.before)} sites. Longer moves are not covered: {_COVERED}"
    if not move.is_exchange:
        return f"is a reaction. Reactions are not covered: {_COVERED}"
    letters = ", ".join(alphabet.letters)
    if set(move.before) & set("CD3") or not any(map(move.rate_in, ALPHABETS)):
        return f"has a state besides {letters}. A third species is not covered: {_COVERED}"
    return f"is not in the letters {letters}; one rate set uses one alphabet"


def _is_foreign_exchange(move: Move) -> bool:
    """Such as g_12 beside g_A0: it may be a second name for a rate, and no further move."""
    return any(map(move.rate_in, ALPHABETS[2:]))


def without_idle_moves(fields: Sequence[Field]) -> list[Field]:
    """A move at rate zero changes no model, whatever it is."""
    return [x for x in fields if not (is_zero(x.value) and _is_beyond_the_six(x.key.text))]


def _is_beyond_the_six(key: str) -> bool:
    move = parse_move(key)
    return move is not None and not move.is_two_way and not any(map(move.rate_in, ALPHABETS))


def reject_other_moves(
    beside: Sequence[Field], under_rates: Sequence[Field], alphabet: Alphabet
) -> None:
    """Refuse a move that is none of the six. A verdict without it would be of another model."""
    moves = {x.key: parse_move(x.key.text) for x in (*under_rates, *beside) if _has_a_rate(x)}
    with_letters = [move for move in moves.values() if move and not move.before.isdigit()]
    is_under_rates = {key for key, _ in under_rates}
    for key, move in moves.items():
        if move is None:
            if has_arrow(key.text):
                raise key.error(f"{key.text} is not understood; write a move as A0 -> 0A")
        elif move.before == move.after or (alphabet == OURS and _is_foreign_exchange(move)):
            continue
        elif not move.is_bare or key in is_under_rates or move in with_letters[1:]:
            raise key.error(f"{key.text} {_why_not_covered(move, alphabet)}")


def _has_a_rate(field: Field) -> bool:
    """`BC: periodic` has none, and c0 or bc in lower case is more likely something else."""
    key = field.key.text
    is_name = len(key) == 2 and key.islower()
    return isinstance(field.value, Text) and not is_name and not names_a_geometry(field)


def left_out(
    beside: Sequence[Field], under_rates: Sequence[Field], read: Sequence[Node], is_open: bool
) -> Iterator[InputWarning]:
    """A warning for each key that may hold some of the physics. `read` are the rates' values."""
    for key, _ in under_rates:
        yield key.warning(f"{key.text[:60]} is under rates:, but is not one of the six; left out")
    if {"schema", "source"} <= {key.text for key, _ in beside}:
        return  # a report of tsp, which quotes other rates
    for field in beside:
        key, value = field
        move = parse_move(key.text)
        found = None if isinstance(value, Text) else find_rates(value)
        if _denies_a_ring(field) and not is_open:
            yield geometry_warning(key)
        elif is_open and names_a_geometry(field) and not _denies_a_ring(field):
            yield key.warning(f"{key.text} is left out; with left: and right: the chain is open")
        elif key.text.lower() in SIDES and isinstance(value, Mapping):
            yield geometry_warning(key)
        elif move and move.is_exchange and _has_a_rate(field):
            yield key.warning(f"{key.text} looks like a rate, but is not one of the six; left out")
        elif found and not _is_merged(found[0], read):
            path = ".".join(step.text for step in (key, *found[1]))[:200]
            yield found[0].warning(f"another rate set is left out; read it with --key {path}")
        elif not found and (other := next((x for x in _texts(value) if has_arrow(x.text)), None)):
            yield other.warning(f"the move {other.text[:60]} under {key.text[:60]}: is left out")


def geometry_warning(key: Text) -> InputWarning:
    """For a key such as `boundary: open`."""
    return key.warning(
        f"{key.text} is left out, and the model is taken on a ring; an open chain needs moves "
        "such as left: {0 -> A: 1} and right: {A -> 0: 1}"
    )


def geometry_warnings(outer: Sequence[Mapping]) -> Iterator[InputWarning]:
    """The same for the mappings that `--key` led through."""
    fields = (Field(key, value) for mapping in outer for key, value, _ in mapping.entries)
    return (geometry_warning(field.key) for field in fields if _denies_a_ring(field))


def _is_merged(node: Node, read: Sequence[Node]) -> bool:
    """Whether an alias has made some of these rates those of the rate set itself."""
    return isinstance(node, Mapping) and any(value in read for _, value, _ in node.entries)
