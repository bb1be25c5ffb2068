"""Expressions as polynomials in their symbols, exponentials, roots and logarithms.

These building blocks are called kernels. Powers of one thing share a kernel: exp(E) and exp(-E/2)
are t² and 1/t for t = exp(E/2). An identity between the polynomials holds for the expressions too.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from math import gcd, lcm
from typing import NamedTuple

import sympy as sp
from sympy import Expr
from sympy.polys.rings import PolyElement, PolyRing

from ... import limits

_TRIAL_DIVISION = 10**4  # how far the integer under a logarithm is factored
_HYPERBOLIC = (sp.sinh, sp.cosh, sp.tanh)

_Family = tuple[Expr, Expr]
"""A base b and an exponent u. All the powers b^(r u) with rational r share one kernel."""

_Quotient = tuple[PolyElement, PolyElement]
"""A numerator and a denominator."""


class InKernels(NamedTuple):
    """A polynomial with integer coefficients, and the kernel that each variable stands for."""

    polynomial: PolyElement
    kernels: tuple[Expr, ...]

    def as_expr(self) -> Expr:
        """Return the expression that the polynomial stands for."""
        terms = []
        for powers, number in self.polynomial.items():
            factors = (kernel**n for kernel, n in zip(self.kernels, powers, strict=False) if n)
            terms.append(sp.Mul(int(number), *factors))
        return sp.Add(*terms)

    def degrees(self) -> dict[Expr, int]:
        """Return the degree in each kernel that occurs."""
        pairs = zip(self.kernels, self.polynomial.degrees(), strict=False)
        return {kernel: degree for kernel, degree in pairs if degree > 0}

    def coefficients(self, kernel: Expr) -> list[Expr]:
        """Return the coefficient of each power of this kernel, the highest power first."""
        i = self.kernels.index(kernel)
        by_power: list[dict[tuple[int, ...], int]] = [{} for _ in range(self.degrees()[kernel] + 1)]
        for powers, number in self.polynomial.items():
            by_power[powers[i]][(*powers[:i], 0, *powers[i + 1 :])] = number
        parts = (self._replace(polynomial=self.polynomial.new(terms)) for terms in by_power)
        return [part.as_expr() for part in parts][::-1]

    def factors(self) -> tuple[int, list[tuple[InKernels, int]]]:
        """Return the constant, and the irreducible factors with their multiplicities."""
        if max(map(sum, self.polynomial), default=0) == 1:  # linear, so only a sign comes out
            sign = 1 if self.polynomial.LC > 0 else -1
            return sign, [(self._replace(polynomial=sign * self.polynomial), 1)]
        number, parts = self.polynomial.factor_list()
        return int(number), [(self._replace(polynomial=part), times) for part, times in parts]


def _is_positive(expr: Expr) -> bool:
    """Return whether it is positive where defined. sympy will not say so of exp(x/y)."""
    return isinstance(expr, sp.exp) or bool(expr.is_positive)


def logarithm(expr: Expr) -> Expr:
    """Return log(expr) as a sum over the factors of expr that are known to be positive."""
    if expr.is_Rational and expr.is_positive:
        top, bottom = (sp.factorint(n, limit=_TRIAL_DIVISION).items() for n in (expr.p, expr.q))
        return sp.Add(*(k * sp.log(n) for n, k in top), *(-k * sp.log(n) for n, k in bottom))
    base, exponent = expr.as_base_exp()
    if exponent != 1 and _is_positive(base):
        return exponent * logarithm(base)
    if expr.is_Mul and all(map(_is_positive, expr.args)):
        return sp.Add(*map(logarithm, expr.args))
    return sp.log(expr)


@lru_cache(maxsize=4096)
def _powers_in(expr: Expr) -> tuple[tuple[_Family, Fraction], ...]:
    """Write a symbol, a power or a function as a product of rational powers of families.

    exp(E/2 + 3 n log(q)) is the power 1/2 of the family (e, E) times the power 3 of (q, n).
    """
    base, exponent = expr.as_base_exp()
    if base is not sp.E and exponent.is_Rational:
        return (((base, sp.S.One), Fraction(exponent.p, exponent.q)),)
    powers = []
    for term in sp.Add.make_args(sp.expand(exponent * logarithm(base))):
        multiple, rest = term.as_coeff_Mul()
        log = next((f for f in sp.Mul.make_args(rest) if isinstance(f, sp.log)), None)
        family = (sp.E, rest) if log is None else (log.args[0], rest / log)
        powers.append((family, Fraction(multiple.p, multiple.q)))
    return tuple(powers)


def _is_arithmetic(expr: Expr) -> bool:
    return expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer)


def _is_plain_power(family: _Family, power: Fraction) -> bool:
    """Return whether this is a whole power of a sum or a number, which needs no kernel."""
    base, exponent = family
    return exponent == 1 and power.denominator == 1 and (base.is_Rational or _is_arithmetic(base))


def _families(expr: Expr) -> Iterator[tuple[_Family, Fraction]]:
    """Yield each power of a family that occurs in the expression and needs a kernel."""
    if _is_arithmetic(expr):
        for part in expr.args:
            yield from _families(part)
    elif not expr.is_Rational:
        for family, power in _powers_in(expr):
            if _is_plain_power(family, power):
                yield from _families(family[0])
            else:
                yield family, power


def _steps(expr: Expr) -> dict[tuple[_Family, Fraction], Fraction]:
    """Return, for each power of a family in the expression, the power that serves as its kernel.

    That is the greatest common divisor of the family's powers: 1/6 for sqrt(q) and q^(1/3).
    """
    powers: defaultdict[_Family, set[Fraction]] = defaultdict(set)
    for family, power in _families(expr):
        powers[family].add(power)
    steps: dict[tuple[_Family, Fraction], Fraction] = {}
    for family, found in powers.items():
        step = Fraction(gcd(*(p.numerator for p in found)), lcm(*(p.denominator for p in found)))
        # exp(0.123456) and exp(1) would be powers of one kernel, but far too high ones.
        is_shared = max(map(abs, found)) <= step * limits.SYMBOLIC_DEGREE
        steps |= {(family, power): step if is_shared else abs(power) for power in found}
    return steps


@cache
def _ring(variables: int) -> PolyRing:
    return sp.ring(f"t:{variables}", sp.ZZ)[0]


def _prepared(expr: Expr) -> Expr:
    """Write hyperbolic functions as exponentials, and logarithms of products as sums."""
    if expr.has(*_HYPERBOLIC):
        expr = expr.rewrite(_HYPERBOLIC, sp.exp)
    if expr.has(sp.log):
        expr = expr.replace(lambda x: isinstance(x, sp.log), lambda x: logarithm(x.args[0]))
    return expr


@lru_cache(maxsize=4096)
def in_kernels(expr: Expr) -> tuple[InKernels, InKernels]:
    """Return the numerator and the denominator as polynomials in kernels, in lowest terms."""
    expr = _prepared(expr)
    steps = _steps(expr)
    kernel_of = {key: key[0][0] ** (key[0][1] * step) for key, step in steps.items()}
    kernels = tuple(sorted(set(kernel_of.values()), key=sp.default_sort_key))
    ring = _ring(max(len(kernels), 1))

    def product(parts: list[_Quotient]) -> _Quotient:
        top, bottom = ring.one, ring.one
        for above, below in parts:
            top, bottom = top * above, bottom * below
        return top, bottom

    def raised(part: _Quotient, power: int) -> _Quotient:
        top, bottom = part if power >= 0 else part[::-1]
        return top ** abs(power), bottom ** abs(power)

    def power_of(family: _Family, power: Fraction) -> _Quotient:
        if _is_plain_power(family, power):
            return raised(convert(family[0]), int(power))
        variable = ring.gens[kernels.index(kernel_of[family, power])]
        return raised((variable, ring.one), int(power / steps[family, power]))

    def convert(part: Expr) -> _Quotient:
        if part.is_Rational:
            return ring(part.p), ring(part.q)
        if part.is_Add:
            top, bottom = ring.zero, ring.one
            for above, below in map(convert, part.args):
                is_same = below == bottom
                top = top + above if is_same else top * below + above * bottom
                bottom = bottom if is_same else bottom * below
            return top, bottom
        if part.is_Mul:
            return product(list(map(convert, part.args)))
        if _is_arithmetic(part):
            return raised(convert(part.base), int(part.exp))
        return product([power_of(*pair) for pair in _powers_in(part)])

    top, bottom = convert(expr)
    if bottom != 1:
        top, bottom = top.cancel(bottom)
    return InKernels(top, kernels), InKernels(bottom, kernels)
