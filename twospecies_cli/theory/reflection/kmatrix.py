"""The proof that an end passes: K(u) is solved for, and put into the whole reflection equation.

`solve_for_k` solves the linear equation Λ(ū) K(u) = K(u) Λ(u) of equation.py. For symbolic rates u
is a variable of a ring of polynomials. For integer rates the rest of this module does without
polynomials, by Kronecker's substitution, in which a huge integer takes the place of u:

1. Solve for K at u = N, a large power of a prime. The entries of K(u) are polynomials with small
   coefficients, so these are the digits of K(N) in the base N. This only proposes K(u).
2. Check that the proposal begins as 1 + 2εB u, so that it belongs to this end.
3. Check the whole equation. Its residual is a polynomial in u and v, whose degree and coefficients
   are bounded, so that it is zero if it vanishes at a few well-chosen integer points.
"""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from math import isqrt, lcm

from ...exact.elimination import equations_of, null_space
from ...exact.kinds import Scalar
from ...exact.matrices import Matrix, combination, times
from .equation import PLACES, Reflection, end_matrix
from .rmatrix import Ratio

_PRIME = 2**61 - 1
_HIGHEST_DEGREE = 8  # of K(u); more digits than this mean that the base was too small


def solve_for_k(
    equation: Reflection[Scalar], rates: Sequence[Scalar], s: Ratio[Scalar], u: Scalar
) -> Matrix[Scalar]:
    """Return the K(u) that solves Λ(ū) K = K Λ(u), up to a factor, or {} if there is none."""
    b, one, domain = end_matrix(rates), equation.r.one, equation.domain
    before, below = equation.lambda_at(b, equation.reflected(u, s))
    after, other = equation.lambda_at(b, (u, one))
    # Bring Λ(ū) and Λ(u) to one denominator, which then drops out.
    factors = domain.primitive({0: other, 1: below})
    before, after = combination([(factors[0], before)]), combination([(factors[1], after)])

    def residual(k: Matrix[Scalar]) -> Matrix[Scalar]:
        wide = equation.on_end(k)
        return combination([(1, times(before, wide)), (-1, times(wide, after))])

    rows = equations_of(residual({place: one}) for place in PLACES)
    rows.sort(key=lambda row: sum(map(domain.size, row.values())))
    vector = null_space(rows, len(PLACES), domain, least=1)[0]
    k = {PLACES[unknown]: x for unknown, x in vector.items()}
    # Elimination stopped at eight equations, which is quicker, so the others are still to be met.
    return {} if any(map(domain.is_nonzero, residual(k).values())) else k


def _digits(number: Fraction, base: int) -> list[Fraction] | None:
    """Return small fractions c_n with Σ c_n baseⁿ = number, or None if that takes too many.

    They are fractions because K(base) was divided by the common factor of its entries.
    """
    digits = []
    while number:
        # The lowest digit is the small fraction that equals the number modulo the base. A continued
        # fraction finds it (rational reconstruction).
        residue = number.numerator * pow(number.denominator, -1, base) % base
        near = Fraction(residue, base).limit_denominator(isqrt(base) // 2)
        digits.append(residue - near * base)
        number = (number - digits[-1]) / base
        if len(digits) > _HIGHEST_DEGREE + 1:
            return None
    return digits


def _powers_of_k(
    equation: Reflection[int], rates: Sequence[int], s: Ratio[int], base: int
) -> list[Matrix[int]] | None:
    """Return the coefficients of 1, u, u², … in K(u), as read off from the digits of K(base)."""
    entries = {}
    for place, x in solve_for_k(equation, rates, s, base).items():
        if (digits := _digits(Fraction(x), base)) is None:
            return None
        entries[place] = digits
    common = lcm(*(digit.denominator for digits in entries.values() for digit in digits))
    return [
        {place: int(x[n] * common) for place, x in entries.items() if n < len(x) and x[n]}
        for n in range(max([2, *map(len, entries.values())]))
    ]


def _belongs_to(powers: list[Matrix[int]], b: Matrix[int], sign: int) -> bool:
    """Return whether K = 1 + 2εB u + …, up to a factor that may depend on u."""
    # With the factor c_0 + c_1 u, that means K_0 = c_0 and K_1 - 2ε c_0 B = c_1, with c_0 ≠ 0.
    lead = powers[0].get((0, 0), 0)
    rest = combination([(1, powers[1]), (-2 * sign * lead, b)])
    identity = {(i, i): 1 for i in range(3)}
    are_multiples = (x == combination([(x.get((0, 0), 0), identity)]) for x in (powers[0], rest))
    return bool(lead) and all(are_multiples)


def residual_bounds(
    equation: Reflection[int], s: Ratio[int], powers: list[Matrix[int]]
) -> tuple[int, int]:
    """Return bounds on the degree in u or v of an entry of the residual, and on its norm.

    The norm of a polynomial is Σ|coefficient|, and that of a product is at most the product of the
    norms. Each side of the equation has two K, and four Ř or their denominators.
    """
    terms = equation.r.terms
    parameter = abs(s[0]) + abs(s[1])  # bounds the numerator and the denominator of u and of ū
    denominator = parameter**2 * max(1 + abs(a) + abs(b) + abs(c) for a, b, c, _ in terms)
    rate = max(abs(x) for term in terms for x in term.moves.values())
    # In a column of Ř, the 1 and one move with its two entries are all that is not zero.
    r_norm = (1 + 4 * rate) * denominator ** len(terms)
    k_norm = sum(abs(x) for power in powers for x in power.values())
    # Each Ř has the degree len(terms) in u and in v, and only one K depends on each of them.
    return 4 * len(terms) + len(powers) - 1, 2 * r_norm**4 * k_norm**2


def _solves_the_equation(
    equation: Reflection[int], s: Ratio[int], powers: list[Matrix[int]]
) -> bool:
    """Return whether the residual of the whole equation is zero for all u and v."""

    def k_at(x: int) -> Matrix[int]:
        return combination((x**n, power) for n, power in enumerate(powers))

    degree, norm = residual_bounds(equation, s, powers)
    # A polynomial in v is zero if it vanishes at one more point than its degree.
    nodes = range(-(degree // 2), degree - degree // 2 + 1)
    # At each such v, a polynomial in u with integer coefficients is left. Unless it is zero, it
    # has no root beyond 1 + its largest coefficient (Cauchy's bound), so one large u decides.
    u = 1 << (norm * max(nodes) ** degree).bit_length() + 1
    k_u = k_at(u)
    return not any(equation.residual(s, u, v, k_u, k_at(v)) for v in nodes)


def proved_k(
    equation: Reflection[int], rates: Sequence[int], s: Ratio[int]
) -> list[Matrix[int]] | None:
    """Return the coefficients of a K(u) that is proved to solve the whole equation, or None."""
    largest = max(abs(x) for x in (*rates, *s, *(term.a for term in equation.r.terms), 1))
    # The base must be well above the coefficients of K. Try a small one first, which is quicker.
    for bits_per_bit in (8, 40):
        base = _PRIME ** (1 + bits_per_bit * largest.bit_length() // 61)
        powers = _powers_of_k(equation, rates, s, base)
        is_regular = powers and _belongs_to(powers, end_matrix(rates), equation.sign)
        if powers and is_regular and _solves_the_equation(equation, s, powers):
            return powers
    return None
