from fractions import Fraction
from itertools import permutations
from random import Random

import pytest

from twospecies_cli import Rates, classify
from twospecies_cli.theory import criterion
from twospecies_cli.theory.families import FAMILIES, plane_of
from twospecies_cli.theory.rates import relabel

from ..support import classified, point_on

PATTERNS = [(family.id, pattern) for family in FAMILIES.values() for pattern in family.patterns]


def samples():
    random = Random(1)
    yield from (point_on(pattern, random) for _, pattern in PATTERNS)
    yield from ([6, 1, 3, 2, 2, 3], [1, 2, 2, 1, 2, 1], [1, 0, 0, 2, 0, 0])
    yield from ([random.choice((0, 0, 1, 2, 3)) for _ in range(6)] for _ in range(150))


def test_verdict_survives_rescaling_reflection_and_relabelling():
    random, seen = Random(2), set()
    for g in samples():
        scale = Fraction(random.randint(1, 10**9), random.randint(1, 10**9))
        images = [[scale * rate for rate in g], [g[i ^ 1] for i in range(6)]]
        images += [relabel(g, "".join(names)) for names in permutations("0AB")]
        verdicts = {classify(Rates(*image)).verdict for image in images}
        assert len(verdicts) == 1, g
        seen |= verdicts
    assert len(seen) == 4


@pytest.mark.parametrize(("family", "pattern"), PATTERNS)
def test_random_points_pass_and_a_tiny_move_is_noticed(family, pattern):
    random = Random(pattern)
    plane = plane_of(pattern)
    for _ in range(3):
        g = point_on(pattern, random)
        result = classify(Rates(*g))
        assert (result.ybe, result.families[0]) == ("holds", family)
        for i in range(6):
            moved = [rate + Fraction(i == j, 10**30) for j, rate in enumerate(g)]
            if any(plane.equations(moved)):
                after = classify(Rates(*moved))
                assert family not in after.families
                # The 5-vertex model is a slice of the three-rate family.
                assert (after.ybe == "holds") == (after.families == ("three-rate",))


def test_verdict_does_not_come_from_the_family_table(monkeypatch):
    monkeypatch.setattr(criterion, "families_of", lambda g: ())
    assert classified("3 1 3 1 3 1").verdict == "integrable"
    monkeypatch.setattr(criterion, "families_of", lambda g: ("a",))
    assert classified("1 2 2 1 2 1").verdict == "criterion-fails"


@pytest.mark.parametrize("family", FAMILIES.values(), ids=FAMILIES)
def test_each_example_is_of_its_family(family):
    assert classify(Rates(*family.example)).families[0] == family.id
