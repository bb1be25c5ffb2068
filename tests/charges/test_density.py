from collections import Counter
from itertools import product
from random import Random

import pytest
import sympy as sp

from twospecies_cli import Rates, classify
from twospecies_cli.theory.charges.search import search_charges
from twospecies_cli.theory.families import FAMILIES
from twospecies_cli.theory.rates import PAIRS

from ..support import rates


def conserved_charge(g):
    return search_charges(g).density


def applied(density, vector):
    """The sum of a local operator over a ring, applied to {configuration: amplitude}."""
    result = Counter()
    for word, amplitude in vector.items():
        for site in range(len(word)):
            turned = word[site:] + word[:site]
            for (row, column), entry in density.items():
                if turned.startswith(column):
                    moved = row + turned[len(row) :]
                    result[moved[-site:] + moved[:-site]] += entry * amplitude
    return result


def commutes(g, density, length):
    h = {}
    for pair, rate in zip(PAIRS, g, strict=True):
        h |= {(pair, pair): rate, (pair[::-1], pair): -rate}
    words = map("".join, product("0AB", repeat=length))
    for word in {min(w[i:] + w[:i] for i in range(length)) for w in words}:
        difference = applied(h, applied(density, {word: 1}))
        difference.subtract(applied(density, applied(h, {word: 1})))
        if any(sp.expand(entry) != 0 for entry in difference.values() if entry != 0):
            return False
    return True


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_charge_commutes_on_a_ring_of_seven(family):
    density = conserved_charge(Rates(*family.example))
    assert any(row[0] != column[0] and row[2] != column[2] for row, column in density)
    assert commutes(family.example, density, 7)
    assert not commutes((1, 2, 2, 1, 2, 1), density, 6)


@pytest.mark.parametrize("words", ["x 0 0 y z 0", "sqrt(2) 1 sqrt(2) 1 1 sqrt(2)"])
def test_symbolic_charge_commutes_on_a_ring_of_six(words):
    assert commutes(rates(words), conserved_charge(rates(words)), 6)


@pytest.mark.parametrize("words", ["6 1 3 2 2 3", "1 2 2 1 2 1", "3 0 0 3 2 1", "1 q q 1 q 1"])
def test_no_charge(words):
    assert conserved_charge(rates(words)) is None


def test_charge_exists_exactly_for_integrable_and_degenerate_rates():
    random, seen = Random(7), Counter()
    for _ in range(120):
        g = Rates(*(random.choice((0, 0, 0, 1, 2, 4)) for _ in range(6)))
        verdict = classify(g).verdict
        seen[verdict] += 1
        assert (conserved_charge(g) is not None) == (verdict in ("integrable", "degenerate")), g
    assert min(seen[v] for v in ("integrable", "degenerate", "criterion-fails")) >= 10
