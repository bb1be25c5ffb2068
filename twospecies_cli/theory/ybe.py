"""The Yang-Baxter equation, and its proof or refutation for integer rates.

Write Σ¹ for Σ acting on the first two of three particles, and Σ² for Σ on the last two. With the
momenta x1, x2 and x3, the equation is

    Σ¹(x1, x2) Σ²(x1, x3) Σ¹(x2, x3) = Σ²(x2, x3) Σ¹(x1, x3) Σ²(x1, x2).

Σ conserves the number of each species, so these 8 × 8 matrices fall into blocks. On AAA and BBB
both sides are the same product of numbers. That leaves the 3 × 3 block AAB, and the block ABB,
which is the AAB block of the model with A and B exchanged. So only AAB is written out here.

Five entries of Σ enter that block, and are called its weights: s is the AA entry, and
M = [[p, q], [r, t]] acts on AB and BA. On the basis AAB, ABA, BAA, Σ¹ = s ⊕ M and Σ² = M ⊕ s.

A residual is an entry of the left side minus the right side. With its denominators cleared it is a
polynomial in the momenta. One nonzero value refutes the equation, and is kept as the witness. To
prove the equation, the residuals are evaluated at so many points that they must be zero everywhere.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, product
from math import gcd
from operator import sub
from typing import Literal, NamedTuple, TypeAlias

from ..exact.kinds import Scalar, Value
from ..exact.values import quotient
from .scattering import WEIGHT_DEGREE, Scattering, Sigma, Weights, weight_norm

Block: TypeAlias = Literal["AAB", "ABB"]
BLOCKS: dict[Block, tuple[str, str, str]] = {
    "AAB": ("AAB", "ABA", "BAA"),
    "ABB": ("BBA", "BAB", "ABB"),
}
"""The rows and columns of each block, in the order that `residuals` uses."""

DEGREE = 2 * WEIGHT_DEGREE
"""Each momentum enters two of the three factors, which bounds its degree in a residual."""

Point = tuple[int, int, int]
FIRST_POINTS = ((2, 3, 5), (7, 11, 13), (17, 29, 41))
"""The momenta at which a witness is looked for first."""

_KRONECKER_BITS = 140  # with a longer base, Kronecker's substitution is slower than the grid


class Failure(NamedTuple):
    """A residual that is not zero at the momenta `point`. `entry` is its index in `residuals`."""

    entry: int
    point: Point
    residual: Value


def oriented(model: Scattering[Scalar], block: Block) -> Scattering[Scalar]:
    """Return the model whose AAB block is this block of the given model."""
    return model if block == "AAB" else model.swapped()


def entry_name(block: Block, entry: int) -> tuple[str, str]:
    """Return the row and the column of the entry that has this index in `residuals`."""
    return BLOCKS[block][entry // 3], BLOCKS[block][entry % 3]


def sides(
    u: Weights[Scalar], v: Weights[Scalar], w: Weights[Scalar]
) -> tuple[tuple[Scalar, ...], tuple[Scalar, ...]]:
    """Return both sides of the AAB block, row by row.

    u, v and w are the weights of Σ(x1, x2), Σ(x1, x3) and Σ(x2, x3). Reading the three particles
    backwards exchanges Σ¹ and Σ² and reverses the basis, so one formula gives both sides.
    """
    return _product(u, v, w), _product(_mirrored(w), _mirrored(v), _mirrored(u))[::-1]


def _product(u: Weights[Scalar], v: Weights[Scalar], w: Weights[Scalar]) -> tuple[Scalar, ...]:
    """Return the nine entries of Σ¹(u) Σ²(v) Σ¹(w), row by row."""
    su, pu, qu, ru, tu = u
    sv, pv, qv, rv, tv = v
    sw, pw, qw, rw, tw = w
    # The rows 1 and 2 of m = Σ²(v) Σ¹(w), counted from 0. Σ¹(u) mixes just these two.
    m10, m11, m12, m21, m22 = rv * sw, tv * pw, tv * qw, sv * rw, sv * tw
    su_qv = su * qv
    return (
        su * pv * sw, su_qv * pw,          su_qv * qw,
        pu * m10,     pu * m11 + qu * m21, pu * m12 + qu * m22,
        ru * m10,     ru * m11 + tu * m21, ru * m12 + tu * m22,
    )  # fmt: skip


def _mirrored(weights: Weights[Scalar]) -> Weights[Scalar]:
    """Return the weights with the two particles read backwards, so that AB and BA swap."""
    s, p, q, r, t = weights
    return s, t, r, q, p


def residuals(model: Scattering[Scalar], point: Sequence[Scalar]) -> tuple[list[Scalar], Scalar]:
    """Return the numerators of the nine residuals of the AAB block, and their denominator."""
    return _residuals_of(_sigmas(model, *point))


def _sigmas(model: Scattering[Scalar], x1: Scalar, x2: Scalar, x3: Scalar) -> list[Sigma[Scalar]]:
    """Return the three matrices in the equation."""
    return [model.sigma(x1, x2), model.sigma(x1, x3), model.sigma(x2, x3)]


def _residuals_of(sigmas: list[Sigma[Scalar]]) -> tuple[list[Scalar], Scalar]:
    """Return what `residuals` does, for three matrices that are already built."""
    left, right = sides(*[sigma.weights() for sigma in sigmas])
    first, second, third = [sigma.aa_den * sigma.mixed_den for sigma in sigmas]
    return list(map(sub, left, right)), first * second * third


# A scan over rates meets one model many times: rescaled, relabelled, and as the other block.
@lru_cache(maxsize=2048)
def find_failure(model: Scattering[int]) -> Failure | None:
    """Return a witness against the AAB block, or None once the block is proved to hold."""
    failure = next(_failures_at(model, FIRST_POINTS[:1]), None)
    if failure or vanishes(model):
        return failure
    # Some residual is not the zero polynomial, but the first point was a zero or a pole of it. That
    # residual times every denominator has a degree below 3 * DEGREE in each momentum, so this grid
    # holds a point where neither is zero.
    grid = product(range(1, 3 * DEGREE + 1), repeat=3)
    return next(_failures_at(model, chain(FIRST_POINTS[1:], grid)))


def _failures_at(model: Scattering[int], points: Iterable[Sequence[int]]) -> Iterator[Failure]:
    """Yield the nonzero residuals at these momenta, leaving out the poles of Σ."""
    for x1, x2, x3 in points:
        sigmas = _sigmas(model, x1, x2, x3)
        numerators, denominator = _residuals_of(sigmas)
        # The BB entry must be finite too, so that a reader can check the whole 8 × 8 matrix.
        if denominator and all(sigma.bb_den for sigma in sigmas):
            for entry, numerator in enumerate(numerators):
                if numerator:
                    yield Failure(entry, (x1, x2, x3), quotient(numerator, denominator))


def vanishes(model: Scattering[int]) -> bool:
    """Return whether every residual of the AAB block is zero for all momenta. This is a proof."""
    first, second, third = _deciding_values(model)
    pairs = {*product(first, second), *product([*first, *second], third)}
    weights = {pair: _in_lowest_terms(model.sigma(*pair).weights()) for pair in pairs}
    for x1, x2, x3 in product(first, second, third):
        left, right = sides(weights[x1, x2], weights[x1, x3], weights[x2, x3])
        if left != right:
            return False
    return True


def _deciding_values(model: Scattering[int]) -> tuple[Sequence[int], Sequence[int], Sequence[int]]:
    """Return values of x1, x2 and x3 such that a residual that is zero at all of them is zero.

    DEGREE + 1 values of each always do. For small rates, one value each of x1 and x2 is quicker
    (Kronecker's substitution): x1 = B and x2 = B^(DEGREE + 1) give each monomial its own power
    of B, and a nonzero polynomial with integer coefficients below B is not zero at B.
    """
    nodes = range(-WEIGHT_DEGREE, WEIGHT_DEGREE + 1)
    # A residual is a sum of at most four products of three weights. With x3 set to one of the
    # nodes, no coefficient in x1 and x2 is above this bound.
    bound = 4 * weight_norm(model) ** 3 * max(nodes) ** DEGREE
    if bound.bit_length() > _KRONECKER_BITS:
        return nodes, nodes, nodes
    base = 1 << bound.bit_length()
    return [base], [base ** (DEGREE + 1)], nodes


def _in_lowest_terms(weights: Weights[int]) -> Weights[int]:
    """Divide the weights by their common factor, which keeps the integers short.

    Both sides of the equation are linear in each Σ, so this does not change whether they agree.
    """
    common = gcd(*weights) or 1
    s, p, q, r, t = weights
    return s // common, p // common, q // common, r // common, t // common
