"""Which alphabet a rate set is written in."""

from __future__ import annotations

from collections.abc import Sequence

from .fields import Field
from .keys import role_of
from .moves import ALPHABETS, OURS, Alphabet, is_table_of_numbers, parse_move
from .tree import Mapping, Text
from .unread import names_a_geometry

_ENOUGH_BARE_KEYS = 3  # with nothing else to go by, fewer keys such as 10 and 12 are no rate set


def alphabet_of(rate_set: Mapping) -> Alphabet:
    """The first alphabet that a key needs. Keys under `rates:` go before those beside it."""
    fields = [Field(key, value) for key, value, _ in rate_set.entries]
    roles = {role_of(key.text): value for key, value in fields}
    if isinstance(inner := roles.get("rates"), Mapping):
        return _needed_by([Field(key, value) for key, value, _ in inner.entries], is_meant=True)
    if None not in roles:
        return OURS
    return _needed_by(fields, is_meant=not roles.keys().isdisjoint(("default", "g_AB", "g_BA")))


def _needed_by(fields: Sequence[Field], is_meant: bool) -> Alphabet:
    """`is_meant` says that these are known to be the keys of a rate set."""
    moves = [
        move
        for field in fields
        if (move := parse_move(field.key.text)) and move.is_exchange
        if isinstance(field.value, Text) and not names_a_geometry(field)
    ]
    foreign = [move for move in moves if not move.rate_in(OURS)]
    ours = {move.before for move in moves if move.rate_in(OURS)}
    if not ours <= {"AB", "BA"}:
        return OURS
    for alphabet in ALPHABETS[1:]:
        own = [move for move in foreign if move.rate_in(alphabet)]
        if not own or (ours and "A" not in alphabet.letters):
            continue
        is_table = is_table_of_numbers(key.text for key, _ in fields)
        is_plain = is_meant or len(own) >= _ENOUGH_BARE_KEYS
        if not all(move.is_bare for move in own) or (is_plain and not is_table):
            return alphabet
    return OURS
