"""Sets of values of the free symbols, and the smooth parts that a model's range is cut into."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...exact.symbolic.forms import symbols_in
from ...exact.symbolic.inequalities import radicands
from ...exact.symbolic.signs import known_sign
from ...exact.symbolic.zeros import is_zero


class Branch(NamedTuple):
    """A set of admissible values: some symbols in terms of the rest, which range freely."""

    rates: tuple[Expr, ...]
    implied: tuple[Expr, ...] = ()
    """Like the rates, these must not be negative, and that goes without saying."""
    equations: tuple[Expr, ...] = ()
    """Still to be solved; each is to equal zero."""
    solved: tuple[tuple[Expr, Expr], ...] = ()
    """Symbols and their values."""
    positive: tuple[Expr, ...] = ()
    non_negative: tuple[Expr, ...] = ()

    @property
    def bounds(self) -> list[Expr]:
        """Everything that must not be negative."""
        return list(dict.fromkeys((*self.rates, *self.implied, *self.non_negative)))

    def requiring(self, *equations: Expr) -> Branch:
        """The part of the branch where these expressions vanish too."""
        return self._replace(equations=(*equations, *self.equations))

    def where_positive(self, *exprs: Expr) -> Branch:
        """The part where these are above zero."""
        return self._replace(positive=(*self.positive, *exprs))

    def where_non_negative(self, *exprs: Expr) -> Branch:
        """The part where these are not below zero."""
        return self._replace(non_negative=(*self.non_negative, *exprs))

    def mapped(self, change: Callable[[Expr], Expr]) -> Branch:
        """The branch with every expression changed in this way."""
        return Branch(
            tuple(map(change, self.rates)),
            tuple(map(change, self.implied)),
            tuple(map(change, self.equations)),
            tuple((symbol, change(value)) for symbol, value in self.solved),
            tuple(map(change, self.positive)),
            tuple(map(change, self.non_negative)),
        )

    def substituted(self, old: Expr, new: Expr) -> Branch | None:
        """The branch with `old` replaced throughout; None if that leaves the real numbers."""
        # Unlike xreplace, subs also finds exp(2*x) when it is given exp(x), but it is slow.
        result = self.mapped(
            lambda x: x.xreplace({old: new}) if old.is_Symbol else x.subs(old, new)
        )
        exprs = (*result.bounds, *result.equations, *result.positive)
        return result if all(map(is_defined, exprs)) else None


def is_defined(expr: Expr) -> bool:
    """False if the expression plainly divides by zero or is not real."""
    if expr.is_Atom:
        return expr not in (sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I)
    if isinstance(expr, sp.CRootOf):
        return True
    if not all(map(is_defined, expr.args)):
        return False
    if isinstance(expr, sp.log):
        return known_sign(expr.args[0]) not in (0, -1)
    if expr.is_Pow and expr.exp.is_negative and is_zero(expr.base):
        return False
    return not (expr.is_Pow and not expr.exp.is_Integer and known_sign(expr.base) == -1)


def smooth_parts(rates: Sequence[Expr]) -> list[Branch]:
    """The range of the symbols, cut so that no part has abs, min or max, or a zero base of q^n."""
    may_be_zero = [s for s in symbols_in(*rates) if s.is_nonnegative and not s.is_positive]
    return list(_cut(Branch(tuple(rates), (*may_be_zero, *radicands(*rates)))))


def _cut(branch: Branch) -> Iterator[Branch]:
    everything = sp.Tuple(*branch.bounds, *branch.equations, *branch.positive)
    kinks = everything.atoms(sp.Abs, sp.Min, sp.Max)
    powers = {
        power
        for power in everything.atoms(sp.Pow)
        if power.exp.free_symbols and power.base.is_Symbol and not power.base.is_positive
    }
    if kinks:
        innermost = min(kinks, key=lambda kink: (sp.count_ops(kink), sp.default_sort_key(kink)))
        parts = _sides_of(branch, innermost)
    elif powers:
        parts = _zero_or_positive(branch, min((power.base for power in powers), key=str))
    else:
        yield branch
        return
    for part in parts:
        if part is not None:
            yield from _cut(part)


def _sides_of(branch: Branch, kink: Expr) -> list[Branch | None]:
    """The part where the first argument of min or max wins, and the rest. |u| is max(u, -u)."""
    first, *others = kink.args
    if isinstance(kink, sp.Abs):
        second, lead = -first, first
    else:
        second = others[0] if len(others) == 1 else kink.func(*others, evaluate=False)
        lead = first - second if isinstance(kink, sp.Max) else second - first
    return [
        branch.where_non_negative(lead).mapped(lambda x: x.xreplace({kink: first})),
        branch.where_positive(-lead).mapped(lambda x: x.xreplace({kink: second})),
    ]


def _zero_or_positive(branch: Branch, base: Expr) -> list[Branch | None]:
    """Under a symbolic exponent a symbol is positive, or it is zero and the exponent positive."""
    twin = sp.Symbol(base.name, positive=True)
    all_powers = sp.Tuple(*branch.bounds).atoms(sp.Pow)
    powers = [power for power in all_powers if power.base == base and power.exp.free_symbols]
    exponents = sorted((power.exp for power in powers), key=sp.default_sort_key)
    vanished = branch.mapped(lambda x: x.xreplace(dict.fromkeys(powers, sp.S.Zero)))
    at_zero = vanished.where_positive(*exponents)._replace(solved=(*branch.solved, (base, base)))
    return [branch.substituted(base, twin), at_zero.substituted(base, sp.S.Zero)]
