from fractions import Fraction
from random import Random

import numpy as np
import pytest
from scipy.optimize import linprog

from twospecies_cli import Rates, classify
from twospecies_cli.theory.families import all_planes
from twospecies_cli.theory.rounding import snap

from ..support import classified, rates


def least_distance(g):
    """By linear programming over every plane: the unknowns are six rates and the distance."""
    bounds = np.block([[np.eye(6), -np.ones((6, 1))], [-np.eye(6), -np.ones((6, 1))]])
    limits, cost = [*g, *(-rate for rate in g)], np.eye(7)[6]
    systems = (np.array(plane.equations(np.eye(6, 7))) for plane in all_planes())
    return min(linprog(cost, bounds, limits, a, np.zeros(len(a))).fun for a in systems) / max(g)


def test_nearest_is_integrable_and_closest():
    random = Random(4)
    for _ in range(12):
        g = [random.choice((0, *range(1, 9))) for _ in range(6)]
        near = classify(Rates(*g)).nearest
        there = classify(near.rates)
        assert there.verdict == "integrable"
        assert near.family in there.labellings["0AB".index(near.vacuum)].families
        assert near.distance * max(g) == max(abs(a - b) for a, b in zip(g, near.rates, strict=True))
        assert near.distance == pytest.approx(least_distance(g))


@pytest.mark.parametrize("words", ["3 1 3 1 3 1", "0 0 0 0 0 0", "1 q q 1 q 1"])
def test_no_nearest(words):
    assert classified(words).nearest is None


@pytest.mark.parametrize(
    ("words", "tolerance", "family", "moved"),
    [
        ("0.1 0 0 0.2 0.30000000000000004 0", "1e-12", "case-ii", "0.1 0 0 0.2 0.3 0"),
        ("1 1/3 1 0.333 1 1/3", "1e-3", "a", "1 1/3 1 1/3 1 1/3"),
        ("1 1e-17 2 0 5 0", "1e-12", "three-rate", "1 0 2 0 5 0"),
        ("1 sqrt(2) 1 1.41421 1 sqrt(2)", "1e-5", "a", "1 sqrt(2) 1 sqrt(2) 1 sqrt(2)"),
    ],
)
def test_rounded_rates(words, tolerance, family, moved):
    assert classified(words).near_miss.family == family
    found = snap(rates(words), Fraction(tolerance))
    assert (found.family, found.rates) == (family, rates(moved))


def test_nothing_moves_outside_the_tolerance_or_on_a_family():
    assert snap(rates("1 1/3 1 0.333 1 1/3"), Fraction(1, 10**5)) is None
    assert snap(rates("3 1 3 1 3 1"), Fraction(1, 100)) is None
    assert classified("1 2 2 1 2 1").near_miss is None
