"""The names that one rate set's expressions can use: parameters, other rates, free symbols."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from fractions import Fraction
from unicodedata import normalize

from .. import limits
from ..budget import cpu_budget
from ..errors import InputError, InputWarning, LimitError, TspError
from ..exact.kinds import Value
from ..exact.values import exact_text
from ..theory.rates import NAMES, RateTuple
from .expressions import evaluate
from .fields import Field, read_fields, reject_comments, reject_split_values
from .hints import hint_for, hints_for
from .keys import looks_like_rate, mistyped_rate, rate_named, role_of
from .numerals import read_numeral
from .overrides import Overrides
from .tree import Items, Mapping, Node, Text, outline

_PLAIN_NUMERAL = r"[0-9]{1,20}(?:\.[0-9]{0,20})?"  # it needs no parser, and cannot be wrong
_SIX_PLAIN_NUMERALS = re.compile(";".join([_PLAIN_NUMERAL] * len(NAMES)))
_HARMLESS_TAGS = ("", "!", "!!int", "!!float", "!!str")


def constant(text: str) -> Value:
    """The value of an expression without names."""

    def refuse(name: str, _: int) -> Value:
        raise TspError(f"{name} is not a number")

    with cpu_budget(limits.READING_SECONDS, "reading this value"):
        return evaluate(Text(text, 1, 1), refuse)


class Scope:
    """Evaluates each name once, and only if a rate needs it."""

    def __init__(
        self,
        rates: dict[str, Node],
        parameters: Node | None,
        surroundings: Sequence[Mapping],
        overrides: Overrides,
    ) -> None:
        self.nodes = rates | _parameters(parameters) if parameters else rates
        self.surroundings = surroundings
        self.overrides = overrides
        self.values: dict[str, Value] = {}
        self.open: list[str] = []
        self.symbols: list[str] = []
        self.characters = 0
        if overrides.values:
            overrides.used.update(self.nodes.keys() & overrides.values.keys())

    def rates(self) -> RateTuple[Value]:
        """The six values: exact, and not negative."""
        if not self.overrides.values:
            nodes = [self.nodes[name] for name in NAMES]
            texts = [node.text for node in nodes if isinstance(node, Text) and not node.tag]
            if _SIX_PLAIN_NUMERALS.fullmatch(";".join(texts)) and len(texts) == len(NAMES):
                return RateTuple(*map(read_numeral, texts))
        place = next(iter(self.nodes.values()), Text("", 1, 1))
        try:
            with cpu_budget(limits.READING_SECONDS, "reading these rates"):
                values = []
                for name in NAMES:
                    place = self.nodes.get(name, place)
                    values.append(self._rate(name))
        except InputError:
            raise
        except TspError as problem:
            raise place.error(str(problem)) from None
        return RateTuple._make(values)

    def doubts(self, place: Node, has_filled_rates: bool) -> Iterator[InputWarning]:
        """Warnings about names that may not mean what the user thinks. Call it after `rates`."""
        if not self.symbols and len(self.nodes) <= len(NAMES):
            return
        undeclared = [name for name in self.symbols if name not in self.nodes]
        for name in self.values if undeclared else ():
            node = self.nodes.get(name, place)
            text = self.overrides.values.get(name) or (node.text if isinstance(node, Text) else "")
            for hint in hints_for(text, "doubt"):
                if hint.name in undeclared:
                    undeclared.remove(hint.name)
                    yield node.warning(f"{hint.message}; {_keep_free(hint.name)}")
        for name, node in self.nodes.items():
            is_used = name in self.values
            if name in NAMES or (is_used and len(name) == 1):  # t and T are both common
                continue
            if twin := next((s for s in undeclared if s.lower() == name.lower()), None):
                message = f"{twin} is a free symbol, and not the parameter {name}"
                yield node.warning(f"{message}; {_keep_free(twin)}")
            elif has_filled_rates and not is_used and looks_like_rate(name):
                yield node.warning(f"the parameter {name} looks like a rate, but no rate uses it")

    def _rate(self, name: str) -> Value:
        value = self._value(name, 0)
        if isinstance(value, Fraction):
            negative = value < 0
        else:
            from .sympy_arithmetic import finished_rate

            value, sign = finished_rate(value)
            negative = sign == -1
        if negative:
            raise TspError(f"{name} is negative ({exact_text(value)[:60]}); a rate cannot be")
        return value

    def _lookup(self, name: str, depth: int) -> Value:
        return self._value(name if name in self.nodes else rate_named(name) or name, depth)

    def _value(self, name: str, depth: int) -> Value:
        if name not in self.values:
            if name in self.open:
                cycle = " -> ".join([*self.open[self.open.index(name) :], name])
                raise TspError(f"these definitions form a cycle: {cycle}")
            self.open.append(name)
            self.values[name] = self._define(name, depth)
            self.open.pop()
        return self.values[name]

    def _define(self, name: str, depth: int) -> Value:
        if (text := self.overrides.values.get(name)) is not None:
            self.overrides.used.add(name)
            try:
                return evaluate(Text(text, 0, 0), self._lookup, depth, self._defined())
            except InputError as problem:
                if problem.line:
                    raise
                raise TspError(f"--set {name}={text[:60]}: {problem.message}") from None
        node = self.nodes.get(name)
        if node is None or (name not in NAMES and isinstance(node, Text) and node.is_empty):
            return self._free_symbol(name, declared=node is not None)
        if node.short_tag not in _HARMLESS_TAGS and (hint := hint_for(node.short_tag, "tag")):
            raise node.error(hint.message)
        if not isinstance(node, Text):
            kind = "a list" if isinstance(node, Items) else "a mapping"
            hint = hint_for(outline(node), "notation")
            message = f"{name} must be one number or expression, not {kind}"
            raise node.error(hint.message if hint else message)
        if node.is_empty:
            raise node.error(f"{name} is empty; write 0 for a move that does not happen")
        self.characters += min(len(node.text), limits.EXPRESSION_CHARACTERS)
        if self.characters > limits.SET_CHARACTERS:
            raise LimitError(
                f"together the expressions are past the limit of {limits.SET_CHARACTERS} characters"
            )
        return evaluate(node, self._lookup, depth, self._defined())

    def _defined(self) -> Container[str]:
        return {*self.nodes, *self.overrides.values} if self.overrides.values else self.nodes

    def _free_symbol(self, name: str, declared: bool) -> Value:
        if not declared:
            if name[0] == "g" and (meant := mistyped_rate(name)):
                raise TspError(f"{name} is not a rate; did you mean {meant[0]}?")
            if key := self._stray_value(name):
                raise TspError(
                    f"{name} has a value on line {key.line}, but only parameters: and --set give "
                    f"names a value; move it there, or list {name} there empty to keep it free"
                )
        self.symbols.append(name)
        if len(self.symbols) > limits.FREE_SYMBOLS:
            raise LimitError(f"there are more free symbols than the limit of {limits.FREE_SYMBOLS}")
        from .sympy_arithmetic import symbol

        return symbol(name)

    def _stray_value(self, name: str) -> Text | None:
        """A key of this name near the rates, which the user may take to define it."""
        for outer in self.surroundings:
            inner = [value for _, value, _ in outer.entries if isinstance(value, Mapping)]
            for mapping in (outer, *inner):
                for key, value, _ in mapping.entries:
                    if key.text == name and isinstance(value, Text) and not role_of(name):
                        return key
        return None


def _keep_free(name: str) -> str:
    return f"if that is meant, list {name} under parameters: without a value"


def _parameters(node: Node) -> dict[str, Node]:
    if isinstance(node, Text) and node.is_empty:
        return {}
    if not isinstance(node, Mapping):
        raise node.error("parameters must be a mapping, such as {p: 1, q: 1/3}")
    reject_comments(node)
    reject_split_values(node)
    fields: dict[str, Field] = read_fields(node, lambda key: normalize("NFKC", key))[0]
    for name, (key, _) in fields.items():
        if name[:1] in "gG" and (rate := rate_named(name)):
            raise key.error(f"{name} names the rate {rate}, so it cannot be a parameter too")
    return {name: value for name, (_, value) in fields.items()}
