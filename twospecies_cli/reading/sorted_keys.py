"""The keys of a rate set, sorted by their roles.

This finds the rates and the ends, refuses keys that change the model but are not covered, fills
missing rates from `default`, and says in the end which keys were not read.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from unicodedata import normalize

from ..errors import InputError, InputWarning
from ..theory.ends import SIDES, Side
from ..theory.rates import NAMES
from .alphabets import alphabet_of, exchanges_in, reject_other_moves, without_idle_moves
from .ends import end_from_option, find_ends, keys_leading_to_moves, read_ends, sides_among
from .fields import (
    Field,
    fields_of,
    names_a_geometry,
    read_fields,
    reject_comments,
    reject_split_values,
    reject_typos,
)
from .hints import hint_for
from .keys import is_one_slip_from, looks_like_rate, mentions_rate, role_of
from .locating import NoRatesError, Place, field_of_rates, find_rates, no_rates
from .lost_ends import geometry_warnings, reject_lost_ends, unreadable_ends
from .moves import ALPHABETS, OURS, parse_move
from .overrides import Overrides
from .scope import Scope
from .tree import Mapping, Node, Text, given_twice, nodes_in
from .unread import Unread, is_ignored, unread_keys

_INHERITED = ("name", "parameters", "expect", "assume")  # these may stand anywhere along --key
_RATE_NAMES = frozenset(NAMES)
_REPORT_KEYS = frozenset(("schema", "source", "line"))  # the JSON of every command starts so
MOST_NAMED = 8  # keys in one message


class SortedKeys:
    """The keys of a rate set, sorted by their roles before any value is evaluated."""

    def __init__(self, place: Place, overrides: Overrides) -> None:
        node = place.node
        if not isinstance(node, Mapping):
            raise _no_rates_at(place)
        self.node, self.place = node, place
        roles = {role_of(key.text) for key, _, _ in node.entries}
        holder = field_of_rates(node) if "rates" in roles or None in roles else None
        self.rates = _rates_mapping(holder) if holder else node
        """The mapping in which the six rates stand."""
        self.alphabet = OURS
        if holder or None in roles:
            self.alphabet = alphabet_of(self.rates, is_under_rates=bool(holder))
        if self.alphabet != OURS:
            roles = {role_of(key.text, self.alphabet) for key, _, _ in node.entries}
        can_be_filled = "default" in roles and bool(overrides.values)
        if not holder and _RATE_NAMES.isdisjoint(roles) and not can_be_filled:
            raise _no_rates_at(place)

        self.known, self.beside = self._sort(node)
        """The fields that have a role, by role; and the other fields of the top level."""
        self.under_rates: list[Field] = []
        """The fields under `rates:` that have no role."""
        self.mappings = [node]
        """The mappings that hold the rates, from the innermost outwards."""
        if holder:
            self._take_rates_from(holder)
        self.mappings += [step.mapping for step in place.steps if not step.is_list]

        self.end_moves: dict[str, Field] = {}
        """The move and the rate for each of END_NAMES; empty on a ring."""
        self.read_at_ends: set[Node] = set()
        """The nodes that lead to those moves, such as the keys `ends` and `left`."""
        self.outer_ends: set[Node] = set()
        """The keys of ends further out along `--key`, which the rate set's own replace."""
        if self.beside or self.under_rates or place.steps or overrides.ends:
            self._take_ends(overrides)
        for step in place.steps:
            reject_comments(step.mapping)
            self.known = read_fields(step.mapping, _inherited_role)[0] | self.known

    def value_of(self, role: str) -> Node | None:
        """Return the value of the key that has this role, if there is one."""
        return self.known[role].value if role in self.known else None

    def _sort(self, mapping: Mapping) -> tuple[dict[str, Field], list[Field]]:
        """Return the mapping's fields by role, and those without one."""
        is_ours = self.alphabet == OURS
        role = role_of if is_ours else partial(role_of, alphabet=self.alphabet)
        known, others = read_fields(mapping, role)
        if "name" in known and not isinstance(known["name"].value, Text):
            others.append(known.pop("name"))
        if not is_ours and "g_B0" in known and names_a_geometry(known["g_B0"]):
            others.append(known.pop("g_B0"))  # BC: periodic
        if others or mapping.flow:
            reject_comments(mapping)
        if others:
            reject_split_values(mapping)
            others = without_idle_moves(others)
        return known, others

    def _take_rates_from(self, holder: Field) -> None:
        """Add the fields under `rates:` or `bulk:` to those of the top level."""
        inner, self.under_rates = self._sort(self.rates)
        self.beside = [other for other in self.beside if other != holder]
        self.known["rates"] = holder
        for role, (key, _) in self.known.items():
            if role in inner:
                first, second = sorted((key, inner[role].key), key=lambda key: key.line)
                raise given_twice(role, first, second)
            if role in _RATE_NAMES:
                raise key.error(
                    f"{key.text} stands beside {holder.key.text}:, not under it; "
                    "indent it or rename it"
                )
        self.known |= inner
        self.mappings.insert(0, self.rates)

    def _take_ends(self, overrides: Overrides) -> None:
        """Read the ends, and refuse any other key that would change the model."""
        own = self.beside + self.under_rates
        outer = [field for step in self.place.steps for field in fields_of(step.mapping)]
        ends: dict[Side, Field] = find_ends(own)
        if ends:
            self.outer_ends = {holder.key for _, _, holder in sides_among(outer)}
        else:
            ends = find_ends(outer)
        for side, end, holder in sides_among(own + outer):
            if side in overrides.ends:  # as with --set, what an option replaces counts as read
                self.read_at_ends.update((holder.key, end.key), nodes_in(end.value))
            elif end == ends.get(side):
                self.read_at_ends.update((holder.key, end.value), keys_leading_to_moves(end))
        if own:
            reject_other_moves(self.beside, self.under_rates, self.alphabet, self.rates)
            reject_typos(own, self.known)
        self.beside = [x for x in self.beside if x.key not in self.read_at_ends]
        self.under_rates = [x for x in self.under_rates if x.key not in self.read_at_ends]
        for side, moves in overrides.ends.items():
            ends[side] = end_from_option(side, moves, self.node)
        if ends:
            self.end_moves = read_ends(ends, self.alphabet)

    def filled_rates(self, overrides: Overrides) -> dict[str, Node]:
        """Return the value of `default` for each missing rate.

        It is an error if there is no `default`, or if an unread key may be meant as such a rate.
        """
        overrides.used.update(_RATE_NAMES & overrides.values.keys())
        missing = [x for x in NAMES if x not in self.known and x not in overrides.values]
        if not missing:
            return {}
        if "default" not in self.known:
            raise self._missing_error(missing)
        for key, value in self.under_rates + self.beside:
            meant = [x for x in missing if mentions_rate(key.text, x) or _holds_rate(value, x)]
            if (move := parse_move(key.text)) and not names_a_geometry(Field(key, value)):
                meant += [name for name in missing if name in map(move.rate_in, ALPHABETS)]
            if meant or (key, value) in self.under_rates or looks_like_rate(key.text):
                reject_lost_ends([Unread(key.text, key, value)], is_open=True)
                if meant and key.text.lower() in SIDES:  # as in left: {0A: 1}
                    raise unreadable_ends(key)
                raise key.error(
                    f"{key.text} is not read, so default: would fill "
                    f"{self.alphabet.spell(', '.join(dict.fromkeys(meant or missing)))}; spell a "
                    "rate as in g_A0, and rename or move any other key, or give all six rates"
                )
        return dict.fromkeys(missing, self.known["default"].value)

    def _missing_error(self, missing: list[str]) -> InputError:
        """Return the error for rates that are missing where there is no `default`."""
        for key, _ in self.beside + self.under_rates:
            if is_one_slip_from(key.text, "default"):
                return key.error(f"unknown key {key.text}; did you mean default?")
        others = [key.text[:60] for key, _ in self.under_rates or self.beside][:MOST_NAMED]
        return (self.known["rates"].key if "rates" in self.known else self.node).error(
            f"missing {self.alphabet.spell(', '.join(missing))}"
            + (f" (not understood: {', '.join(others)})" if others else "")
            + "; give all six rates, or default: 0 to fill the rest"
        )

    def unread(self, scope: Scope, ignored: Sequence[str]) -> list[Unread]:
        """Return the keys that the evaluated rates did not use. Refuse any that holds an end."""
        count = sum(len(mapping.entries) for mapping in self.mappings)
        has_deeper_keys = "parameters" in self.known or "assume" in self.known
        if count == len(self.known) and not has_deeper_keys and not self.place.steps:
            return []  # every key has a role
        unread = unread_keys(self.place, self.read_at_ends.union(*self._read_fields(scope)))
        # A stored report quotes moves at the ends again, for example with the flux of each.
        if unread and not any(map(_is_report, self.mappings)):
            others = [entry for entry in unread if entry.key not in self.outer_ends]
            reject_lost_ends(others, is_open=bool(self.end_moves))
        return [x for x in unread if not is_ignored(x.path, x.value, ignored)]

    def _read_fields(self, scope: Scope) -> Iterator[Field]:
        """Yield every field that was used, including the parameters that some rate needs."""
        yield from self.end_moves.values()
        for role, known in self.known.items():
            yield known
            for name in fields_of(known.value) if role in ("parameters", "assume") else ():
                if normalize("NFKC", name.key.text) in scope.values:
                    yield name

    def warnings_about(self, unread: Sequence[Unread]) -> Iterator[InputWarning]:
        """Yield a warning for each unread key that may be meant as a part of the model."""
        under_rates = {key for key, _ in self.under_rates}
        for _, key, value in unread:
            if key in under_rates:
                holder = self.known["rates"].key.text
                yield key.warning(
                    f"{key.text[:60]} is under {holder}:, but is not one of the six; left out"
                )
            elif key.text.lower() == "bulk" and exchanges_in(value):
                yield key.warning(f"{key.text} is left out, because the rates are given elsewhere")
        if not any(map(_is_report, self.mappings)):
            yield from geometry_warnings(unread, is_open=bool(self.end_moves))


