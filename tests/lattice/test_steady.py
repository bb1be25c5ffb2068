"""Stationary states, against closed forms and a dense H."""

from fractions import Fraction
from math import comb
from random import Random

import numpy as np
import pytest
from scipy.sparse.linalg import expm  # the dense one of scipy 1.12 overflows on two states

from twospecies_cli import TspError, steady
from twospecies_cli.markov import equations as solvers
from twospecies_cli.markov import iteration

from ..support import rates
from .plain import moves_from, plain_h, random_rates, shows, words_of


def test_one_species_is_uniform():
    found = steady(rates("1 1/3 5 5 5 5"), 7, 3, exact=True, weights=True)
    assert found.currents == {"A": Fraction(2, 3) * Fraction(3 * 4, 7 * 6), "B": 0}
    assert (found.uniform, found.detailed_balance) == (True, False)
    assert set(found.weights.values()) == {Fraction(1, 35)}


@pytest.mark.parametrize(("length", "n"), [(8, 3), (9, 4), (5, 1)])
def test_diffusion_of_derrida_evans_and_mukamel(length, n):
    top = length * n * (length - n) * comb(2 * length, 2 * n)
    known = Fraction(top, (length - 1) * (2 * length - 1) * comb(length, n) ** 2)
    assert steady(rates("1 0 1 0 1 0"), length, n, exact=True).diffusion["A"] == known


def test_second_class_particle():
    found = steady(rates("1 0 1 0 1 0"), 9, 2, 1, exact=True)
    assert 9 * found.currents["B"] == Fraction(9 - 2 * 2 - 1, 8)


def test_weights_of_derrida_janowsky_lebowitz_and_speer():
    weights = steady(rates("1 0 1 0 1 0"), 7, 2, 2, exact=True, weights=True).weights.values()
    assert {(p * comb(7, 2) * comb(7, 3)).denominator for p in weights} == {1}
    assert sum(weights) == 1


@pytest.mark.parametrize(
    ("words", "sector", "balance", "uniform"),
    [
        ("2 0 0 3 5 0", (7, 2, 2), False, True),
        ("2 0 0 3 5.000000000000000000001 0", (7, 2, 2), False, False),
        ("sqrt(2) 0 0 sqrt(8) sqrt(18) 0", (7, 2, 2), False, True),
        ("1 1/2 1/2 1 1/2 1", (6, 2, 2), True, False),
        ("1 exp(-1) exp(-1) 1 exp(-1) 1", (6, 2, 2), True, False),
        ("1 1/2 1/2 1 1/2 1", (7, 2, 2), False, False),
        ("1 1 2 2 3 3", (6, 2, 1), True, True),
    ],
)
def test_balance_and_uniformity_are_exact(words, sector, balance, uniform):
    found = steady(rates(words), *sector)
    assert (found.detailed_balance, found.uniform) == (balance, uniform)
    assert not balance or repr(found.currents) == "{'A': 0.0, 'B': 0.0}"


def cumulants(words, sector, species):
    """The first two derivatives of the top eigenvalue, with each hop weighted by exp(±λ)."""
    index = {word: i for i, word in enumerate(words_of(*sector))}

    def top(tilt):
        matrix = np.zeros((len(index), len(index)))
        for word, i in index.items():
            for rate, moved, pair in moves_from(word, words):
                step = (pair[0] == species) - (pair[1] == species)
                matrix[index[moved], i] += rate * np.exp(tilt * step)
                matrix[i, i] -= rate
        return np.linalg.eigvals(matrix).real.max()

    return (top(1e-4) - top(-1e-4)) / 2e-4, (top(1e-3) + top(-1e-3)) / 1e-6


@pytest.mark.parametrize("seed", range(40))
def test_any_rates_against_a_dense_h(seed):
    random = Random(seed)
    words, length = random_rates(random), random.randint(2, 6)
    start = "".join(random.choices("0AB", k=length))
    sector = length, start.count("A"), start.count("B")
    configurations, (h, _) = words_of(*sector), plain_h(words, *sector)
    final = expm(-2000.0 * h)[:, configurations.index(start)]
    found = steady(rates(words), start=start, observe=["AB"], weights=True)
    assert list(found.weights) == configurations
    assert list(found.weights.values()) == pytest.approx(final, abs=1e-8)
    assert found.stationary_states == len(h) - np.linalg.matrix_rank(h)
    assert found.observed["AB"] == pytest.approx(final @ shows("AB", configurations), abs=1e-8)
    pairs = [final @ shows("B" + "." * r + "A", configurations) for r in range(length - 1)]
    assert found.correlations["BA"][1:] == pytest.approx(pairs, abs=1e-8)
    assert found.uniform == (np.ptp(final[final > 1e-10]) < 1e-8)
    if found.stationary_states == 1:
        for species in "AB":
            velocity, variance = cumulants(words, sector, species)
            assert length * found.currents[species] == pytest.approx(velocity, abs=1e-5)
            assert found.diffusion[species] == pytest.approx(variance, rel=1e-3, abs=1e-5)


