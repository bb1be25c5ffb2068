"""The Python interface. `twospecies_cli.__all__` names what is public."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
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
from .theory.rates import NAMES, Assumption, RateTuple, WrittenRates, assumptions_of
from .theory.results import Classification

if TYPE_CHECKING:
    from sympy import Expr

    from .exact.kinds import Value

Number: TypeAlias = "int | Fraction | Decimal | str | Expr"


class Rates(WrittenRates):
    """Six exact rates; g_XY is the rate of XY → YX.

    Each is an int, a Fraction, a Decimal, text as in a rate file, or a sympy expression that such
    text could give. A float is refused, because 0.1 + 0.2 is not 0.3 in floats and the verdict
    hangs on such equalities. Free symbols are positive, unless `assume` gives them another range.

    >>> Rates("0.1", 0, 0, "1/5", "g_A0 + g_0B", 0).g_AB
    Fraction(3, 10)
    """

    def __new__(
        cls,
        g_A0: Number,
        g_0A: Number,
        g_B0: Number,
        g_0B: Number,
        g_AB: Number,
        g_BA: Number,
        *,
        assume: Mapping[str, Assumption] | None = None,
    ) -> Rates:
        values: Sequence[object] = (g_A0, g_0A, g_B0, g_0B, g_AB, g_BA)
        if any(map(_is_sympy, values)):
            from .exact.symbolic.printing import with_distinct_names

            values = with_distinct_names(values)
        given = zip(NAMES, values, strict=True)
        nodes: dict[str, Node] = {name: Text(_as_text(name, v), 1, 1) for name, v in given}
        overrides = _overrides(None, assume)
        rates = Scope(nodes, None, (), overrides).rates()
        if unused := overrides.unused():
            raise InputError(f"assume: no rate has a symbol named {', '.join(unused)}")
        return _as_rates(rates)

    def _replace(self, **changes: Number) -> Rates:
        """These rates with some changed. The symbols that stay keep their ranges."""
        values = (self.anywhere or self)._asdict() | changes
        changed = Rates(**values, assume=None)
        names = assumptions_of(changed.anywhere or changed)
        kept = {name: assumed for name, assumed in assumptions_of(self).items() if name in names}
        return Rates(**values, assume=kept) if kept else changed

    __replace__ = _replace

    def __reduce__(self) -> tuple[object, ...]:
        return Rates._make, (tuple(self),), self.__dict__


def _as_rates(read: RateTuple[Value]) -> Rates:
    rates = Rates._make(read)
    if isinstance(read, WrittenRates):
        rates.anywhere = read.anywhere
    return rates


def _overrides(
    parameters: Mapping[str, Number] | None, assume: Mapping[str, Assumption] | None
) -> Overrides:
    overrides = Overrides()
    for name, value in (parameters or {}).items():
        overrides.add(f"{name}={_as_text(name, value)}")
    for name, assumption in (assume or {}).items():
        overrides.assume(f"{name}={assumption}")
    return overrides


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


def checked_rates(rates: RateTuple[Value]) -> Rates:
    """Any six numbers as Rates."""
    return rates if isinstance(rates, Rates) else Rates(*rates)


def classify(rates: RateTuple[Value]) -> Classification:
    """Run the criterion on `Rates`, or on the `rates` of a loaded rate set.

    Raises a TspError if the answer cannot be decided exactly or is past a limit.

    >>> result = classify(Rates(3, 1, 3, 1, 3, 1))
    >>> result.verdict, result.case, result.ybe, result.families
    ('integrable', 'I', 'holds', ('a',))
    """
    return classification.classify(checked_rates(rates))


def load(
    path: str | os.PathLike[str],
    *,
    key: str | None = None,
    parameters: dict[str, Number] | None = None,
    assume: Mapping[str, Assumption] | None = None,
    include: Sequence[str] = (),
) -> list[RateSet]:
    """The rate sets in a file or directory. Raises InputError at the first fault.

    The keywords are `--key`, `--set`, `--assume` and `--include`.
    """
    globs = [include] if isinstance(include, str) else include
    reader = Reader([key] if key else [], _overrides(parameters, assume), globs)
    found = []
    for item in reader.read([os.fspath(path)]):
        if isinstance(item, Unreadable):
            raise item.error
        found.append(replace(item, rates=_as_rates(item.rates)))
    if unused := reader.overrides.unused():
        raise InputError(f"no rate set uses {', '.join(unused)}", source=os.fspath(path))
    return found
