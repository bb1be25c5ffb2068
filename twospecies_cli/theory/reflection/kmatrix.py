"""The proof that an end passes: K(u) is solved for, and put into the full reflection equation."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from math import isqrt, lcm

from ...exact.elimination import Row, null_space
from ...exact.kinds import Scalar
from ...exact.matrices import Matrix, combination, times
from .equation import PLACES, Reflection, end_matrix
from .rmatrix import Ratio

_PRIME = 2**61 - 1
_HIGHEST_DEGREE = 8  # of K(u); more digits than this mean that the base was too small


def solve_for_k(
    equation: Reflection[Scalar], rates: Sequence[Scalar], s: Ratio[Scalar], u: Scalar
) -> Matrix[Scalar]:
    """The K(u) that solves Λ(ū) K = K Λ(u), up to a factor; empty if there is none."""
    b, one, domain = end_matrix(rates), equation.r.one, equation.domain
    before, below = equation.whole(b, equation.reflected(u, s))
    after, other = equation.whole(b, (u, one))
    factors = domain.primitive({0: other, 1: below})
    before, after = combination([(factors[0], before)]), combination([(factors[1], after)])
    rows: defaultdict[tuple[int, int], Row[Scalar]] = defaultdict(dict)
    for unknown, place in enumerate(PLACES):
        unit = equation.on_end({place: one})
        for entry, x in combination([(1, times(before, unit)), (-1, times(unit, after))]).items():
            rows[entry][unknown] = x
    simplest_first = sorted(rows.values(), key=lambda row: sum(map(domain.size, row.values())))
    vector = null_space(simplest_first, len(PLACES), domain, least=1)[0]
    k = {PLACES[unknown]: x for unknown, x in vector.items()}
    # Elimination stopped at eight equations, which is quicker, so the others are still to be met.
    wide = equation.on_end(k)
    rest = combination([(1, times(before, wide)), (-1, times(wide, after))])
    return {} if any(map(domain.is_nonzero, rest.values())) else k


def _digits(number: Fraction, base: int) -> list[Fraction] | None:
    """The small fractions c_n with Σ c_n baseⁿ = number, if there are a few such."""
    digits = []
    while number:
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
    """K as a polynomial in u, read off from the digits of K(base). This only proposes it."""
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
    """Whether K = 1 + 2εB u + … up to a factor."""
    lead = powers[0].get((0, 0), 0)
    rest = combination([(1, powers[1]), (-2 * sign * lead, b)])
    identity = {(i, i): 1 for i in range(3)}
    are_multiples = (x == combination([(x.get((0, 0), 0), identity)]) for x in (powers[0], rest))
    return bool(lead) and all(are_multiples)


def residual_bounds(
    equation: Reflection[int], s: Ratio[int], powers: list[Matrix[int]]
) -> tuple[int, int]:
    """Bounds on an entry of the residual: on its degree in u or v, and on its Σ|coefficient|."""
    terms = equation.r.terms
    parameter = abs(s[0]) + abs(s[1])  # bounds the numerator and the denominator of u and of ū
    denominator = parameter**2 * max(1 + abs(a) + abs(b) + abs(c) for a, b, c, _ in terms)
    rate = max(abs(x) for term in terms for x in term.moves.values())
    # In a column of Ř, the 1 and one move with its two entries are all that is not zero.
    r_norm = (1 + 4 * rate) * denominator ** len(terms)
    k_norm = sum(abs(x) for power in powers for x in power.values())
    return 4 * len(terms) + len(powers) - 1, 2 * r_norm**4 * k_norm**2


def _solves_the_equation(
    equation: Reflection[int], s: Ratio[int], powers: list[Matrix[int]]
) -> bool:
    """A polynomial is zero if it is at one more v than its degree, and at a u beyond its roots."""

    def k_at(x: int) -> Matrix[int]:
        return combination((x**n, power) for n, power in enumerate(powers))

    degree, norm = residual_bounds(equation, s, powers)
    nodes = range(-(degree // 2), degree - degree // 2 + 1)
    u = 1 << (norm * max(nodes) ** degree).bit_length() + 1
    k_u = k_at(u)
    return not any(equation.residual(s, u, v, k_u, k_at(v)) for v in nodes)


def proved_k(
    equation: Reflection[int], rates: Sequence[int], s: Ratio[int]
) -> list[Matrix[int]] | None:
    """For integer rates, the powers of u in a K that is proved to solve the full equation."""
    largest = max(abs(x) for x in (*rates, *s, *(term.a for term in equation.r.terms), 1))
    for bits_per_bit in (8, 40):
        base = _PRIME ** (1 + bits_per_bit * largest.bit_length() // 61)
        powers = _powers_of_k(equation, rates, s, base)
        is_regular = powers and _belongs_to(powers, end_matrix(rates), equation.sign)
        if powers and is_regular and _solves_the_equation(equation, s, powers):
            return powers
    return None
