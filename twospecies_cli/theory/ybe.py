"""The Yang-Baxter equation Σ¹(12) Σ²(13) Σ¹(23) = Σ²(23) Σ¹(13) Σ²(12), block by block.

On AAA and BBB both sides are the same product of scalars. That leaves the AAB block and the ABB
block, which is the AAB block of the model with A and B exchanged.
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

_KRONECKER_BITS = 140  # beyond this the long integers cost more than the grid

Point = tuple[int, int, int]
FIRST_POINTS = ((2, 3, 5), (7, 11, 13), (17, 29, 41))


class Failure(NamedTuple):
    """One entry of (left side - right side) that is not zero, at x1, x2, x3 = `point`."""

    entry: int
    point: Point
    residual: Value


def oriented(model: Scattering[Scalar], block: Block) -> Scattering[Scalar]:
    """The model whose AAB block is this block."""
    return model if block == "AAB" else model.swapped()


def entry_name(block: Block, entry: int) -> tuple[str, str]:
    """The row and column of the entry with this index in `residuals`."""
    return BLOCKS[block][entry // 3], BLOCKS[block][entry % 3]


def _triple(u: Weights[Scalar], v: Weights[Scalar], w: Weights[Scalar]) -> tuple[Scalar, ...]:
    """Σ¹(u) Σ²(v) Σ¹(w), row by row. With M = [[p, q], [r, t]], Σ¹ = s ⊕ M and Σ² = M ⊕ s."""
    su, pu, qu, ru, tu = u
    sv, pv, qv, rv, tv = v
    sw, pw, qw, rw, tw = w
    m10, m11, m12, m21, m22, top = rv * sw, tv * pw, tv * qw, sv * rw, sv * tw, su * qv
    return (
        su * pv * sw, top * pw, top * qw,
        pu * m10, pu * m11 + qu * m21, pu * m12 + qu * m22,
        ru * m10, ru * m11 + tu * m21, ru * m12 + tu * m22,
    )  # fmt: skip


def _mirror(weights: Weights[Scalar]) -> Weights[Scalar]:
    s, p, q, r, t = weights
    return s, t, r, q, p


def sides(
    u: Weights[Scalar], v: Weights[Scalar], w: Weights[Scalar]
) -> tuple[tuple[Scalar, ...], tuple[Scalar, ...]]:
    """Both sides of the AAB block, for Σ(x1, x2) = u, Σ(x1, x3) = v and Σ(x2, x3) = w.

    Reading the three sites backwards exchanges Σ¹ and Σ², which gives the right side.
    """
    return _triple(u, v, w), _triple(_mirror(w), _mirror(v), _mirror(u))[::-1]


def residuals(model: Scattering[Scalar], point: Sequence[Scalar]) -> tuple[list[Scalar], Scalar]:
    """The nine entries of left - right in the AAB block: numerators, and their denominator."""
    return _differences(_sigmas(model, *point))


def _sigmas(model: Scattering[Scalar], x1: Scalar, x2: Scalar, x3: Scalar) -> list[Sigma[Scalar]]:
    return [model.sigma(x1, x2), model.sigma(x1, x3), model.sigma(x2, x3)]


def _differences(sigmas: list[Sigma[Scalar]]) -> tuple[list[Scalar], Scalar]:
    left, right = sides(*[sigma.weights() for sigma in sigmas])
    first, second, third = [sigma.aa_den * sigma.mixed_den for sigma in sigmas]
    return list(map(sub, left, right)), first * second * third


def vanishes(model: Scattering[int]) -> bool:
    """Prove or refute the AAB block for integer rates.

    Both sides are linear in each of the three Σ, so a common factor of one Σ can go; that keeps
    the integers short.
    """
    first, second, third = _deciding_values(model)
    pairs = {*product(first, second), *product([*first, *second], third)}
    table = {pair: _primitive(model.sigma(*pair).weights()) for pair in pairs}
    for x1, x2, x3 in product(first, second, third):
        left, right = sides(table[x1, x2], table[x1, x3], table[x2, x3])
        if left != right:
            return False
    return True


def _deciding_values(model: Scattering[int]) -> tuple[Sequence[int], Sequence[int], Sequence[int]]:
    """Values of x1, x2 and x3 such that a residual that is zero at all of them is zero.

    DEGREE + 1 values of each always do. For small rates one value each of x1 and x2 is quicker
    (Kronecker's substitution): x1 = B and x2 = B^(DEGREE + 1) give each monomial its own power
    of B, and a nonzero polynomial with integer coefficients below B is not zero at B.
    """
    nodes = range(-WEIGHT_DEGREE, WEIGHT_DEGREE + 1)
    # A residual is a sum of at most four products of three weights.
    bound = 4 * weight_norm(model) ** 3 * max(nodes) ** DEGREE
    if bound.bit_length() > _KRONECKER_BITS:
        return nodes, nodes, nodes
    base = 1 << bound.bit_length()
    return [base], [base ** (DEGREE + 1)], nodes


def _primitive(weights: Weights[int]) -> Weights[int]:
    common = gcd(*weights) or 1
    s, p, q, r, t = weights
    return s // common, p // common, q // common, r // common, t // common


def _failures(model: Scattering[int], points: Iterable[Sequence[int]]) -> Iterator[Failure]:
    for x1, x2, x3 in points:
        sigmas = _sigmas(model, x1, x2, x3)
        numerators, denominator = _differences(sigmas)
        # The BB entry must be finite too, so that a reader can check the whole 8 × 8 matrix.
        if denominator and all(sigma.bb_den for sigma in sigmas):
            for entry, numerator in enumerate(numerators):
                if numerator:
                    yield Failure(entry, (x1, x2, x3), quotient(numerator, denominator))


@lru_cache(maxsize=1024)
def find_failure(model: Scattering[int]) -> Failure | None:
    """A witness against the AAB block for integer rates, or None once it is proved to hold."""
    failure = next(_failures(model, FIRST_POINTS[:1]), None)
    if failure or vanishes(model):
        return failure
    # A residual times every denominator is a nonzero polynomial of degree below 3 * DEGREE in
    # each momentum, so this grid holds a point where neither is zero.
    grid = product(range(1, 3 * DEGREE + 1), repeat=3)
    return next(_failures(model, chain(FIRST_POINTS[1:], grid)))
