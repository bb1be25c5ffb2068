"""Charges of range 4 and 5 by brute force, modulo a prime. Nothing here knows of the theorem.

A rank can only drop modulo a prime, so finding no charge is a proof that there is none.
"""

from collections import Counter, defaultdict
from functools import cache
from itertools import product

import numpy as np
import pytest

from twospecies_cli.theory.families import FAMILIES

PRIME = 2**31 - 1
UNITS = np.eye(9, dtype=int).reshape(9, 3, 3)
BASIS = np.array([np.eye(3, dtype=int), *UNITS[1:]])  # 1, and |a><b| but for |0><0|
PAIRS = np.array([np.kron(a, b).ravel() for a in BASIS for b in BASIS])
IN_BASIS = np.linalg.inv(PAIRS).round().astype(int)


def commutators(g):
    """For each two basis operators, [h, a ⊗ b] as a list of (c, d, weight)."""
    h = np.zeros((9, 9), int)
    for (x, y), rate in zip([(1, 0), (0, 1), (2, 0), (0, 2), (1, 2), (2, 1)], g, strict=True):
        h[3 * x + y, 3 * x + y] += rate
        h[3 * y + x, 3 * x + y] -= rate
    table = {}
    for n, pair in enumerate(PAIRS.reshape(81, 9, 9)):
        weights = (h @ pair - pair @ h).ravel() @ IN_BASIS
        table[divmod(n, 9)] = [(*divmod(int(k), 9), int(weights[k])) for k in weights.nonzero()[0]]
    return table


@cache
def strings(longest, conserving):
    """Products of basis operators that neither start nor end with 1, shortest first."""
    return [
        s
        for length in range(1, longest + 1)
        for s in product(range(9), repeat=length)
        if s[0] and s[-1]
        if not conserving or sorted(n // 3 for n in s if n) == sorted(n % 3 for n in s if n)
    ]


def charges_by_range(g, longest, conserving):
    table, unknowns = commutators(g), strings(longest, conserving)
    rows = defaultdict(Counter)
    for column, string in enumerate(unknowns):
        padded = (0, *string, 0)
        for site in range(len(string) + 1):
            for *pair, weight in table[padded[site : site + 2]]:
                result = bytes((*padded[:site], *pair, *padded[site + 2 :])).strip(b"\0")
                rows[result][column] += weight
    # With the shortest string of each row as its pivot, a free string is the longest of a charge.
    pivots = {}
    for counter in sorted(rows.values(), key=lambda row: (-min(row), len(row))):
        row = {column: n % PRIME for column, n in counter.items() if n % PRIME}
        while row and (lead := min(row)) in pivots:
            factor = row[lead]
            for column, n in pivots[lead].items():
                if rest := (row.pop(column, 0) - factor * n) % PRIME:
                    row[column] = rest
        if row:
            inverse = pow(row[lead], -1, PRIME)
            pivots[lead] = {column: n * inverse % PRIME for column, n in row.items()}
    return Counter(len(s) for column, s in enumerate(unknowns) if column not in pivots)


@pytest.mark.parametrize("g", [(1, 2, 2, 1, 2, 1), (3, 0, 0, 3, 2, 1), (6, 1, 3, 2, 2, 3)])
@pytest.mark.parametrize(("longest", "conserving"), [(4, False), (5, True)])
@pytest.mark.slow
def test_abc_ahr_and_single_defect_have_only_n_a_n_b_and_h(g, longest, conserving):
    assert charges_by_range(g, longest, conserving) == {1: 2, 2: 1}


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
@pytest.mark.slow
def test_each_family_has_charges_of_range_4_and_5(family):
    found = charges_by_range(family.example, 5, conserving=True)
    assert min(found[3], found[4], found[5]) >= 1
