from fractions import Fraction
from itertools import product
from random import Random

import pytest
import sympy as sp

from twospecies_cli.theory import ybe
from twospecies_cli.theory.rates import RateTuple
from twospecies_cli.theory.scattering import WEIGHT_DEGREE, Scattering, weight_norm
from twospecies_cli.theory.ybe import DEGREE, residuals, vanishes

from .. import paper
from ..support import classified, rates


def as_matrix(sigma):
    mixed = sp.Matrix(2, 2, sigma[4:8]) / sigma.mixed_den
    return sp.diag(sp.S(sigma.aa) / sigma.aa_den, mixed, sp.S(sigma.bb) / sigma.bb_den)


@pytest.mark.parametrize(
    ("words", "alpha", "beta", "blocks"),
    [
        ("3 1 3 1 3 1", 1, 1, ("AAB", "ABB")),
        ("3 1 1 3 3 1", 1, 3, ("AAB", "ABB")),
        ("2 1 2 1 0 0", 1, 1, ("AAB", "ABB")),
        ("7 0 3 0 5 0", 3, 7, ("AAB", "ABB")),
        ("2 0 0 3 5 0", 1, 1, ("AAB", "ABB")),
        ("6 1 3 2 2 3", 1, 2, ("AAB",)),
        ("3 2 6 1 3 2", 2, 1, ("ABB",)),
        ("1 0 1 0 1 1", 1, 1, ()),
    ],
)
@pytest.mark.slow
def test_fast_test_agrees_with_plain_sympy(words, alpha, beta, blocks):
    assert paper.blocks_that_hold(rates(words), alpha, beta) == blocks
    assert classified(words).labellings[0].blocks == blocks


@pytest.mark.parametrize(
    "words",
    [
        "1 2 2 1 2 1",
        "6 1 3 2 2 3",
        "3 2 6 1 3 2",
        "1/3 2 1 2/3 5 0",
        "1 0 2 0 1 1",
        "3 0 1 0 4 7",  # the BB entry has a pole at the first momenta that are tried
    ],
)
def test_witness_is_an_entry_of_the_papers_equation(words):
    witness = classified(words).witness
    matrix = paper.difference(rates(words), witness.alpha, witness.beta, witness.momenta)
    row, column = (int(name.replace("A", "0").replace("B", "1"), 2) for name in witness.entry)
    assert type(witness.residual) is Fraction
    assert matrix[row, column] == witness.residual != 0
    assert all(entry.is_finite for entry in matrix)


@pytest.mark.parametrize(
    ("words", "condition", "reason"),
    [
        ("0 2 0 0 1 1", "g_B0 + g_0B > 0", "B never hops past 0"),
        ("0 0 0 2 1 1", "g_A0 + g_0A > 0", "A never hops past 0"),
        ("1 2 0 3 1 1", "alpha*g_A0 = beta*g_B0", "A hops right and B does not"),
        ("0 2 1 3 1 1", "alpha*g_A0 = beta*g_B0", "B hops right and A does not"),
        ("1 2 3 0 1 1", "g_0A/alpha = g_0B/beta", "A hops left and B does not"),
        ("1 0 3 2 1 1", "g_0A/alpha = g_0B/beta", "B hops left and A does not"),
        ("1 2 3 6 1 1", "g_A0*g_0A = g_B0*g_0B", "g_A0*g_0A differs from g_B0*g_0B"),
    ],
)
def test_why_there_is_no_s_matrix(words, condition, reason):
    witness = classified(words).witness
    assert (witness.condition, witness.reason) == (condition, reason)
    assert witness.kind == ("excluded" if "never" in reason else "dispersion")


@pytest.mark.parametrize("words", ["6 1 3 2 5 7", "0 2/3 0 5 3 0", "7 0 3 0 5 0", "3 1 1 3 3 1"])
def test_the_ratio_of_alpha_to_beta_matches_the_dispersions(words):
    g, ratio = rates(words), classified(words).labellings[0].ratio
    assert ratio * g.g_A0 == g.g_B0 and g.g_0A / ratio == g.g_0B


def test_sigma_is_the_papers_and_unitary():
    random = Random(3)
    for _ in range(20):
        alpha, beta, right, left, ab, ba, u, v = (random.randint(1, 10**4) for _ in range(8))
        for g, case in (
            ((beta * right, alpha * left, alpha * right, beta * left, ab, ba), "I"),
            ((right, 0, 0, left, right + left, 0), "II"),
        ):
            model = Scattering(RateTuple(*g), case, alpha, beta)
            assert as_matrix(model.sigma(u, v)) == paper.sigma(g, alpha, beta, u, v)
            for m in (model, model.swapped()):
                assert as_matrix(m.sigma(u, v)) * as_matrix(m.sigma(v, u)) == sp.eye(4)


@pytest.mark.parametrize("case", ["I", "II"])
def test_degree_bound_behind_the_proof(case):
    _, u, v, w, *parameters = sp.ring("u,v,w,alpha,beta,g:6", sp.ZZ)
    weights = Scattering(RateTuple(*parameters[2:]), case, *parameters[:2]).sigma(u, v).weights()
    assert max(weight.degree(x) for weight in weights for x in (u, v)) <= WEIGHT_DEGREE
    numerators, _ = residuals(Scattering(RateTuple(2, 3, 5, 7, 11, 13), case, 17, 19), (u, v, w))
    assert max(entry.degree(x) for entry in numerators for x in (u, v, w)) <= DEGREE


@pytest.mark.parametrize("case", ["I", "II"])
def test_coefficient_bound_behind_the_proof(case):
    """With G the largest rate and K the larger of α and β, a weight's norm is at most 128 G³K⁶."""
    _, u, v, *parameters = sp.ring("u,v,alpha,beta,g:6", sp.ZZ)
    for weight in (
        Scattering(RateTuple(*parameters[2:]), case, *parameters[:2]).sigma(u, v).weights()
    ):
        assert weight.l1_norm() <= 128
        assert all(sum(powers[2:4]) <= 6 and sum(powers[4:]) == 3 for powers in weight)
    assert weight_norm(Scattering(RateTuple(1, 2, 3, 5, 0, 4), case, 2, 7)) == 128 * 5**3 * 7**6


@pytest.mark.parametrize("scale", [1, 10**20])
def test_the_momenta_of_the_proof_decide_a_polynomial(scale):
    """A momentum takes more values than its degree, or one value above every coefficient."""
    model = Scattering(RateTuple(*[scale * n for n in (6, 1, 3, 2, 5, 7)]), "I", 1, 2)
    first, second, third = ybe._deciding_values(model)
    assert len(set(third)) > DEGREE
    if scale > 1:
        assert min(len(set(first)), len(set(second))) > DEGREE
        return
    _, u, v = sp.ring("u,v", sp.ZZ)
    largest = max(entry.max_norm() for w in third for entry in residuals(model, (u, v, w))[0])
    assert first[0] > largest and second[0] == first[0] ** (DEGREE + 1)


def test_both_proofs_agree(monkeypatch):
    models = [
        Scattering(RateTuple(right, alpha * left, alpha * right, left, ab, ba), "I", alpha, 1)
        for alpha, right, left, ab, ba in product((1, 2), (1, 2), *[(0, 1, 2)] * 3)
    ]
    by_substitution = list(map(vanishes, models))
    monkeypatch.setattr(ybe, "_KRONECKER_BITS", 0)
    assert list(map(vanishes, models)) == by_substitution
    assert set(by_substitution) == {True, False}
