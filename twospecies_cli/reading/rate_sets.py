"""One mapping read as a rate set."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from ..errors import InputError, InputWarning, TspError
from ..exact.kinds import Value
from ..theory.ends import Ends
from ..theory.expectations import EXPECTATIONS
from ..theory.model import Model
from ..theory.rates import NAMES, RateTuple
from .alphabets import alphabet_of
from .doubts import doubts
from .ends import end_nodes, find_ends
from .fields import Field, read_fields, reject_comments, reject_split_values, reject_typos
from .hints import hint_for
from .keys import did_you_mean, is_one_slip_from, looks_like_rate, mentions_rate, role_of
from .locating import NoRatesError, find_rates, no_rates
from .moves import ALPHABETS, OURS, Alphabet, parse_move
from .overrides import Overrides
from .scope import Scope
from .tree import Items, Mapping, Node, Text, given_twice
from .unread import (
    geometry_warnings,
    left_out,
    names_a_geometry,
    reject_other_moves,
    without_idle_moves,
)

_INHERITED = ("name", "parameters", "expect", "assume")
_RATE_NAMES = frozenset(NAMES)
_MOST_NAMED = 8  # keys in one message


@dataclass(frozen=True, slots=True)
class RateSet:
    """Six rates and where they stand."""

    rates: RateTuple[Value]
    source: str
    line: int
    name: str | None = None
    expect: tuple[str, ...] = ()
    """The verdicts and families under `expect:`; empty if there is none."""
    warnings: tuple[InputWarning, ...] = field(default=(), compare=False)
    position: int = field(default=1, compare=False)
    """Which of the entries of its file this is, from 1."""
    letters: dict[str, str] | None = field(default=None, compare=False)
    """For another alphabet than 0, A and B, the state that each foreign letter is taken for."""
    parameters: dict[str, Value] | None = field(default=None, compare=False, repr=False)
    """The value of each parameter that a rate uses."""
    ends: Ends[Value] | None = None
    """None on a ring."""
    unread: tuple[str, ...] = field(default=(), compare=False)
    """The keys that played no part, as dotted paths in the order of the file."""

    @property
    def model(self) -> Model[Value]:
        """The rates and the ends together."""
        return Model(self.rates, self.ends)


class Origin(NamedTuple):
    """Where a rate set comes from."""

    source: str
    position: int
    is_utf8: bool


def expectation(word: str) -> str:
    """The verdict or family id that the word names."""
    if (name := word.strip().lower()) in EXPECTATIONS:
        return name
    if comment := hint_for(word, "comment"):
        raise TspError(comment.message)
    hint = (
        did_you_mean(name.strip("()"), EXPECTATIONS) or f"; choose from {', '.join(EXPECTATIONS)}"
    )
    raise TspError(f"unknown expectation {word[:60]!r}{hint}")


def name_of(node: Node) -> str | None:
    """The name of a rate set, even of one that cannot be read."""
    for key, value, _ in node.entries if isinstance(node, Mapping) else ():
        if role_of(key.text) == "name":
            return _text(value)
    return None


def _text(node: Node) -> str | None:
    return node.text.strip() if isinstance(node, Text) and not node.is_empty else None


def read_rate_set(
    node: Node, outer: Sequence[Mapping], origin: Origin, overrides: Overrides
) -> RateSet:
    """The rate set at this node. `outer` are the mappings that `--key` led through."""
    if not isinstance(node, Mapping):
        raise _none_at(node, outer)
    roles = {role_of(key.text) for key, _, _ in node.entries}
    alphabet = OURS if roles == _RATE_NAMES else alphabet_of(node)
    if alphabet != OURS:
        roles = {role_of(key.text, alphabet) for key, _, _ in node.entries}
        overrides = overrides.in_alphabet(alphabet)
    can_be_filled = "default" in roles and bool(overrides.values)
    if "rates" not in roles and _RATE_NAMES.isdisjoint(roles) and not can_be_filled:
        raise _none_at(node, outer)
    known, others = _own_fields(node, alphabet)
    mappings = [node]
    under_rates: list[Field] = []
    if "rates" in known:
        inner = _rates_mapping(known)
        inner_known, under_rates = _own_fields(inner, alphabet)
        for role, (key, _) in known.items():
            if role in inner_known:
                raise given_twice(role, *sorted((key, inner_known[role].key), key=_line))
            if role in _RATE_NAMES:
                raise key.error(
                    f"{key.text} stands beside rates:, not under it; indent it or rename it"
                )
        known |= inner_known
        mappings.insert(0, inner)
    ends: dict[str, Field] = {}
    if others or under_rates or outer:
        around = [Field(key, value) for mapping in outer for key, value, _ in mapping.entries]
        ends, holders = find_ends(others + under_rates)
        ends = ends or find_ends(around)[0]
        others, under_rates = (
            [x for x in some if x not in holders] for some in (others, under_rates)
        )
    if others or under_rates:
        reject_other_moves(others, under_rates, alphabet)
        reject_typos(others + under_rates, known)
    for mapping in outer:
        reject_comments(mapping)
        known = read_fields(mapping, _inherited_role)[0] | known
    nodes = {name: known[name].value for name in NAMES if name in known}
    filled: dict[str, Node] = {}
    if len(nodes) < len(NAMES):
        filled = _filled_rates(known, others, under_rates, node, overrides, alphabet)
    parameters = known["parameters"].value if "parameters" in known else None
    assume = known["assume"].value if "assume" in known else None
    at_ends = end_nodes(ends, alphabet) if ends else {}
    scope = Scope(
        nodes | filled | at_ends, parameters, [*mappings, *outer], overrides, assume, alphabet
    )
    rates = scope.rates()
    end_rates = scope.ends() if ends else None
    name = known["name"].value if "name" in known else None
    warnings = list(doubts(scope, node, has_filled_rates=bool(filled)))
    if others or under_rates or outer:
        warnings += left_out(others, under_rates, list(nodes.values()), is_open=bool(ends))
        warnings += () if ends else geometry_warnings(outer)
    if not origin.is_utf8:
        warnings += _garbled([name, *scope.nodes.values()])
    return RateSet(
        rates,
        origin.source,
        node.line,
        _text(name) if name else None,
        _expectations(known["expect"]) if "expect" in known else (),
        tuple([warning._replace(source=origin.source) for warning in warnings]),
        origin.position,
        None if alphabet == OURS else alphabet.renaming,
        scope.parameters() if scope.values else None,
        end_rates,
    )


def _none_at(node: Node, outer: Sequence[Mapping]) -> InputError:
    """A file with rates somewhere else than `--key` says must not be skipped as unrelated."""
    problem = no_rates(node)
    if isinstance(problem, NoRatesError) and outer and find_rates(outer[-1]):
        return node.error(problem.message)
    return problem


def _garbled(nodes: Sequence[Node | None]) -> list[InputWarning]:
    for node in nodes:
        if isinstance(node, Text) and not node.text.isascii():
            message = f"the file is not UTF-8, so this was read as Windows-1252: {node.text[:60]}"
            return [node.warning(f"{message}; save the file as UTF-8")]
    return []


def _line(key: Text) -> int:
    return key.line


def _inherited_role(key: str) -> str | None:
    return role if (role := role_of(key)) in _INHERITED else None


def _own_fields(mapping: Mapping, alphabet: Alphabet) -> tuple[dict[str, Field], list[Field]]:
    role = role_of if alphabet == OURS else partial(role_of, alphabet=alphabet)
    known, others = read_fields(mapping, role)
    if "g_B0" in known and alphabet != OURS and names_a_geometry(known["g_B0"]):
        others.append(known.pop("g_B0"))  # BC: periodic
    if others or mapping.flow:
        reject_comments(mapping)
    if others:
        reject_split_values(mapping)
        others = without_idle_moves(others)
    return known, others


def _rates_mapping(known: dict[str, Field]) -> Mapping:
    key, value = known["rates"]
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


def _filled_rates(
    known: dict[str, Field],
    beside: list[Field],
    under_rates: list[Field],
    place: Node,
    overrides: Overrides,
    alphabet: Alphabet,
) -> dict[str, Node]:
    """The rates that `default` fills, unless one of the unread keys may be meant as one of them."""
    overrides.used.update(_RATE_NAMES & overrides.values.keys())
    missing = [name for name in NAMES if name not in known and name not in overrides.values]
    if not missing:
        return {}
    if "default" not in known:
        for key, _ in beside + under_rates:
            if is_one_slip_from(key.text, "default"):
                raise key.error(f"unknown key {key.text}; did you mean default?")
        unread = [key.text[:60] for key, _ in under_rates or beside][:_MOST_NAMED]
        raise (known["rates"].key if "rates" in known else place).error(
            f"missing {alphabet.spell(', '.join(missing))}"
            + (f" (not understood: {', '.join(unread)})" if unread else "")
            + "; give all six rates, or default: 0 to fill the rest"
        )
    for index, (key, value) in enumerate(under_rates + beside):
        meant = [name for name in missing if mentions_rate(key.text, name) or _holds(value, name)]
        if (move := parse_move(key.text)) and not names_a_geometry(Field(key, value)):
            meant += [name for name in missing if name in map(move.rate_in, ALPHABETS)]
        if meant or index < len(under_rates) or looks_like_rate(key.text):
            raise key.error(
                f"{key.text} is not read, so default: would fill "
                f"{alphabet.spell(', '.join(dict.fromkeys(meant or missing)))}; "
                "spell a rate as in g_A0, and rename or move any other key, or give all six rates"
            )
    return dict.fromkeys(missing, known["default"].value)


def _holds(node: Node, name: str) -> bool:
    """Whether a rate has slipped under another key, as wrong indentation makes it do."""
    return isinstance(node, Mapping) and any(role_of(k.text) == name for k, _, _ in node.entries)


def _expectations(expect: Field) -> tuple[str, ...]:
    words = expect.value.items if isinstance(expect.value, Items) else [expect.value]
    found = []
    for word in words or [expect.value]:
        if not isinstance(word, Text) or word.is_empty:
            raise word.error("expect needs a verdict, a family, a list of these, or any")
        try:
            found.append(expectation(word.text))
        except TspError as problem:
            raise word.error(str(problem)) from None
    return tuple(found)
