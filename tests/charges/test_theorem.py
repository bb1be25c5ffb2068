"""The steps of docs/nonintegrability.md that are computations, for all rates at once."""

from itertools import combinations, permutations, product
from random import Random

import pytest
import sympy as sp

from twospecies_cli.exact.elimination import equations_of
from twospecies_cli.theory.charges import proof
from twospecies_cli.theory.charges.operators import (
    added,
    commutator,
    traceless,
    with_identity,
)
from twospecies_cli.theory.families import all_planes
from twospecies_cli.theory.rates import degeneracy, reflect, relabel

from ..positive import can_vanish, outside, without_monomial

RING, *RATES = sp.ring("A0,OA,B0,OB,AB,BA", sp.QQ, sp.grevlex)
THIRD = sp.QQ(1, 3)


def scaled(factor, x):
    return {place: factor * entry for place, entry in x.items()}


def images(g):
    return [relabel(x, "".join(n)) for x in (g, reflect(g)) for n in permutations("0AB")]


# Which rates are positive, up to relabelling and reflection, under which the conditions and the
# table of families do not change.
CASES = sorted({tuple(max(images(moving))) for moving in product((0, 1), repeat=6)})
PROPER = [moving for moving in CASES if not degeneracy(moving)]


def generator(moving=(1,) * 6):
    g = [rate * on for rate, on in zip(RATES, moving, strict=True)]
    return g, *proof.split_generator(g)


def safe_pivots(rows, unknowns):
    return [
        (len(entry), len(row), i, column)
        for i, row in enumerate(rows)
        for column, entry in row.items()
        if column < unknowns and not can_vanish(entry)
    ]


def sums_and_differences(rows):
    pairs = combinations(filter(None, rows), 2)
    return [added(a, scaled(sign, b)) for a, b in pairs for sign in (1, -1)]


def eliminate(rows, unknowns):
    """Remove unknowns by pivots that are nonzero at all positive rates.

    Returns how many went, and the equations that are left. At every positive point the system
    is equivalent to these and the ones that fix the unknowns that went.
    """
    gone = 0
    while True:
        if not safe_pivots(rows, unknowns):
            rows += sums_and_differences([r for r in rows if min(r, default=unknowns) < unknowns])
        if not (pivots := safe_pivots(rows, unknowns)):
            return gone, [row for row in rows if row]
        *_, i, column = min(pivots)
        pivot, gone = rows.pop(i), gone + 1
        for j, row in enumerate(rows):
            if column in row:
                _, keep, take = pivot[column].cofactors(row[column])
                new = {c: keep * row.get(c, 0) - take * pivot.get(c, 0) for c in {*row, *pivot}}
                rows[j] = {c: entry for c, entry in new.items() if entry}


def test_the_cases():
    assert (len(PROPER), len(CASES)) == (9, 13)


@pytest.mark.parametrize("moving", PROPER)
def test_condition_1_holds(moving):
    _, h, _ = generator(moving)
    basis = proof.basis_of_v(RING.one)
    for side in (
        [proof.grow_left(h, x) for x in basis],
        [proof.grow_right(h, x, 1) for x in basis],
    ):
        assert eliminate(equations_of(side), 8) == (8, [])


@pytest.mark.parametrize("moving", PROPER)
def test_condition_2_holds(moving):
    _, h, _ = generator(moving)
    grown = [proof.coordinates(proof.grow(h, y)) for y in proof.basis_of_w2(RING.one)]
    assert eliminate(equations_of(grown), 64) == (63, [])
    assert h and not proof.grow(h, h)


def obstructions(moving):
    """Polynomials that all vanish exactly where condition 3 fails."""
    _, h, f = generator(moving)
    unknowns = filter(proof.conserves_particles, proof.basis_of_w2(RING.one))
    columns = [*(proof.grow(h, y) for y in unknowns), proof.obstacle(h, f)]
    gone, rest = eliminate(equations_of(list(map(proof.coordinates, columns))), 10)
    assert gone == 9 and all(list(row) == [10] for row in rest)
    return sorted(
        {without_monomial(row[10]).monic() for row in rest}, key=lambda f: (len(f), str(f))
    )


@pytest.mark.parametrize("moving", PROPER)
def test_condition_3_fails_exactly_on_the_families(moving):
    g, _, _ = generator(moving)
    planes = [[f for f in plane.equations(g) if f] for plane in all_planes()]
    planes = [plane for plane in planes if all(map(can_vanish, plane))]
    equations = obstructions(moving)
    assert list(outside(planes, equations, [])) == []
    for plane in planes:
        basis = sp.polys.groebnertools.groebner(plane, RING) if plane else []
        assert not any(f.rem(basis) if basis else f for f in equations)


def test_the_search_for_solutions_would_notice_a_missing_family():
    g, _, _ = generator()
    first, *others = [p.equations(g) for p in all_planes() if not p.zeros]
    assert first and list(outside(others, obstructions((1,) * 6), []))


def project(x, length):
    return scaled(THIRD * THIRD, traceless(traceless(x, 0), length - 1))


def m(h, f, x, length):
    bonds = [commutator(h, site, x) for site in range(length - 1)]
    return project(added(*bonds, *(commutator(f, site, x) for site in range(length))), length)


def test_identity_behind_the_induction():
    """2 M c_4 - 3 l M c_3 = (l + r) y, as polynomials in the six rates."""
    _, h, f = generator()
    c_3 = proof.grow_left(h, h)
    c_4 = proof.grow_left(h, c_3)
    y = added(
        scaled(-2, project(commutator(h, 0, c_3), 3)),
        scaled(-1, project(commutator(h, 1, c_3), 3)),
        *(scaled(-weight, commutator(f, site, c_3)) for site, weight in enumerate((2, 2, 1))),
        commutator(h, 0, with_identity(commutator(f, 0, h), 0)),
    )
    left = added(scaled(2, m(h, f, c_4, 4)), scaled(-3, proof.grow_left(h, m(h, f, c_3, 3))))
    assert left and y == project(y, 3)
    assert left == added(proof.grow_left(h, y), proof.grow_right(h, y, 3))
    assert proof.obstacle(h, f) == scaled(9, m(h, f, c_3, 3))


def test_ml_less_lm_commutes_with_r():
    random = Random(0)
    h, f = proof.split_generator([sp.QQ(random.randint(1, 99)) for _ in range(6)])
    words = ["".join(word) for word in product("0AB", repeat=3)]
    x = project({tuple(random.choices(words, k=2)): sp.QQ(n) for n in range(1, 30)}, 3)

    def d(x, length):
        after = m(h, f, proof.grow_left(h, x), length + 1)
        return added(after, scaled(-1, proof.grow_left(h, m(h, f, x, length))))

    assert d(proof.grow_right(h, x, 3), 4) == proof.grow_right(h, d(x, 3), 4) != {}
