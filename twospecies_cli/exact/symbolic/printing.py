"""Writing sympy expressions in the syntax of a rate file, so that they can be read back."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count
from typing import TypeGuard

import sympy as sp
from sympy import Expr
from sympy.printing.str import StrPrinter

from ..rational import rational_text


class PlainPrinter(StrPrinter):
    """A printer for that syntax. `E` is an ordinary name there, so Euler's number is exp(1)."""

    def _print_Exp1(self, _: Expr) -> str:
        return "exp(1)"

    def _print_Integer(self, number: Expr) -> str:
        return rational_text(int(number))

    def _print_Rational(self, number: Expr) -> str:
        return f"{rational_text(int(number.p))}/{rational_text(int(number.q))}"

    def _print_Abs(self, expr: Expr) -> str:
        return f"{type(expr).__name__.lower()}({', '.join(map(self._print, expr.args))})"

    _print_Min = _print_Max = _print_Abs


def is_writable(expr: object) -> TypeGuard[Expr]:
    """Return whether a rate file can hold the expression. There, pi and I would be symbols."""
    return isinstance(expr, sp.Expr) and all(
        atom.is_Rational or atom is sp.E or (atom.is_Symbol and atom.name.isidentifier())
        for atom in expr.atoms()
    )


def with_distinct_names(values: Sequence[object]) -> list[object]:
    """Return the values with each Dummy as a Symbol whose name no other symbol has."""
    symbols = {s for value in values if isinstance(value, sp.Expr) for s in value.free_symbols}
    dummies = sorted((s for s in symbols if s.is_Dummy), key=lambda s: int(s.dummy_index))
    taken = {s.name for s in symbols if not s.is_Dummy}
    renamed = {}
    for dummy in dummies:
        names = (f"_{dummy.name}" + (f"_{n}" if n > 1 else "") for n in count(1))
        name = next(name for name in names if name not in taken)
        taken.add(name)
        renamed[dummy] = sp.Symbol(name)
    return [value.xreplace(renamed) if isinstance(value, sp.Expr) else value for value in values]


def plain(expr: Expr) -> str:
    """Return the expression as a rate file would have it."""
    return str(PlainPrinter().doprint(expr))


def brief(expr: Expr) -> str:
    """Return the start of the expression, for a message."""
    text = plain(expr)
    return text if len(text) <= 120 else f"{text[:117]}..."
