"""All solutions of a small system of equations, over positive values of its symbols.

sympy's `solve` may drop solutions silently and does not track signs. Here every step keeps the
set of solutions exactly, and an equation that no step fits is an error.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ... import limits
from ...errors import UndecidableError
from ...exact.symbolic.forms import factored, is_rational_function, numerator, tidy
from ...exact.symbolic.inequalities import can_be_positive, known_sign
from ...exact.symbolic.printing import brief
from ...exact.symbolic.zeros import is_zero, sign

_MOST_STEPS = 40


class Branch(NamedTuple):
    """A set of admissible values: some symbols in terms of the rest, which range freely."""

    rates: tuple[Expr, ...]
    equations: tuple[Expr, ...] = ()
    """Still to be solved; each is to equal zero."""
    solved: tuple[tuple[Expr, Expr], ...] = ()
    positive: tuple[Expr, ...] = ()
    non_negative: tuple[Expr, ...] = ()

    def requiring(self, *equations: Expr) -> Branch:
        """The part of the branch where these expressions vanish too."""
        return self._replace(equations=(*equations, *self.equations))

    def substituted(self, old: Expr, new: Expr) -> Branch | None:
        """The branch with `old` replaced throughout; None if that leaves the real numbers."""
        before = (self.rates, self.equations, self.positive, self.non_negative)
        groups = [tuple(expr.subs(old, new) for expr in group) for group in before]
        solved = tuple((symbol, value.subs(old, new)) for symbol, value in self.solved)
        if not all(_is_defined(expr) for group in groups for expr in group):
            return None
        return Branch(groups[0], groups[1], solved, groups[2], groups[3])


def _is_defined(expr: Expr) -> bool:
    if expr.has(sp.zoo, sp.nan, sp.oo, sp.I):
        return False
    for power in sorted(expr.atoms(sp.Pow), key=sp.count_ops):
        if power.exp.is_negative and is_zero(power.base):
            return False
        if not power.exp.is_Integer and known_sign(power.base) == -1:
            return False
    return True


def solve(branch: Branch, steps: int = 0) -> Iterator[Branch]:
    """Non-empty branches that together are all the admissible solutions. They may overlap."""
    if any(known_sign(e) in (0, -1) for e in branch.positive):
        return
    if any(known_sign(e) == -1 for e in (*branch.rates, *branch.non_negative)):
        return
    equations = [equation for equation in branch.equations if not is_zero(equation)]
    if any(known_sign(equation) for equation in equations):
        return
    if not equations:
        yield from _admissible(branch._replace(equations=()), steps)
        return
    factored = [_factors(equation) for equation in equations]
    if not all(factored):
        return
    branch = branch._replace(equations=tuple(equations))
    cases = _next_cases(branch, factored) if steps < _MOST_STEPS else None
    if cases is None:
        raise UndecidableError(
            f"cannot solve {brief(equations[0])} = 0 exactly; give a symbol a value with --set"
        )
    for case in cases:
        if case is not None:
            yield from solve(case, steps + 1)


def _admissible(branch: Branch, steps: int) -> Iterator[Branch]:
    """The branch if it has an interior; otherwise what lies on its edges."""
    bounds = [e for e in dict.fromkeys((*branch.rates, *branch.non_negative)) if not is_zero(e)]
    if can_be_positive([*branch.positive, *bounds]):
        yield branch
        return
    for bound in bounds:
        yield from solve(branch.requiring(bound), steps + 1)


def _factors(equation: Expr) -> list[Expr]:
    """The factors of the equation that can vanish."""
    top = numerator(equation)
    if top.is_Add and not all(t.as_coeff_Mul()[1].is_Atom for t in top.args):
        top = factored(top)
    bases = [f.base if f.is_Pow and f.exp.is_positive else f for f in sp.Mul.make_args(top)]
    return [base for base in bases if not known_sign(base)]


def _next_cases(branch: Branch, factored: list[list[Expr]]) -> list[Branch | None] | None:
    """Simpler branches that cover this one, by the plainest step that fits any equation."""
    for i, factors in enumerate(factored):
        rest = branch._replace(equations=branch.equations[:i] + branch.equations[i + 1 :])
        if len(factors) > 1:
            return [rest.requiring(factor) for factor in factors]
    steps = [
        (_cost(polynomial, unknown), i, unknown, polynomial)
        for i, (factor,) in enumerate(factored)
        for unknown, polynomial in _polynomial_views(factor)
    ]
    steps.sort(key=lambda step: step[0])
    if steps and steps[0][0][0] > 1 and (basis := _triangular([f for (f,) in factored])):
        return [branch._replace(equations=basis)]
    for _, i, unknown, polynomial in steps:
        roots = _roots(polynomial)
        if roots is None:
            continue
        rest = branch._replace(equations=branch.equations[:i] + branch.equations[i + 1 :])
        cases: list[Branch | None] = []
        lead = polynomial.LC()
        if not known_sign(lead):
            lower = polynomial.as_expr() - lead * polynomial.gen ** polynomial.degree()
            cases.append(rest.requiring(lead, lower.subs(polynomial.gen, unknown)))
            rest = rest._replace(positive=(*rest.positive, lead**2))
        return [*(_assign(rest, unknown, *root) for root in roots), *cases]
    return None


def _polynomial_views(factor: Expr) -> Iterator[tuple[Expr, sp.Poly]]:
    """The factor as a polynomial in each symbol, exponential or root in which it is one."""
    kernels = sorted(factor.free_symbols, key=str, reverse=True)
    powers: dict[tuple[Expr, Expr], list[Expr]] = {}
    for atom in sorted(factor.atoms(sp.exp, sp.Pow, sp.Abs), key=sp.default_sort_key):
        base, exponent = atom.as_base_exp()
        if isinstance(atom, sp.Abs):
            kernels.append(atom)
        elif atom.free_symbols and not exponent.is_Integer:
            multiple, rest = exponent.as_coeff_Mul()
            powers.setdefault((base, rest), []).append(multiple)
    for (base, rest), multiples in powers.items():
        step = abs(sp.gcd([*multiples, 1] if rest == 1 else multiples))
        if max(map(abs, multiples)) <= step * limits.SYMBOLIC_DEGREE:
            kernels.append(base ** (rest * step))
        else:
            kernels.append(base ** (rest * max(multiples, key=abs)))
    t = sp.Dummy("t", positive=True)
    for kernel in kernels:
        replaced = factor.subs(kernel, t)
        if replaced.has(t) and (polynomial := replaced.as_poly(t)) is not None:
            yield kernel, polynomial


def _cost(polynomial: sp.Poly, unknown: Expr) -> tuple[int, ...]:
    """Prefer a linear step that needs no case split and gives a plainly positive value."""
    lead, last = polynomial.LC(), polynomial.TC()
    plain = known_sign(-lead * last) == 1
    return polynomial.degree(), not unknown.is_Symbol, not known_sign(lead), not plain


def _triangular(equations: list[Expr]) -> tuple[Expr, ...] | None:
    """A lexicographic Gröbner basis, if the equations are polynomials and not one already."""
    if len(equations) < 2 or not all(map(is_rational_function, equations)):
        return None
    symbols = sorted(sp.Tuple(*equations).free_symbols, key=str)
    basis = sp.groebner(equations, *symbols, order="lex").exprs
    known = {sp.Poly(e, *symbols).monic() for e in equations}
    reduced = {sp.Poly(sp.Mul(*_factors(e)), *symbols).monic() for e in basis}
    return None if reduced <= known else (*basis, *equations)


def _roots(polynomial: sp.Poly) -> list[tuple[Expr, Expr]] | None:
    """Each possibly positive root with what must be non-negative for it; None if out of reach."""
    coefficients = polynomial.all_coeffs()
    lead, last = coefficients[0], coefficients[-1]
    if polynomial.degree() == 1:
        return [(-last / lead, sp.S.One)]
    if all(c.is_Rational for c in coefficients) and len(polynomial.terms()) > 2:
        in_x = sp.Poly(coefficients, sp.Symbol("x"))
        return [(root, sp.S.One) for root in dict.fromkeys(in_x.real_roots()) if sign(root) >= 0]
    if not any(coefficients[1:-1]):
        return [((-last / lead) ** sp.Rational(1, polynomial.degree()), -last / lead)]
    if polynomial.degree() == 2:
        square = factored(coefficients[1] ** 2 - 4 * lead * last)
        return [((s * sp.sqrt(square) - coefficients[1]) / (2 * lead), square) for s in (1, -1)]
    return None


def _assign(branch: Branch, unknown: Expr, root: Expr, radicand: Expr) -> Branch | None:
    """The part of the branch where a symbol, an exponential or a root has this value."""
    if known_sign(radicand) == -1 or not _is_defined(root):
        return None
    root = tidy(root)
    branch = branch._replace(non_negative=(*branch.non_negative, radicand))
    base, exponent = unknown.as_base_exp()
    if unknown.is_Symbol:
        solved = (*branch.solved, (unknown, unknown))
        branch = branch._replace(solved=solved, positive=(*branch.positive, unknown))
        return branch.substituted(unknown, root)
    if isinstance(unknown, sp.Abs) or exponent.is_Rational:
        branch = branch._replace(non_negative=(*branch.non_negative, root))
        absolute = isinstance(unknown, sp.Abs)
        inverse = unknown.args[0] ** 2 - root**2 if absolute else base - root ** (1 / exponent)
    elif known_sign(root) in (0, -1):
        return None
    else:
        branch = branch._replace(positive=(*branch.positive, root))
        inverse = sp.expand_log(exponent * sp.log(base) - sp.log(root))
    result = branch.substituted(unknown, root)
    return result and result.requiring(inverse)
