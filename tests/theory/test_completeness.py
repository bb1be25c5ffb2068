"""The family table is complete: the admissible solutions of the YBE are exactly its planes.

Rates with an S-matrix in case I are (r, α l, α r, l, p, q) with β = 1. For each choice of which
of r, l, p, q vanish, the rest and α are positive symbols. Case II is one family by definition.
"""

from collections import defaultdict
from itertools import product

import pytest
import sympy as sp

from twospecies_cli.theory.cases import case_of
from twospecies_cli.theory.families import FAMILIES, plane_of
from twospecies_cli.theory.rates import RateTuple
from twospecies_cli.theory.scattering import Scattering
from twospecies_cli.theory.ybe import residuals
from twospecies_cli.theory.ybe_symbolic import polynomial_model

from ..positive import outside, without_monomial

RING, *UNKNOWNS = sp.ring("alpha,r,l,p,q", sp.QQ, sp.grevlex)
WITH_MOMENTA, *GENERATORS = sp.ring("x1,x2,x3,alpha,r,l,p,q", sp.ZZ)
PATTERNS = [pattern for family in FAMILIES.values() for pattern in family.patterns]
CASES = [moving for moving in product((1, 0), repeat=4) if any(moving[:2])]


def case_one(alpha, parameters, moving):
    right, left, p, q = (x * on for x, on in zip(parameters, moving, strict=True))
    return Scattering(RateTuple(right, alpha * left, alpha * right, left, p, q), "I", alpha, 1)


def coefficients(model):
    """The polynomials in the rates that vanish exactly when both blocks hold, shortest first."""
    found = defaultdict(dict)
    for block, oriented in enumerate((model, model.swapped())):
        for entry, numerator in enumerate(residuals(oriented, GENERATORS[:3])[0]):
            for powers, number in numerator.items():
                found[block, entry, powers[:3]][powers[3:]] = number
    return sorted(map(RING, found.values()), key=len)


def solutions_outside(patterns, moving):
    g = case_one(UNKNOWNS[0], UNKNOWNS[1:], moving).rates
    planes = [plane_of(pattern).equations(g) for pattern in patterns]
    planes = [[without_monomial(f) for f in plane if f] for plane in planes]
    return list(outside(planes, coefficients(case_one(GENERATORS[3], GENERATORS[4:], moving)), []))


@pytest.mark.parametrize("moving", CASES)
@pytest.mark.slow
def test_every_solution_is_in_the_table(moving):
    assert solutions_outside(PATTERNS, moving) == []


@pytest.mark.parametrize("pattern", PATTERNS)
def test_every_plane_of_the_table_is_a_solution(pattern):
    letters = dict(zip("ghpqr", GENERATORS[3:], strict=True))
    g = RateTuple._make(
        sum((letters.get(c, 0) for c in word), WITH_MOMENTA.zero) for word in pattern.split()
    )
    assert coefficients(polynomial_model(g, case_of(g))) == []


def test_case_two_holds_for_any_alpha_and_beta():
    alpha, beta, p, q = GENERATORS[3:7]
    zero = WITH_MOMENTA.zero
    g = RateTuple(p, zero, zero, q, p + q, zero)
    assert coefficients(Scattering(g, "II", alpha, beta)) == []


def test_the_papers_list_alone_is_not_complete():
    listed = [p for family in FAMILIES.values() if family.in_paper for p in family.patterns]
    no_equation_at_all = []
    assert solutions_outside(listed, (1, 0, 1, 0)) == [no_equation_at_all]
