"""The derived objects, against the classifier's and against those the paper prints."""

import pytest
import sympy as sp

from twospecies_cli.theory.derivation.algebra import derive_algebra
from twospecies_cli.theory.derivation.renamed_model import NoSuchObject, RenamedModel
from twospecies_cli.theory.derivation.smatrix import derive_smatrix
from twospecies_cli.theory.derivation.yang_baxter import derive_ybe
from twospecies_cli.theory.model import Model
from twospecies_cli.theory.scattering import Scattering, abcd

from .. import paper
from ..paper import x1, x2
from ..support import classified, rates

g, h, p, q = sp.symbols("g h p q", positive=True)
lam, eta = sp.symbols("lambda eta")


def same(left, right):
    difference = sp.Matrix([left]) - sp.Matrix([right])
    return all(sp.cancel(entry.rewrite(sp.exp).expand()) == 0 for entry in difference)


def smatrix(words):
    return derive_smatrix(RenamedModel.for_vacuum(Model(rates(words))))


def test_derived_functions_are_the_classifiers():
    renamed = RenamedModel(Model(rates("r s t u v w")))
    algebra = derive_algebra(renamed)
    alpha, beta, x = sp.symbols("alpha beta x")
    scales = alpha**2, beta**2, alpha * beta, alpha * beta
    used = abcd(renamed.rates, alpha, beta, x1, x2)
    derived = [f * scale for f, scale in zip(algebra.functions.values(), scales, strict=True)]
    assert same(derived, used)
    assert (len(algebra.quadratic), len(algebra.reduced)) == (9, 6)
    right, left = renamed.rates[:2]
    assert same([algebra.dispersions["A"]], [right + left - left * x / alpha - right * alpha / x])


def test_exchange_term_has_the_sign_that_the_paper_misprints():
    renamed = RenamedModel(Model(rates("r s t u v w")))
    d_a, d_b = sp.symbols("D_A D_B", commutative=False)
    left, _ = derive_algebra(renamed).quadratic["BA"]
    assert left.coeff(d_b * d_a) == renamed.rates.g_BA


def test_auxiliary_matrices_and_time_derivatives_are_the_papers():
    renamed = RenamedModel(Model(rates("r s t u v w")))
    algebra, (e, d) = derive_algebra(renamed), sp.symbols("E D_B", commutative=False)
    right, left = renamed.rates[2:4]
    shifted_left, shifted_right = e**-1 * d * e, e * d * e**-1
    twice_x = right * (d + shifted_left) - left * (d + shifted_right)
    derivative = right * (shifted_left - d) + left * (shifted_right - d)
    assert sp.expand(2 * algebra.auxiliary["B"][1] - twice_x) == 0
    assert sp.expand(algebra.reduced["B"][1] - derivative) == 0


@pytest.mark.parametrize("entry", ["aa", "bb", "ab_ab", "ab_ba", "ba_ab", "ba_ba"])
def test_unitarity_is_computed(entry, monkeypatch):
    def with_one_entry_doubled(*arguments, sigma=Scattering.sigma):
        found = sigma(*arguments)
        return found._replace(**{entry: 2 * getattr(found, entry)})

    monkeypatch.setattr(Scattering, "sigma", with_one_entry_doubled)
    assert not smatrix("6 1 3 2 5 7").unitary


def test_family_a():
    found = smatrix("g h g h g h")
    k = h * x1 * x2 + g
    ends = (h + g) * x1 - k
    middle = [[h * (x1 - x2), g * x2 + h * x1 - k], [g * x1 + h * x2 - k, g * (x1 - x2)]]
    assert same(found.s, sp.diag(ends, sp.Matrix(middle), ends) / (k - (h + g) * x2))
    assert found.unitary
    assert same([found.anisotropy], [(g + h) / (2 * sp.sqrt(g * h))])
    sh = sp.sinh
    middle = [
        [sp.exp(-eta) * sh(lam), -sp.exp(lam) * sh(eta)],
        [-sp.exp(-lam) * sh(eta), sp.exp(eta) * sh(lam)],
    ]
    printed = sp.diag(sh(lam - eta), sp.Matrix(middle), sh(lam - eta)) / sh(lam + eta)
    assert same(found.difference_form.s, printed)


