import random

import pytest
import sympy as sp

from twospecies_cli.exact.symbolic.factoring import exact_quotient, factor_list

RING, *LETTERS = sp.ring("x,y,z", sp.ZZ)


def polynomial(generator, letters):
    terms = (sp.prod(x ** generator.randrange(3) for x in letters) for _ in range(7))
    return sum((generator.randint(-9, 9) * term for term in terms), RING.zero)


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_sympy(seed):
    generator = random.Random(seed)
    first, second = (polynomial(generator, LETTERS[generator.randrange(2) :]) for _ in "12")
    whole = first * second * polynomial(generator, LETTERS) * LETTERS[0] ** (seed % 3) * -6
    assert exact_quotient(whole, first) == whole.exquo(first)
    assert exact_quotient(whole + 1, first) is None
    (number, factors), expected = factor_list(whole), whole.factor_list()
    assert (number, dict(factors)) == (expected[0], dict(expected[1]))
