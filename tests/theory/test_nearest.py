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
        g = [Fraction(2, 7) * random.randrange(9) for _ in range(6)]
        near = classify(Rates(*g)).nearest
        there = classify(near.rates)
        assert there.verdict == "integrable"
        assert near.family in there.labellings["0AB".index(near.vacuum)].families
        assert near.distance * max(g) == max(abs(a - b) for a, b in zip(g, near.rates, strict=True))
        assert near.distance == pytest.approx(least_distance(list(map(float, g))))


def test_the_nearest_point_is_never_degenerate():
    """Setting g_BA to zero and no more would be as close, but then only A and B would move."""
    near = classified("0 0 0 0 5 1").nearest
    assert (near.family, near.rates) == ("three-rate", rates("1 0 1 0 5 0"))
    assert near.distance == pytest.approx(least_distance([0, 0, 0, 0, 5, 1]))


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


def test_a_sum_rule_is_within_reach_if_each_rate_moves_by_a_third():
    """The plainest point, with 0.33 in place of 0.3, is three times as far."""
    found = snap(rates("0.1 0 0 0.2 0.33 0"), Fraction(1, 33))
    assert (found.family, found.rates) == ("case-ii", rates("0.11 0 0 0.21 0.32 0"))
    assert found.distance == Fraction(1, 33)
    assert snap(rates("0.1 0 0 0.2 0.33 0"), Fraction(1, 34)) is None


def test_of_two_families_within_the_tolerance_the_closer_wins():
    found = snap(rates("1 1.02 1 1.02 1.021 1"), Fraction(1, 10))
    assert (found.family, found.rates) == ("b", rates("1 1.02 1 1.02 1.02 1"))
    assert found.distance == Fraction(1, 1021)


def test_a_small_rate_that_would_double_was_not_rounded():
    result = classified("1000 1 1000 2 1000 1")
    assert result.nearest.distance == Fraction(1, 2000) and result.near_miss is None


@pytest.mark.parametrize(
    ("words", "defect", "meant"),
    [
        ("6 1 3 2 2 3.001", "B", "6 1 3 2 2 3"),
        ("3 2 6 1 3.001 2", "A", "3 2 6 1 3 2"),
        ("2 3.001 2 3 6 1", "0", "2 3 2 3 6 1"),
        ("2 1/3 1 0.667 0.667 1", "B", "2 1/3 1 2/3 2/3 1"),
        ("6 1 3 2 2 3.1", None, None),
    ],
)
def test_rounded_rates_of_a_single_defect(words, defect, meant):
    found = classified(words).defect_near_miss
    assert (found and (found.defect, found.rates)) == (defect and (defect, rates(meant)))