@pytest.mark.parametrize(
    ("words", "kind"),
    [
        ("4 1 4 1 4 1", "trigonometric"),
        ("4 1 4 1 1 4", "trigonometric"),
        ("4 1 1 4 4 1", "trigonometric"),
        ("1 3 3 1 1 3", "trigonometric"),
        ("2 2 2 2 2 2", "rational"),
    ],
)
def test_difference_form_is_the_s_matrix(words, kind):
    found = smatrix(words)
    form = found.difference_form
    at = {eta: sp.log(form.exp_eta or 1)}
    first, second = sp.Rational(7, 5), sp.Rational(1, 3)
    momenta = {x1: form.momentum.subs(lam, first), x2: form.momentum.subs(lam, second)}
    difference = (found.s.subs(momenta) - form.s.subs(lam, first - second)).subs(at)
    assert form.kind == kind
    assert max(abs(entry.evalf(30)) for entry in difference) < 1e-25


def test_tracer():
    f = -(g - (g + h) * x1 + h * x1 * x2) / (g - (g + h) * x2 + h * x1 * x2)
    assert same(smatrix("g h g h 0 0").s, f * paper.SWAP)


def test_five_vertex():
    found = smatrix("0 p 0 p+q q 0")
    alpha, beta = found.alpha, found.beta
    a, b = ((1 - scale / x2) / (1 - scale / x1) for scale in (alpha, beta))
    last = alpha * (alpha - beta) / beta * (1 / x2 - 1 / x1) / (1 - alpha / x1) ** 2
    assert same(-found.s, sp.diag(a, sp.Matrix([[0, a], [a, last]]), b))
    assert same([found.anisotropy], [beta * (alpha - x2) / (alpha * (beta - x2))])


def test_five_vertex_anisotropy_does_not_depend_on_the_names_of_the_species():
    found, swapped = smatrix("0 2 0 5 3 0"), smatrix("0 5 0 2 0 3")
    assert same([found.anisotropy], [swapped.anisotropy])


def test_case_two():
    passing = p + q * x1 * x2
    printed = sp.diag(
        -(1 - x1) / (1 - x2),
        passing / ((p + q) * x2),
        (p + q) * x1 / passing,
        -x1 * (1 - x2) / (x2 * (1 - x1)),
    )
    assert same(smatrix("p 0 0 q p+q 0").s, printed)


@pytest.mark.parametrize("words", ["1 2 2 1 2 1", "6 1 3 2 2 3", "6 sqrt(2) 3 sqrt(8) 1 3"])
def test_residuals_are_the_papers(words):
    found = derive_ybe(RenamedModel(Model(rates(words))))
    point = {x1: 5, x2: 7, paper.x3: 13}
    expected = paper.difference(rates(words), found.alpha, found.beta, point.values())
    for block, (_, entries) in found.blocks.items():
        holds = all(entry.residual == 0 for entry in entries)
        assert holds == (block in classified(words).labellings[0].blocks)
        for entry in entries:
            row, column = (
                int(n.replace("A", "0").replace("B", "1"), 2) for n in (entry.row, entry.column)
            )
            assert abs((entry.residual.subs(point) - expected[row, column]).evalf(30)) < 1e-25


def test_obstruction_vanishes_where_a_block_holds():
    """B is a single defect at p = 2 and q = 3, where the AAB block holds and the other does not."""
    blocks = derive_ybe(RenamedModel(Model(rates("6 1 3 2 p 3")))).blocks
    assert (blocks["AAB"].obstruction(), blocks["ABB"].obstruction()) == ((p - 2, []), (None, []))
    blocks = derive_ybe(RenamedModel(Model(rates("6 1 3 2 p q")))).blocks
    common, conditions = blocks["AAB"].obstruction()
    assert common is None and [c.subs({p: 2, q: 3}) for c in conditions] == [0, 0, 0]


def test_relabels_when_only_that_passes():
    assert RenamedModel.for_vacuum(Model(rates("1 0 0 1 3 0"))).names == "A0B"
    with pytest.raises(NoSuchObject, match="--vacuum A"):
        derive_smatrix(RenamedModel(Model(rates("1 0 0 1 3 0"))))


def test_most_general_s_matrix():
    found = smatrix("r a*l a*r l p q")
    point = dict(zip(sp.symbols("r a l p q", positive=True), (2, 3, 5, 7, 11), strict=True))
    alpha, beta = (scale.subs(point) for scale in (found.alpha, found.beta))
    expected = paper.sigma((2, 15, 6, 5, 7, 11), alpha, beta, 13, 17) * paper.SWAP
    assert found.s.subs(point | {x1: 13, x2: 17}) == expected
    assert (found.unitary, found.anisotropy) == (True, None)


def test_anisotropy_of_species_that_hop_alike():
    assert same([smatrix("g h g h p q").anisotropy], [(p + q) / (2 * sp.sqrt(p * q))])
