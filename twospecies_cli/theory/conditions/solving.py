"""All solutions of a small system of equations, over the assumed ranges of its symbols.

sympy's `solve` may drop solutions silently and does not track signs. Here every step keeps the
set of solutions exactly, and an equation that no step fits is an error. A step either splits an
equation into its factors, or solves it as a polynomial in one kernel: a symbol, a root, an
exponential or a logarithm. Undoing that kernel then leaves a simpler equation.

Roots need care. sympy turns sqrt(-x²) into i|x|, which looks nowhere real although it is at x = 0,
and the isolated solutions of x² + y² = 0 lie just there. So wherever sympy rewrites a root, the
zeros of what stood under it become a case of their own.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...errors import UndecidableError
from ...exact.symbolic.forms import factored, is_rational_function, symbols_in, tidy
from ...exact.symbolic.inequalities import can_be_positive, log_of_ratio, radicands
from ...exact.symbolic.kernels import InKernels, in_kernels, logarithm
from ...exact.symbolic.printing import brief
from ...exact.symbolic.signs import is_never_negative, known_sign
from ...exact.symbolic.zeros import is_zero
from .branches import Branch, is_defined

_MOST_STEPS = 30  # more than six equations ever need, so the steps are going round in a circle

_Cases = list[Branch | None]
"""Branches that together are the one before a step. None is an empty one."""


class _Step(NamedTuple):
    """A way to solve one equation."""

    cost: tuple[int, ...]
    equation: InKernels
    unknown: Expr
    coefficients: list[Expr]
    """Of the equation as a polynomial in the unknown, the highest power first."""


class _Root(NamedTuple):
    value: Expr
    radicand: Expr = sp.S.One
    """The root is real where this is not negative."""
    on_edge: Expr = sp.S.Zero
    """Its value where the radicand is zero."""


def solve(branch: Branch) -> Iterator[Branch]:
    """Non-empty branches that together are all the admissible solutions. They may overlap."""
    return _solve(branch, 0, set())


def _solve(branch: Branch, steps: int, finished: set[object]) -> Iterator[Branch]:
    """The same steps in another order lead to the same branch, which is solved only once."""
    identity = branch.model, *map(frozenset, branch[1:])
    if identity not in finished:
        yield from _step_by_step(branch, steps, finished)
        finished.add(identity)


def _step_by_step(branch: Branch, steps: int, finished: set[object]) -> Iterator[Branch]:
    if any(map(known_sign, branch.equations)) or _breaks_a_sign(branch):
        return
    parts = (part for equation in branch.equations for part in _terms_that_vanish(equation))
    equations = tuple(e for e in dict.fromkeys(parts) if not is_zero(e))
    branch = branch._replace(equations=equations)
    if not equations:
        yield from _admissible(branch, steps, finished)
        return
    factors = [_vanishing_factors(equation) for equation in equations]
    if not all(factors):
        return
    cases = _next_cases(branch, factors) if steps < _MOST_STEPS else None
    if cases is None:
        raise UndecidableError(
            f"cannot solve {brief(equations[0])} = 0 exactly; give a symbol a value with --set"
        )
    for case in filter(None, cases):
        yield from _solve(case, steps + 1, finished)


@lru_cache(maxsize=4096)
def _terms_that_vanish(equation: Expr) -> tuple[Expr, ...]:
    """A sum of terms of one sign, such as squares, is zero only where each of them is."""
    terms = sp.Add.make_args(equation)
    has_one_sign = any(all(is_never_negative(s * term) for term in terms) for s in (1, -1))
    return terms if has_one_sign else (equation,)


def _breaks_a_sign(branch: Branch) -> bool:
    """Return whether the form of some expression shows that the branch is empty."""
    return (
        any(known_sign(expr) in (0, -1) for expr in branch.positive)
        or any(known_sign(expr) == -1 for expr in branch.bounds)
        or any(map(is_zero, branch.nonzero))
    )


def _admissible(branch: Branch, steps: int, finished: set[object]) -> Iterator[Branch]:
    """The branch if it has an interior; otherwise what lies on its edges."""
    bounds = [bound for bound in branch.bounds if not is_zero(bound)]
    if can_be_positive([*branch.positive, *bounds]):
        yield branch
        return
    under_roots = [x for x in radicands(*branch.positive, *bounds) if not is_zero(x)]
    for bound in dict.fromkeys([*bounds, *under_roots]):
        yield from _solve(branch.requiring(bound), steps + 1, finished)


@lru_cache(maxsize=4096)
def _vanishing_factors(equation: Expr) -> tuple[InKernels, ...]:
    _, factors = in_kernels(equation)[0].factors()
    return tuple(factor for factor, _ in factors if not _has_one_sign(factor))


def _has_one_sign(factor: InKernels) -> bool:
    expr = factor.as_expr()
    if known_sign(expr):
        return True
    ratio = None if is_rational_function(expr) else log_of_ratio(factor)
    return ratio is not None and bool(known_sign(ratio))


def _without(branch: Branch, index: int) -> Branch:
    return branch._replace(equations=branch.equations[:index] + branch.equations[index + 1 :])


def _next_cases(branch: Branch, factors: Sequence[Sequence[InKernels]]) -> _Cases | None:
    """Simpler branches that cover this one, by the plainest step that fits any equation."""
    for index, own in enumerate(factors):  # x = 0 needs no cases, and simplifies all the others
        if len(own) == 1 and (symbol := own[0].as_expr()).is_Symbol:
            return _assign(_without(branch, index), symbol, sp.S.Zero)
    for index, own in enumerate(factors):
        if len(own) > 1:
            return [_without(branch, index).requiring(factor.as_expr()) for factor in own]
    polynomials = [factor for (factor,) in factors]
    steps = [step for polynomial in polynomials for step in _steps(polynomial)]
    steps.sort(
        key=lambda step: (step.cost[:2], step.unknown not in branch.preferred, step.cost[2:])
    )
    is_nonlinear = not steps or len(steps[0].coefficients) > 2
    if is_nonlinear and (basis := _triangular([p.as_expr() for p in polynomials])):
        return [branch._replace(equations=basis)]
    if not steps or not steps[0].unknown.is_Symbol:
        for index, polynomial in enumerate(polynomials):
            has_exponential = any(map(_is_exponential, polynomial.degrees()))
            if has_exponential and (ratio := log_of_ratio(polynomial)) is not None:
                return [_without(branch, index).requiring(ratio)]
    for step in steps:
        if (roots := _roots(step.coefficients)) is not None:
            return _cases_of(_without(branch, polynomials.index(step.equation)), step, roots)
    return None


def _is_exponential(kernel: Expr) -> bool:
    return bool(kernel.as_base_exp()[1].free_symbols)


@lru_cache(maxsize=4096)
def _steps(polynomial: InKernels) -> list[_Step]:
    """A step for each kernel that can be solved for. Later letters go first, as in b = a."""
    kernels, steps = list(polynomial.degrees()), []
    for kernel in sorted(kernels, key=str, reverse=True):
        base, exponent = kernel.as_base_exp()
        elsewhere = symbols_in(*(other for other in kernels if other != kernel))
        is_root_of_sum = exponent.is_Rational and not exponent.is_Integer and not base.is_Symbol
        if not kernel.free_symbols.difference([] if is_root_of_sum else elsewhere):
            continue
        coefficients = polynomial.coefficients(kernel)
        if base.is_Symbol and exponent.is_Integer:  # the kernel may be q^2 and not q
            gap = [sp.S.Zero] * (int(exponent) - 1)
            kernel, coefficients = base, [x for c in coefficients for x in (*gap, c)][len(gap) :]
        lead, last = coefficients[0], coefficients[-1]
        # Best is a linear step that needs no case split and gives a plainly positive value.
        needs_split, is_plain = not known_sign(lead), known_sign(-lead * last) == 1
        cost = len(coefficients), not kernel.is_Symbol, needs_split, not is_plain
        steps.append(_Step(cost, polynomial, kernel, coefficients))
    return steps


def _triangular(equations: list[Expr]) -> tuple[Expr, ...] | None:
    """A lexicographic Gröbner basis, if the equations are polynomials and not one already."""
    if len(equations) < 2 or not all(map(is_rational_function, equations)):
        return None
    symbols = symbols_in(*equations)
    basis = sp.groebner(equations, *symbols, order="lex").exprs
    known = {sp.Poly(equation, *symbols).monic() for equation in equations}
    products = (sp.Mul(*(f.as_expr() for f in _vanishing_factors(element))) for element in basis)
    is_known = all(sp.Poly(product, *symbols).monic() in known for product in products)
    return None if is_known else (*basis, *equations)


def _roots(coefficients: list[Expr]) -> list[_Root] | None:
    """The real roots of a polynomial; None if they have no closed form here."""
    lead, *middle, last = coefficients
    degree = len(coefficients) - 1
    if degree == 1:
        return [_Root(-last / lead)]
    if all(c.is_Rational for c in coefficients) and any(middle):
        roots = sp.Poly(coefficients, sp.Symbol("x")).real_roots()
        return [_Root(root) for root in dict.fromkeys(roots)]
    if not any(middle):
        power, one_over = -last / lead, sp.Rational(1, degree)
        other = (
            _Root(-((-power) ** one_over), -power)
            if degree % 2
            else _Root(-(power**one_over), power)
        )
        return [_Root(power**one_over, power), other]
    if degree == 2:
        square = factored(middle[0] ** 2 - 4 * lead * last)
        values = [(s * sp.sqrt(square) - middle[0]) / (2 * lead) for s in (1, -1)]
        return [_Root(value, square, -middle[0] / (2 * lead)) for value in values]
    return None


def _cases_of(rest: Branch, step: _Step, roots: list[_Root]) -> _Cases:
    """One case for each root, and one in which the leading coefficient vanishes."""
    lead, *lower = step.coefficients
    cases: _Cases = []
    if not known_sign(lead):
        remainder = sp.Add(*(c * step.unknown**n for n, c in enumerate(reversed(lower))))
        cases.append(rest.requiring(lead, remainder))
        rest = rest.where_positive(lead**2)
    base, exponent = step.unknown.as_base_exp()
    if _is_exponential(step.unknown) and not known_sign(base):  # the power is zero with its base
        vanished = rest.requiring(base, lower[-1]).where_positive(exponent)
        cases.append(vanished.substituted(step.unknown, sp.S.Zero))
    on_roots: _Cases = []
    for root in roots:
        if known_sign(root.radicand) != -1:
            on_roots += _assign(rest.where_non_negative(root.radicand), step.unknown, root.value)
    value, radicand, on_edge = roots[0] if roots else _Root(sp.S.One)
    is_rewritten = radicand not in radicands(value) or not is_defined(value)
    if is_rewritten and not known_sign(radicand):
        on_roots += _assign(rest.requiring(radicand), step.unknown, on_edge)
    return [*on_roots, *cases]


def _assign(branch: Branch, unknown: Expr, value: Expr) -> _Cases:
    """The parts of the branch where a kernel has this value."""
    if not is_defined(value):
        return []
    value = tidy(value)
    if result := _with_value(branch, unknown, value):
        return [result]
    # The value may have made a root imaginary. It is real all the same where it is zero.
    powers = sp.Tuple(*branch.expressions).atoms(sp.Pow)
    return [
        branch.mapped(partial(_without_root, power)).requiring(power.base, unknown - value)
        for power in sorted(powers, key=sp.default_sort_key)
        if not power.exp.is_Integer
        and not power.exp.is_negative
        and not known_sign(power.base)
        and not is_defined(power.subs(unknown, value))
    ]


def _without_root(root: Expr, expr: Expr) -> Expr:
    return expr.xreplace({root: sp.S.Zero})


def _with_value(branch: Branch, unknown: Expr, value: Expr) -> Branch | None:
    base, exponent = unknown.as_base_exp()
    if unknown.is_Symbol:
        branch = branch._replace(solved=(*branch.solved, (unknown, unknown)))
        if unknown.is_positive:
            if known_sign(value) in (0, -1):
                return None
            branch = branch.where_positive(unknown)
        elif unknown.is_nonnegative:
            branch = branch.where_non_negative(unknown)
        return branch.substituted(unknown, value)
    if isinstance(unknown, sp.log):
        inverse = unknown.args[0] - sp.exp(value)
    elif isinstance(unknown, sp.Abs):
        branch, inverse = branch.where_non_negative(value), unknown.args[0] ** 2 - value**2
    elif exponent.is_Integer:
        return branch.requiring(unknown - value)
    elif exponent.is_Rational:
        branch = branch.where_non_negative(value)
        inverse = base**exponent.p - value**exponent.q
    elif known_sign(value) in (0, -1):
        return None
    else:
        branch, inverse = (
            branch.where_positive(value),
            exponent * logarithm(base) - logarithm(value),
        )
    result = branch.substituted(unknown, value)
    return result.requiring(inverse) if result else None
