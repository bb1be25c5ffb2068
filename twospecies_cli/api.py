"""The Python interface. `twospecies_cli.__all__` names what is public."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import TYPE_CHECKING, TypeAlias

from .errors import InputError
from .exact.values import exact_text
from .reading.overrides import Overrides
from .reading.rate_sets import RateSet
from .reading.scope import Scope
from .reading.sources import Reader, Unreadable
from .reading.tree import Node, Text
from .theory import classification
from .theory.rates import NAMES, RateTuple
from .theory.results import Classification

if TYPE_CHECKING:
    from sympy import Expr

    from .exact.kinds import Value

Number: TypeAlias = "int | Fraction | Decimal | str | Expr"


class Rates(RateTuple["Value"]):
    """Six exact rates; g_XY is the rate of XY → YX.

    Each is an int, a Fraction, a Decimal, text as in a rate file, or a sympy expression that such
    text could give. A float is refused, because 0.1 + 0.2 is not 0.3 in floats and the verdict
    hangs on such equalities.

    >>> Rates("0.1", 0, 0, "1/5", "g_A0 + g_0B", 0).g_AB
    Fraction(3, 10)
    """

    __slots__ = ()

    def __new__(
        cls, g_A0: Number, g_0A: Number, g_B0: Number, g_0B: Number, g_AB: Number, g_BA: Number
    ) -> Rates:
        values: Sequence[object] = (g_A0, g_0A, g_B0, g_0B, g_AB, g_BA)
        if any(map(_is_sympy, values)):
            from .exact.symbolic.printing import with_distinct_names

            values = with_distinct_names(values)
        given = zip(NAMES, values, strict=True)
        nodes: dict[str, Node] = {name: Text(_as_text(name, v), 1, 1) for name, v in given}
        return cls._make(Scope(nodes, None, (), Overrides()).rates())

    def _replace(self, **changes: Number) -> Rates:
        return Rates(**self._asdict() | changes)

    __replace__ = _replace


def _is_sympy(value: object) -> bool:
    return type(value).__module__.startswith("sympy.")


def _as_text(name: str, value: object) -> str:
    if isinstance(value, str | Decimal):
        return str(value)
    if isinstance(value, Rational) and not isinstance(value, bool):
        return exact_text(Fraction(int(value.numerator), int(value.denominator)))
    if _is_sympy(value):
        from .exact.symbolic.printing import is_writable

        if is_writable(value):
            return exact_text(value)
    raise TypeError(
        f"{name} must be exact: an int, a Fraction, or text such as '0.1'; got {value!r}"
    )


def classify(rates: RateTuple[Value]) -> Classification:
    """Run the criterion on `Rates`, or on the `rates` of a loaded rate set.

    Raises a TspError if the answer cannot be decided exactly or is past a limit.

    >>> result = classify(Rates(3, 1, 3, 1, 3, 1))
    >>> result.verdict, result.case, result.ybe, result.families
    ('integrable', 'I', 'holds', ('a',))
    """
    return classification.classify(rates if isinstance(rates, Rates) else Rates(*rates))


def load(
    path: str | os.PathLike[str],
    *,
    key: str | None = None,
    parameters: dict[str, Number] | None = None,
    include: Sequence[str] = (),
) -> list[RateSet]:
    """The rate sets in a file or directory. Raises InputError at the first fault.

    `key`, `parameters` and `include` are `--key`, `--set` and `--include`.
    """
    reader = Reader(key, include=[include] if isinstance(include, str) else include)
    for name, value in (parameters or {}).items():
        reader.overrides.add(f"{name}={_as_text(name, value)}")
    found = []
    for item in reader.read([os.fspath(path)]):
        if isinstance(item, Unreadable):
            raise item.error
        found.append(replace(item, rates=Rates._make(item.rates)))
    if unused := [name for name in reader.overrides.values if name not in reader.overrides.used]:
        raise InputError(f"no rate set uses {', '.join(unused)}", source=os.fspath(path))
    return found
