"""Sets of values of the free symbols, called branches, and cutting a range into smooth ones.

A branch gives some symbols in terms of the others, and those others range over all values that
keep the rates non-negative and meet a few inequalities. With the rates 1, q, 1, p, 1, q - p, for
example, "p = q - 1 where q > 1" is a branch. A branch may also carry equations that have yet to be
solved; solving.py turns it into branches that have none.

abs, min and max are called kinks here. An expression with a kink can be zero on one side of it and
not on the other, so "for general values" has no meaning until the range is cut at every kink.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from operator import methodcaller
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...exact.kinds import Value
from ...exact.symbolic.forms import plain_value, symbols_in, sympy_value
from ...exact.symbolic.inequalities import radicands
from ...exact.symbolic.signs import is_never_negative, known_sign
from ...exact.symbolic.zeros import is_zero
from ..model import Model
from ..rates import Restrictions

_KINKS = (sp.Abs, sp.Min, sp.Max)


class Branch(NamedTuple):
    """A set of admissible values of the symbols, and the model on it."""

    model: Model[Expr]
    """The rates, with the values of the solved symbols put in."""
    implied: tuple[Expr, ...] = ()
    """Like the rates, these are never negative at admissible values, so reports leave them out."""
    equations: tuple[Expr, ...] = ()
    """These must equal zero, and have yet to be solved."""
    solved: tuple[tuple[Expr, Expr], ...] = ()
    """Each symbol that has been solved for, with its value."""
    positive: tuple[Expr, ...] = ()
    """These are above zero on the branch."""
    non_negative: tuple[Expr, ...] = ()
    """These are not below zero on the branch."""
    nonzero: tuple[Expr, ...] = ()
    """The rates as typed divide by these, so they are never zero at admissible values."""
    preferred: tuple[Expr, ...] = ()
    """Symbols to solve for first, where there is a choice."""

    @property
    def rates(self) -> tuple[Expr, ...]:
        """The rates of the bulk and then those of any ends, in one row."""
        return self.model.rates

    @property
    def bounds(self) -> list[Expr]:
        """All the expressions that must not be negative."""
        return list(dict.fromkeys((*self.rates, *self.implied, *self.non_negative)))

    @property
    def expressions(self) -> tuple[Expr, ...]:
        """All the expressions that the branch puts any demand on."""
        return (*self.bounds, *self.equations, *self.positive, *self.nonzero)

    @property
    def plain_model(self) -> Model[Value]:
        """The model with Fractions where possible, restricted to the values on this branch."""
        return self.model.mapped(plain_value).restricted(
            Restrictions(
                non_negative=(*self.implied, *self.non_negative, *self.positive),
                nonzero=(*self.nonzero, *self.positive),
            )
        )

    def requiring(self, *equations: Expr) -> Branch:
        """Return the part of the branch where these expressions vanish too."""
        return self._replace(equations=(*equations, *self.equations))

    def where_positive(self, *exprs: Expr) -> Branch:
        """Return the part of the branch where these expressions are above zero."""
        return self._replace(positive=(*self.positive, *exprs))

    def where_non_negative(self, *exprs: Expr) -> Branch:
        """Return the part of the branch where these expressions are not below zero."""
        return self._replace(non_negative=(*self.non_negative, *exprs))

    def mapped(self, change: Callable[[Expr], Expr]) -> Branch:
        """Return the branch with `change` applied to every expression in it."""
        return Branch(
            self.model.mapped(change),
            tuple(map(change, self.implied)),
            tuple(map(change, self.equations)),
            tuple((symbol, change(value)) for symbol, value in self.solved),
            tuple(map(change, self.positive)),
            tuple(map(change, self.non_negative)),
            tuple(map(change, self.nonzero)),
            self.preferred,
        )

    def substituted(self, old: Expr, new: Expr) -> Branch | None:
        """Return the branch with `old` replaced by `new`, or None if that leaves it undefined."""
        # Unlike xreplace, subs also finds exp(2*x) when it is given exp(x), but it is slow.
        is_literal = old.is_Symbol or isinstance(old, _KINKS)
        result = self.mapped(lambda x: x.xreplace({old: new}) if is_literal else x.subs(old, new))
        return result if all(map(is_defined, result.expressions)) else None


@lru_cache(maxsize=4096)
def is_defined(expr: Expr) -> bool:
    """Return False if the form of the expression shows that it divides by zero or is not real."""
    if expr.is_Atom:
        return expr.is_Symbol or expr not in (sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I)
    if isinstance(expr, sp.CRootOf):
        return True
    if not all(map(is_defined, expr.args)):
        return False
    if isinstance(expr, sp.log):
        return known_sign(expr.args[0]) not in (0, -1)
    if expr.is_Pow and expr.exp.is_negative and is_zero(expr.base):
        return False
    return not (expr.is_Pow and not expr.exp.is_Integer and known_sign(expr.base) == -1)


def positive_twin(symbol: Expr) -> Expr:
    """Return the symbol of the same name that sympy knows to be positive."""
    return sp.Symbol(symbol.name, positive=True)


def whole_range(model: Model[Value]) -> Branch:
    """Return the branch of all values at which the rates as typed are real and non-negative."""
    exact, restrictions = model.mapped(sympy_value), model.restrictions
    may_be_zero = [s for s in symbols_in(*exact.rates) if s.is_nonnegative and not s.is_positive]
    return Branch(exact, (*may_be_zero, *restrictions.non_negative), nonzero=restrictions.nonzero)


def smooth_parts(branch: Branch) -> Iterator[Branch]:
    """Cut a branch into parts on each of which the rates are given by one smooth formula.

    Some of the parts may be empty; `solve` tells.
    """
    parts = _cut_at_split_root(branch) or _cut_at_kink(branch) or _cut_at_zero_base(branch)
    if not parts:
        implied = dict.fromkeys((*branch.implied, *radicands(*branch.rates)))
        yield branch._replace(implied=tuple(implied))
    for part in parts:
        if part is not None:
            yield from smooth_parts(part)


def _cut_at_split_root(branch: Branch) -> list[Branch | None]:
    """Cut off the values that sympy loses when it splits the root of a product.

    For x ≥ 0 it writes sqrt(x*y) as sqrt(x)*sqrt(y). That is not real at x = 0, y < 0, where the
    root as typed is 0. So the parts are y ≥ 0, and x = 0 with y < 0.
    """
    for typed in branch.implied:
        outside, inside = sp.sift(sp.Mul.make_args(typed), is_never_negative, binary=True)
        x, y = sp.Mul(*outside), sp.Mul(*inside)
        if known_sign(x) is not None or known_sign(y) is not None or y in branch.non_negative:
            continue
        powers = sp.Tuple(*branch.rates).atoms(sp.Pow)
        if roots := [p for p in powers if not p.exp.is_Integer and known_sign(p.base / y) == 1]:
            # At x = 0 the product sqrt(x)*sqrt(y) is zero whatever stands in for sqrt(y). A
            # sqrt(y) that the user typed leaves y ≥ 0 in `implied`, and then this part is empty.
            at_zero = branch.mapped(methodcaller("xreplace", dict.fromkeys(roots, sp.S.One)))
            return [branch.where_non_negative(y), at_zero.where_positive(-y).requiring(x)]
    return []


def _cut_at_kink(branch: Branch) -> list[Branch | None]:
    """Cut into the part where the first argument of one min or max wins, and the rest."""
    kinks = sp.Tuple(*branch.expressions).atoms(*_KINKS)
    if not kinks:
        return []
    # The smallest kink has no other kink inside it.
    kink = min(kinks, key=lambda kink: (sp.count_ops(kink), sp.default_sort_key(kink)))
    first, *others = kink.args
    if isinstance(kink, sp.Abs):  # |u| is max(u, -u)
        second, lead = -first, first
    else:
        second = others[0] if len(others) == 1 else kink.func(*others, evaluate=False)
        lead = first - second if isinstance(kink, sp.Max) else second - first
    return [
        branch.where_non_negative(lead).substituted(kink, first),
        branch.where_positive(-lead).substituted(kink, second),
    ]


def _cut_at_zero_base(branch: Branch) -> list[Branch | None]:
    """Cut into q > 0 and q = 0, for a symbol q ≥ 0 in a power q^n with a symbolic exponent.

    For q > 0 the power is exp(n log q). At q = 0 it is zero, and is defined only for n > 0.
    """
    powers = [
        power
        for power in sp.Tuple(*branch.expressions).atoms(sp.Pow)
        if power.exp.free_symbols and power.base.is_Symbol and not power.base.is_positive
    ]
    if not powers:
        return []
    base = min((power.base for power in powers), key=str)
    powers = [power for power in powers if power.base == base]
    exponents = sorted((power.exp for power in powers), key=sp.default_sort_key)
    vanished = branch.mapped(lambda x: x.xreplace(dict.fromkeys(powers, sp.S.Zero)))
    at_zero = vanished.where_positive(*exponents)._replace(solved=(*branch.solved, (base, base)))
    return [
        branch.where_positive(base).substituted(base, positive_twin(base)),
        at_zero.substituted(base, sp.S.Zero),
    ]
