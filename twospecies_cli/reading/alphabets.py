"""Which letters a rate set is written in, and the refusal of moves that are none of the six."""

from __future__ import annotations

from collections.abc import Sequence

from ..theory.ends import SIDES
from .fields import Field, fields_of, is_zero, names_a_geometry
from .keys import role_of
from .moves import ALPHABETS, OURS, Alphabet, Move, is_table_of_numbers, looks_like_move, parse_move
from .tree import Mapping, Node, Text

_ENOUGH_BARE_KEYS = 3  # with nothing else to go by, fewer keys such as 10 and 12 are no rate set
_COVERED = "tsp covers two species that exchange between neighbours"
TWO_WAY_ADVICE = "has a two-way arrow; give each direction a key of its own"


def alphabet_of(mapping: Mapping, is_under_rates: bool) -> Alphabet:
    """Return the letters that the rates are written in: 0, A and B, unless the keys show others."""
    roles = {role_of(key.text) for key, value, _ in mapping.entries if isinstance(value, Text)}
    # AB and BA are in the alphabet A, B, C as well, but a pair with 0 settles it.
    if None not in roles or not roles.isdisjoint(("g_A0", "g_0A", "g_B0", "g_0B")):
        return OURS
    is_rate_set = is_under_rates or not roles.isdisjoint(("default", "g_AB", "g_BA"))
    moves = exchanges_in(mapping)
    foreign = [move for move in moves if not move.rate_in(OURS)]
    for alphabet in ALPHABETS[1:]:
        own = [move for move in foreign if move.rate_in(alphabet)]
        if not own or (len(foreign) < len(moves) and "A" not in alphabet.letters):
            continue
        is_table = is_table_of_numbers(key.text for key, _, _ in mapping.entries)
        is_plain = is_rate_set or len(own) >= _ENOUGH_BARE_KEYS
        if not all(move.is_bare for move in own) or (is_plain and not is_table):
            return alphabet
    return OURS


def exchanges_in(mapping: Node) -> list[Move]:
    """Return the exchanges of two neighbours, in any letters, that the mapping has a value for."""
    return [
        move
        for field in fields_of(mapping)
        if (move := parse_move(field.key.text)) and move.is_exchange
        if isinstance(field.value, Text) and not names_a_geometry(field)
    ]


def without_idle_moves(fields: Sequence[Field]) -> list[Field]:
    """Return the fields without moves at rate zero, which change no model whatever they are."""
    return [x for x in fields if not (is_zero(x.value) and _is_beyond_the_six(x.key.text))]


def _is_beyond_the_six(key: str) -> bool:
    """Return whether the key is a one-way move that is none of the six in any alphabet."""
    move = parse_move(key)
    return move is not None and not move.is_two_way and not any(map(move.rate_in, ALPHABETS))


def reject_other_moves(
    beside: Sequence[Field], under_rates: Sequence[Field], alphabet: Alphabet, rates: Mapping
) -> None:
    """Refuse a move that is none of the six, since a verdict without it is for another model.

    `beside` and `under_rates` are the fields that were not understood, at the top level and under
    `rates:`. `rates` is the mapping that has the six.
    """
    fields = [*under_rates, *beside]
    moves = {x.key: parse_move(x.key.text) for x in fields if _has_a_rate(x)}
    with_letters = [move for move in moves.values() if move and not move.before.isdigit()]
    keys_under_rates = {key for key, _ in under_rates}
    for key, move in moves.items():
        if move is None:
            if looks_like_move(key.text):
                raise key.error(f"{key.text} is not understood; write a move as A0 -> 0A")
            continue
        # Beside g_A0, a key such as g_12 may be a second name for a rate, and no further move.
        is_second_name = alphabet == OURS and any(map(move.rate_in, ALPHABETS[2:]))
        if move.before == move.after or is_second_name:
            continue
        # One bare key, such as BC or 13, need not be a move, unless the rates are written so too.
        is_like_the_rates = move.before.isdigit() and alphabet.letters.isdigit()
        is_surely_a_move = key in keys_under_rates or move in with_letters[1:] or is_like_the_rates
        if move.is_on_one_site:
            raise key.error(f"{key.text} {_where_it_belongs(key, fields)}")
        if is_surely_a_move or not move.is_bare:
            raise key.error(f"{key.text} {_why_not_covered(move, alphabet, rates)}")


def _has_a_rate(field: Field) -> bool:
    """Return whether the field may be a move and its rate. A key such as c0 is rather a name."""
    key = field.key.text
    is_name = len(key) == 2 and key.islower()
    return isinstance(field.value, Text) and not is_name and not names_a_geometry(field)


def _where_it_belongs(move: Text, fields: Sequence[Field]) -> str:
    """Return the rest of a sentence about a one-site move that stands among the rates."""
    for key, value in reversed(fields):
        is_empty = isinstance(value, Text) and value.is_empty
        if is_empty and key.text.lower() in SIDES and move.is_after(key):
            return f"stands beside {key.text}:, not under it; indent it"
    return (
        "changes a single site; for an end of the chain, put it under left: or right:. "
        f"Reactions in the bulk are not covered: {_COVERED}"
    )


def _why_not_covered(move: Move, alphabet: Alphabet, rates: Mapping) -> str:
    """Return the rest of a sentence that says why a move of several sites is refused."""
    if move.is_two_way:
        return TWO_WAY_ADVICE
    if len(move.before) > 2 and sorted(move.before) == sorted(move.after):
        return f"is a move on {len(move.before)} sites. Longer moves are not covered: {_COVERED}"
    if not move.is_exchange:
        return f"is a reaction. Reactions are not covered: {_COVERED}"
    if "∅" not in move.before and (advice := other_letters([move, *exchanges_in(rates)])):
        return f"is not read: {advice}"
    return why_not_in(alphabet, move)


def other_letters(moves: Sequence[Move]) -> str | None:
    """Return what to write if the moves have three states, but in letters that are not read."""
    letters = {letter for move in moves for letter in move.before}
    if len(letters) > 3 or any(letters <= set(alphabet.letters) for alphabet in ALPHABETS):
        return None
    return (
        f"the states are called {', '.join(sorted(letters))} here; rename them to 0, A, B or to "
        "0, 1, 2, where 0 is the empty site"
    )


def why_not_in(alphabet: Alphabet, move: Move) -> str:
    """Return the rest of a sentence about a move that has a letter outside the alphabet."""
    states, letters = set(move.before + move.after), ", ".join(alphabet.letters)
    if "∅" in states:
        return f"is not read; write the empty site as {alphabet.letters[0]}"
    if (states - set(alphabet.letters)) & set("CD3"):
        return f"has a state besides {letters}. A third species is not covered: {_COVERED}"
    return f"is not in the letters {letters}; one rate set uses one alphabet"