def _is_report(mapping: Mapping) -> bool:
    """Return whether this is the JSON that a command of `tsp` has written."""
    return _REPORT_KEYS.issubset(key.text for key, _, _ in mapping.entries)


def _inherited_role(key: str) -> str | None:
    """Return the key's role if a rate set takes it from the mappings around it, as `name`."""
    return role if (role := role_of(key)) in _INHERITED else None


def _holds_rate(node: Node, name: str) -> bool:
    """Return whether this rate has slipped under another key, as wrong indentation makes it do."""
    return any(role_of(key.text) == name for key, _ in fields_of(node))


def _no_rates_at(place: Place) -> InputError:
    """Return the error for a place without rates."""
    problem = no_rates(place.node)
    # A file with rates somewhere else than --key says must not be skipped as unrelated.
    if isinstance(problem, NoRatesError) and place.steps and find_rates(place.steps[-1].mapping):
        return place.node.error(problem.message)
    return problem


def _rates_mapping(holder: Field) -> Mapping:
    """Return the value of `rates:`, or raise an error that says why it is no mapping."""
    key, value = holder
    if isinstance(value, Mapping):
        return value
    if isinstance(value, Text) and value.is_empty:
        raise key.error("rates: is empty; indent the six rates under it")
    if hint := hint_for(value.short_tag, "tag"):
        raise value.error(hint.message)
    problem = no_rates(value)
    if isinstance(problem, NoRatesError):
        raise value.error("rates: must be a mapping with one key a rate, such as g_A0: 1")
    raise problem
