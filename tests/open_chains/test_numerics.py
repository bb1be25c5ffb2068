"""`steady`, `evolve`, `spectrum` and `gap` on open chains."""

from fractions import Fraction
from math import cos, factorial, pi
from random import Random

import numpy as np
import pytest
from scipy import linalg

from twospecies_cli import TspError, evolve, gap, generator, spectrum, steady
from twospecies_cli.markov import equations

from ..support import rates, tsp, tsp_json
from .plain import PAIRS, document, moves, moves_from, plain_h, words

TASEP = "1 0 1 0 1 0"


def run(function, model, *arguments, **options):
    bulk, left, right = model
    return function(rates(bulk), *arguments, left=moves(left), right=moves(right), **options)


def bridge(beta):
    return "1 0 0 1 1 0", f"0A=1 B0={beta}", f"0B=1 A0={beta}"


def drawn(random, values):
    ends = (" ".join(f"{pair}={random.choice(values)}" for pair in PAIRS) for _ in "lr")
    return " ".join(random.choice(values) for _ in PAIRS), *ends


@pytest.mark.parametrize("length", [1, 2, 3, 6, 13])
def test_the_current_and_its_variance_for_one_species(length):
    found = run(steady, (TASEP, "0A=1", "A0=1"), length, exact=length < 7)
    f = factorial
    above = 3 * f(4 * length + 1) * (f(length) * f(length + 2)) ** 2
    variance = Fraction(above, 2 * f(2 * length + 1) ** 3 * f(2 * length + 3))
    current = Fraction(length + 2, 2 * (2 * length + 1))
    assert abs(found.currents["A"] - current) <= found.errors["current_A"] < 1e-9
    assert abs(found.diffusion["A"] - variance) <= found.errors["diffusion_A"] < 1e-8
    assert (found.sector.states, found.currents["B"], found.diffusion["B"]) == (2**length, 0, 0)


def test_other_closed_forms():
    trapped = run(steady, (TASEP, "0A=1", "A0=1"), 6, n_b=2, exact=True)
    assert trapped.currents == {"A": Fraction(10 * 4, 2 * 6 * 13), "B": 0}
    both = run(steady, (TASEP, "0A=1/2 0B=1/2 BA=1/2", "A0=1 B0=1"), 4, exact=True)
    assert both.currents == {"A": Fraction(5, 18), "B": Fraction(1, 18)}
    assert run(steady, bridge("1/3"), 3, exact=True).currents["B"] == Fraction(-547, 3421)
    assert run(gap, bridge("1/3"), 5).gap == pytest.approx(0.0531246769697, abs=1e-12)
    for length in (1, 2, 11):
        found = run(gap, ("1 1 1 1 1 1", "0A=1/3 A0=2/3", "0A=3/4 A0=1/4"), length)
        assert abs(found.gap - (2 - 2 * cos(pi / (length + 1)))) <= found.error < 1e-9


@pytest.mark.parametrize("length", [1, 2, 4])
@pytest.mark.parametrize("seed", range(4))
def test_against_a_plain_generator(seed, length):
    model = drawn(Random(seed), ["1", "2", "7", "1/3", "1/1000", "300"][: 4 + 2 * (seed % 2)])
    states = words(length)
    h = plain_h(states, *model)
    matrix, configurations = run(generator, model, length)
    assert configurations == states and matrix.toarray() == pytest.approx(h)

    found = run(steady, model, length, weights=True)
    weights = linalg.null_space(h)[:, 0] / linalg.null_space(h).sum()
    assert list(found.weights.values()) == pytest.approx(weights, abs=1e-10)
    for species in "AB":
        net = dict.fromkeys(["left", *range(length - 1), "right"], 0.0)
        for word, weight in zip(states, weights, strict=True):
            for rate, new, place in moves_from(word, *model):
                behind = slice(None) if isinstance(place, str) else slice(place + 1)
                lost = word[behind].count(species) - new[behind].count(species)
                net[place] += weight * rate * (-lost if place == "left" else lost)
        assert list(net.values()) == pytest.approx([found.currents[species]] * len(net), abs=1e-8)
        for side, sign in (("left", 1), ("right", -1)):
            fluxes = found.fluxes[side].items()
            gain = sum(x * ((move[-1] == species) - (move[0] == species)) for move, x in fluxes)
            assert sign * gain == pytest.approx(found.currents[species], abs=1e-9)

    later = linalg.expm(-0.7 * h)[:, 0]
    profile = [later @ [word[site] == "B" for word in states] for site in range(length)]
    assert run(evolve, model, "0" * length, 0.7).densities["B"][0] == pytest.approx(profile)
    levels = run(spectrum, model, length)
    assert levels.momenta is None and len(levels.eigenvalues) == len(states)
    apart = np.abs(np.subtract.outer(levels.eigenvalues, np.linalg.eigvals(h))).min(axis=1)
    assert (apart <= np.array(levels.errors) + 1e-9).all()
    assert run(gap, model, length).gap == pytest.approx(levels.gap)


