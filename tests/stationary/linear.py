"""A test for a matrix product state that knows no classes.

In one sector, are there weights f ≠ 0, and numbers φ on the sectors with one site fewer, both
invariant under rotation, with g_XY f(XYw) - g_YX f(YXw) = φ(Xw) - φ(Yw)?
"""

from functools import cache
from itertools import permutations, product

from flint import nmod_mat
from sympy.utilities.iterables import multiset_permutations

from twospecies_cli import Rates, classify
from twospecies_cli.theory.rates import PAIRS, degeneracy, reflect, relabel

PRIME = 2**61 - 1


def necklace(word):
    return min(word[i:] + word[:i] for i in range(len(word)))


@cache
def equations(sector):
    """The pair XY and the columns of f(XYw), f(YXw), φ(Xw) and φ(Yw); and how many f and φ."""
    words = ["".join(word) for word in multiset_permutations(sector)]
    terms = [
        (w[:2], list(map(necklace, (w, w[1::-1] + w[2:], w[0] + w[2:], w[1:]))))
        for w in words
        if w[0] < w[1]
    ]
    unknowns = sorted({x for _, four in terms for x in four}, key=lambda x: (-len(x), x))
    column = {x: i for i, x in enumerate(unknowns)}
    weights = sum(len(x) == len(sector) for x in unknowns)
    return [(pair, [column[x] for x in four]) for pair, four in terms], weights, len(unknowns)


def has_solution(rates, sector):
    """Modulo a large prime. Some f is not zero if the columns of f add less than their number."""
    g, (terms, weights, size) = dict(zip(PAIRS, rates, strict=True)), equations(sector)
    whole, only_phi = nmod_mat(len(terms), size, PRIME), nmod_mat(len(terms), size - weights, PRIME)
    for row, (pair, columns) in enumerate(terms):
        for column, value in zip(columns, (g[pair], -g[pair[::-1]], -1, 1), strict=True):
            whole[row, column] += value
            if column >= weights:
                only_phi[row, column - weights] += value
    return whole.rank() < only_phi.rank() + weights


def images(rates):
    """The same model under every relabelling and reflection."""
    namings = map("".join, permutations("0AB"))
    return sorted({tuple(relabel(g, x)) for x in namings for g in (rates, reflect(rates))})


def grid(top):
    """One model of each class in {0 … top}⁶ that is not degenerate."""
    points = product(range(top + 1), repeat=6)
    return [g for g in points if not degeneracy(g) and g == images(g)[0]]


def freezes(rates):
    """Three one-way moves in a cycle. Any frozen word solves the equations."""
    return list(map(bool, rates)) in ([1, 0, 0, 1, 0, 1], [0, 1, 1, 0, 1, 0])


def in_table(rates):
    return any(x.kind != "detailed-balance" for x in classify(Rates(*rates)).stationary)
