"""All solutions of the Bethe equations at a generic twist.

A twist multiplies the equations of each set of roots by a constant, as a phase for crossing one
bond of the ring would. It lifts the degeneracies of H, so that every state has regular roots.

At an extreme twist the roots crowd at zero or infinity, where scattering is just a sign. They are
then free fermions, a choice of roots of unity for each set, and those solutions are followed to
the twist wanted. Any that are lost come back by carrying the others round loops of twists, which
permutes the solutions (monodromy).
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations, product
from math import comb, prod

import numpy as np
from numpy import ndarray

from .numeric_equations import NumericEquations, solve_each
from .tracking import polish, track

_PATIENCE = 3  # rounds without a new solution
_MOST_ROUNDS = 12
_MOST_LOOPS = 200  # in one round; while few solutions are known, each goes round several
_SMALL = 0.03  # how far inside the nearest pole the roots count as free
_UNCOUPLED = 0.3  # the most that a free root's equation may depend on another root of its set
_ROUNDING = 1e-14
_LARGEST_MISMATCH = 1e-7
_LEAST_SEPARATION = _LEAST_SINGULAR_VALUE = _SAME_SOLUTION = 1e-6


def _merged(
    system: NumericEquations, known: ndarray, candidates: ndarray, twist: ndarray
) -> ndarray:
    """Return the known solutions, followed by those candidates that are regular and new."""
    states, mismatch = polish(system, candidates, twist)
    states = states[
        (mismatch < _LARGEST_MISMATCH) & (system.separation(states) > _LEAST_SEPARATION)
    ]
    both = np.vstack([known, states[system.least_singular_value(states) > _LEAST_SINGULAR_VALUE]])
    marks = system.fingerprints(both)
    keep = list(range(len(known)))
    for i in range(len(known), len(both)):
        if np.abs(marks[keep] - marks[i]).max(axis=1).min(initial=1) > _SAME_SOLUTION:
            keep.append(i)
    return both[keep]


def _mismatch(system: NumericEquations, states: ndarray, twist: ndarray | complex = 0) -> ndarray:
    return system.linearise(states, system.chart(states), twist).mismatch


def _free_limits(system: NumericEquations) -> list[tuple[ndarray, list[int]]]:
    """Return the limits in which the roots are nearly free, with the most promising first.

    In such a limit each equation is nearly root^d = constant. A limit is given as the modulus of
    each root, which is tiny or huge, and the degree d of each set.
    """
    # The ratios of the coefficients tell how close to zero or infinity a pole can be.
    c0, c1, c2, c3 = system.table.coefficients
    in_x = np.abs([c0 - c1 - c2 + c3, c1 - c3, c2 - c3, c3])  # undoes the shift of the origin
    in_x /= in_x.max(axis=0)
    near = _SMALL * in_x[in_x > _ROUNDING].min()
    far = _SMALL * near
    spread = np.exp(2j * np.pi * np.arange(system.size) / (system.size + 0.3))
    coupled = (system.set_of[:, None] == system.set_of) & ~np.eye(system.size, dtype=bool)
    choices = []
    # Try each set near zero and near infinity, the first set always further out than the second.
    for first, second in product((far, 1 / far), (near, 1 / near)):
        sizes = np.array([first, 1.0 if "Y" in system.sets else second])[system.set_of]
        states = system.states_of((sizes * spread)[None])
        at = system.linearise(states, system.chart(states))
        by_roots = solve_each(at.root_slopes.swapaxes(1, 2), at.jacobian.swapaxes(1, 2))[0].T
        slopes = np.abs(by_roots) * sizes  # of each equation, by the logarithm of each root
        degrees = [max(1, round(slopes[s[0], s[0]])) for s in system.sets.values()]
        count = prod(comb(d, len(s)) for d, s in zip(degrees, system.sets.values(), strict=True))
        choices.append((slopes[coupled].max(initial=0) < _UNCOUPLED, count, sizes, degrees))
    # Prefer a limit in which the roots of a set decouple, and then one with many free solutions.
    return [choice[2:] for choice in sorted(choices, key=lambda choice: choice[:2], reverse=True)]


def _from_free_limit(
    system: NumericEquations, sizes: ndarray, degrees: list[int], twist: ndarray
) -> ndarray:
    """Return the solutions at this twist that the free solutions of one limit lead to.

    A free solution is a choice of distinct d-th roots of unity for each set.
    """
    phases = [
        [
            np.exp(2j * np.pi * (np.array(chosen) + 0.2) / d)
            for chosen in combinations(range(d), len(s))
        ]
        for d, s in zip(degrees, system.sets.values(), strict=True)
    ]
    roots = sizes * np.array([np.concatenate(p) for p in product(*phases)]).reshape(-1, system.size)
    seeds = system.states_of(roots)
    if not len(seeds):
        return seeds
    # A seed is an exact solution if each equation gets its own twist, namely its mismatch. The
    # twists within a set nearly agree modulo 2πi. They are taken on one branch of the logarithm,
    # so that the set turns as a whole on its way to the common twist.
    leader = np.array([where[0] for where in system.sets.values()])[system.set_of]
    common = _mismatch(system, seeds[:1])[0, leader]
    own = common + _mismatch(system, seeds, common)[:, leader]
    own += _mismatch(system, seeds, own)
    return track(system, track(system, seeds, own, common), common, twist)


def twisted_solutions(
    system: NumericEquations, twist: ndarray, expected: int, on_count: Callable[[int], None]
) -> ndarray:
    """Return up to `expected` regular solutions at this twist, one in each row.

    `on_count` is told how many have been found so far.
    """
    random = np.random.default_rng(0)
    known = system.states_of(np.zeros((0, system.size), complex))
    for sizes, degrees in _free_limits(system):
        known = _merged(system, known, _from_free_limit(system, sizes, degrees, twist), twist)
        if len(known):
            break
    idle = 0
    for _ in range(_MOST_ROUNDS):
        before = len(known)
        on_count(before)
        if not 0 < before < expected or idle == _PATIENCE:
            break
        # Each path gets a loop of its own: out, round by some multiple of 2πi, and back.
        roots = np.tile(known, (max(1, min(2 * expected + 40, _MOST_LOOPS) // before), 1))
        shape = len(roots), len(system.sets)
        turns = 2j * np.pi * random.integers(-1, 2, shape)[:, system.set_of]
        detour = random.standard_normal(shape) + 1j * random.standard_normal(shape)
        out = twist + (1.5 + idle) * detour[:, system.set_of] + turns / 2
        roots = track(system, track(system, roots, twist, out), out, twist + turns)
        known = _merged(system, known, roots, twist)
        idle = 0 if len(known) > before else idle + 1
    return known