def assert_within_errors(found, exact):
    for z in "AB":
        assert abs(found.currents[z] - exact.currents[z]) <= found.errors[f"current_{z}"]
        if found.diffusion[z] is not None:
            assert abs(found.diffusion[z] - exact.diffusion[z]) <= found.errors[f"diffusion_{z}"]
    for word, weight in exact.weights.items():
        assert abs(found.weights[word] - weight) <= found.errors["probabilities"]


@pytest.mark.parametrize("iterating", [False, True])
@pytest.mark.parametrize(
    "words", ["7 2 3 11 5 1", "1 .01 .01 1 .01 1", "1 0 1e-6 0 1e-6 0", "1e9 1 1e-9 1 1 1e3"]
)
def test_errors_cover_the_exact_values(words, iterating, monkeypatch):
    if iterating:
        monkeypatch.setattr(solvers, "ALWAYS_ELIMINATE", 0)
        monkeypatch.setattr(iteration, "_THINNEST_LAYER", 5)
        for module in (solvers, iteration):
            monkeypatch.setattr(module, "LARGE_CHAIN", 0)
    exact = steady(rates(words), 8, 3, 2, exact=True, weights=True)
    found = steady(rates(words), 8, 3, 2, weights=True)
    assert_within_errors(found, exact)
    assert found.errors["probabilities"] < 1e-8


@pytest.mark.parametrize("words", ["1 0 0 1 1 0", "1 0 .1 0 1 0", "1 0 0 1 .1 1", "3 .5 1 0 3 0"])
@pytest.mark.parametrize("failing", ["bicgstab", "gcrotmk"])
def test_each_iterative_method_is_enough_alone(words, failing, monkeypatch):
    eliminated = steady(rates(words), 10, 4, 3)
    monkeypatch.setattr(solvers, "ALWAYS_ELIMINATE", 0)
    monkeypatch.setattr(solvers, "CAN_ELIMINATE", 0)
    monkeypatch.setattr(iteration, "LARGE_CHAIN", 0)
    monkeypatch.setattr(iteration, "_THINNEST_LAYER", 20)
    monkeypatch.setattr(iteration, failing, lambda _, right, **options: (right * np.nan, -1))
    assert steady(rates(words), 10, 4, 3).currents == pytest.approx(eliminated.currents, rel=1e-8)


def test_a_large_tasep_has_the_currents_of_its_two_projections():
    """With A > 0 > B, each species sees only itself and the rest: J = N (L - N) / (L (L - 1))."""
    found = steady(rates("1 0 0 1 1 0"), 14, 5, 4).currents
    assert found == pytest.approx({"A": 5 * 9 / 182, "B": -4 * 10 / 182}, rel=1e-10)


def test_exact_on_ten_sites():
    exact = steady(rates("3 1 1 2 2 1"), 10, 3, 3, exact=True, weights=True)
    assert sum(exact.weights.values()) == 1
    assert_within_errors(steady(rates("3 1 1 2 2 1"), 10, 3, 3, weights=True), exact)


def test_stiff_abc_model_has_its_boltzmann_weights():
    """Evans, Kafri, Koduvely and Mukamel: a factor q for each pair that is out of order."""
    found = steady(rates("1 .01 .01 1 .01 1"), 12, 4, 4, weights=True).weights
    disorder = [
        sum(word[i] + later in ("A0", "0B", "BA") for i in range(12) for later in word[i + 1 :])
        for word in found
    ]
    weights = 0.01 ** (np.array(disorder) - min(disorder))
    assert list(found.values()) == pytest.approx(weights / weights.sum(), rel=1e-9, abs=0)


def test_too_stiff_is_refused(monkeypatch):
    monkeypatch.setattr(solvers, "ALWAYS_ELIMINATE", 0)
    monkeypatch.setattr(solvers, "CAN_ELIMINATE", 0)
    with pytest.raises(TspError, match="rates differ too much"):
        steady(rates("1 0 1e-20 1e-21 1e-20 0"), 8, 3, 2)
    assert steady(rates("1 0 1e-20 0 1e-20 0"), 8, 3, 2).method == "ahr"


def test_tracer_diffusion_has_a_state_for_each_necklace():
    with pytest.raises(TspError, match="there are 4 stationary states"):
        steady(rates("2 1 2 1 0 0"), 8, 3, 3)
    found = steady(rates("2 1 2 1 0 0"), start="ABABAB00", observe=["AA"], exact=True)
    assert (found.observed["AA"], found.support) == (0, 2 * comb(8, 2))


def test_a_jam_remembers_where_it_started():
    """A and B run towards each other, at rates 1 and 2, until they meet."""
    found = steady(rates("1 0 0 2 0 0"), start="A0B", exact=True)
    assert found.densities["A"] == [Fraction(2, 3), Fraction(1, 3), 0]
    assert (found.stationary_states, found.currents) == (3, {"A": 0, "B": 0})