def test_a_gillespie_simulation_agrees():
    random, model, runs, end = Random(1), ("2 1 1 3 1 2", "0A=2 B0=1", "A0=1 0B=1 BA=1"), 1500, 2
    occupied = 0
    for _ in range(runs):
        word, time = "000", 0.0
        while True:
            options = list(moves_from(word, *model))
            time += random.expovariate(float(sum(rate for rate, _, _ in options)))
            if time > end:
                break
            word = random.choices(options, [float(rate) for rate, _, _ in options])[0][1]
        occupied += word[1] == "A"
    expected = run(evolve, model, "000", end).densities["A"][0, 1]
    assert abs(occupied / runs - expected) < 4 * (expected * (1 - expected) / runs) ** 0.5


@pytest.mark.parametrize("iterating", [False, True])
@pytest.mark.parametrize("beta", ["1e-2", "1e-4", "1e-12"])
def test_stiff_ends_give_right_digits_or_a_refusal(beta, iterating, monkeypatch):
    exact = run(steady, bridge(beta), 4, exact=True)
    if iterating:
        monkeypatch.setattr(equations, "ALWAYS_ELIMINATE", 0)
        monkeypatch.setattr(equations, "CAN_ELIMINATE", 0)
    try:
        found = run(steady, bridge(beta), 4)
    except TspError as refusal:
        assert iterating and "differ too much" in str(refusal)
        return
    assert abs(found.currents["A"] - exact.currents["A"]) <= found.errors["current_A"]
    for ours, true in zip(found.densities["A"], exact.densities["A"], strict=True):
        assert abs(ours - true) <= found.errors["probabilities"]
    variance = found.diffusion["A"]
    assert variance is None or abs(variance - exact.diffusion["A"]) <= found.errors["diffusion_A"]


def test_what_the_ends_conserve_decides_the_states():
    assert run(steady, (TASEP, "", ""), 5, 2, 1).sector.states == 30
    assert run(steady, ("2 1 2 1 2 1", "AB=1", "BA=2"), start="AB00").sector.states == 24
    assert run(spectrum, ("2 1 2 1 2 1", "AB=1", "BA=2"), start="A00").sector.states == 6
    never_b = TASEP, "0A=1 BA=1", "A0=1 B0=1"
    assert run(evolve, never_b, "0^12", 1).sector.states == 2**12
    assert run(evolve, never_b, "B000", 1).sector.states == 2**4 + 4 * 2**3
    assert run(steady, never_b, 10).currents["A"] == pytest.approx(12 / 42)
    # Here a B that is between two A never leaves.
    with pytest.raises(TspError, match="stationary states"):
        run(steady, ("1 0 1 0 0 0", "0A=1", "B0=1"), 9)


def test_closed_walls_equilibrium_and_absorbing_states():
    walls = run(steady, ("2 1 2 1 2 1", "", ""), 2, 1, exact=True, weights=True)
    assert walls.weights == {"0A": Fraction(2, 3), "A0": Fraction(1, 3)} and walls.detailed_balance
    assert (walls.currents["A"], walls.diffusion["A"], walls.fluxes["left"]) == (0, 0, {})
    even = run(steady, ("1 1 1 1 1 1", "0A=1 A0=1", "0A=2 A0=2"), 3)
    assert (even.detailed_balance, even.uniform, even.currents["A"]) == (True, True, 0)
    assert even.diffusion["A"] > 0
    filling = ("1 0 1 0 0 0", "0A=1 0B=2", "")
    with pytest.raises(TspError, match="there are 8 stationary states"):
        run(steady, filling, 3)
    assert run(steady, filling, start="00A", exact=True).densities["B"] == [Fraction(2, 3)] * 2 + [
        0
    ]


@pytest.mark.parametrize(
    ("command", "ends", "said"),
    [
        ("steady -L 4 --n-a 1", ("0A=1", "A0=1"), "the ends change the number of A"),
        ("gap -L 4 --density-a 1/2", ("0A=1", "A0=1"), "the ends change the number of A"),
        ("spectrum -L 4", ("AB=1", "BA=1"), "conserve only N_A + N_B"),
        ("steady -L 14", ("0A=1 0B=1", "A0=1"), "try a shorter chain"),
        ("evolve --from 0^1000 --time 1", ("0A=1 0B=1", "A0=1"), "try a shorter chain"),
        ("gap -L 4 --method bethe", ("0A=1", "A0=1"), "for rings only"),
        ("steady -L 4", ("0A=alpha", "A0=1"), "give alpha a value"),
    ],
)
def test_refusals(command, ends, said):
    result = tsp(*command.split(), stdin=document(TASEP, *ends))
    assert result.exit_code == 2 and said in result.stderr


@pytest.mark.parametrize(
    "command", ["steady -L 3", "evolve --from 000 --time 1", "spectrum -L 3 --bethe", "gap -L 3"]
)
def test_reports_say_which_geometry_and_keep_their_keys(command):
    text, ring = document(*bridge("1/3")), ["--rates", TASEP]
    assert "Open chain, L = 3:" in tsp(*command.split(), stdin=text).stdout
    assert "Ring, L = 3," in tsp(*command.split(), *ring).stdout
    found = tsp_json(*command.split(), stdin=text)
    assert list(found) == list(tsp_json(*command.split(), *ring))
    assert found["boundary"]["left"] == {"rates": {"0->A": "1", "B->0": "1/3"}}
    assert tsp(*command.split(), "--format", "csv", stdin=text).exit_code == 0
