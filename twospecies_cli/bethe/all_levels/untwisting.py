"""Taking the solutions from a generic twist τ to no twist.

At τ = 0 some solutions are singular: roots coincide, or end on a pole or at infinity. Newton's
method fails there. But the energy and the symmetric functions of the roots stay analytic in
τ^(1/n), for some whole n. By Cauchy's formula, their limits are their means over n laps of a small
circle round τ = 0, on which the solution is regular. In homotopy continuation this is known as the
Cauchy endgame.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from .numeric_equations import NumericEquations
from .tracking import polish, track

# The radius of each circle to try, and the most laps round it. A wide one may hold other branch
# points: for nearly symmetric hopping they are as close to zero as 1 - h/g.
_CIRCLES = ((0.3, 1), (0.04, 2), (0.005, 2), (5e-4, 4), (5e-5, 4), (5e-6, 4))
_POINTS = 24  # on each lap
# A solution is regular if it meets these three bounds.
_LARGEST_MISMATCH, _LEAST_SEPARATION, _LEAST_SINGULAR_VALUE = 1e-10, 1e-4, 1e-6
_SAME_SOLUTION = 1e-6
_NO_POWER = 1e-10  # a Fourier coefficient of E below this share of the largest rate is rounding
_CENTRES = np.array([-0.9 + 0.4j, 0.2 + 1.4j, 0.1 - 0.4j, -0.3 - 1.7j, 2.1 + 1.9j, -2.6 - 0.3j])
_CLUSTER_WIDTHS = (0.1, 0.03, 0.01, 1e-3, 1e-4)
_SAME_POLYNOMIAL, _AT_INFINITY = 1e-8, 1e-7


class Ending(NamedTuple):
    """One solution at τ = 0."""

    roots: ndarray
    """The roots, as x / origin."""
    energy: complex
    residual: float
    regular: bool


def regular_endings(system: NumericEquations, guesses: ndarray) -> Iterator[tuple[int, Ending]]:
    """Yield the row and the solution for each guess that converges to a regular one at τ = 0."""
    states, mismatch = polish(system, guesses, 0, steps=5)
    is_regular = (mismatch < _LARGEST_MISMATCH) & (system.separation(states) > _LEAST_SEPARATION)
    is_regular &= system.least_singular_value(states) > _LEAST_SINGULAR_VALUE
    roots, energies = system.roots(states), system.energy(states)
    for i in np.flatnonzero(is_regular):
        yield int(i), Ending(roots[i], complex(energies[i]), float(mismatch[i]), True)


def untwist(
    system: NumericEquations, states: ndarray, twist: ndarray, scale: float
) -> list[Ending]:
    """Return these solutions at τ = 0, leaving out any that are lost. `scale` is the largest rate.

    Those that do not end as regular solutions are tried on ever smaller circles.
    """
    regular = dict(regular_endings(system, track(system, states, twist, 0)))
    endings = list(regular.values())
    states = np.delete(states, list(regular), axis=0)
    previous = 1.0
    for radius, laps in _CIRCLES:
        if not len(states):
            break
        states = track(system, states, previous * twist, radius * twist)
        limits = dict(_limits(system, states, radius * twist, laps, scale))
        endings += limits.values()
        states, previous = np.delete(states, list(limits), axis=0), radius
    return endings


def _limits(
    system: NumericEquations, start: ndarray, twist: ndarray, laps: int, scale: float
) -> Iterator[tuple[int, Ending]]:
    """Yield the row and the limit at τ = 0 of each solution for which this circle gives one.

    The circle passes through `twist`. Each solution goes round until it is itself again, for at
    most `laps` laps.
    """
    circle = twist * np.exp(2j * np.pi * np.arange(_POINTS + 1) / _POINTS)[:, None]
    on, states = np.arange(len(start)), start
    marks = system.fingerprints(polish(system, start, twist)[0])
    samples = np.zeros((laps * _POINTS, len(start), system.size), complex)
    worst = np.zeros(len(start))
    for step in range(len(samples)):
        here, there = circle[step % _POINTS], circle[step % _POINTS + 1]
        states, mismatch = polish(system, track(system, states, here, there), there, steps=1)
        samples[step, on], worst[on] = states[:, : system.size], np.maximum(worst[on], mismatch)
        if (step + 1) % _POINTS:
            continue
        apart = np.abs(system.fingerprints(states) - marks[on]).max(axis=1)
        for i in on[apart < _SAME_SOLUTION]:
            path = samples[: step + 1, i]
            powers = np.fft.fft(system.energy(path)) / len(path)
            # A negative power of the twist betrays another branch point inside the circle.
            if np.abs(powers[-3:]).max() < _NO_POWER * scale:
                roots = [_mean_roots(system.roots(path)[:, s]) for s in system.sets.values()]
                limit = Ending(np.concatenate(roots), complex(powers[0]), float(worst[i]), False)
                yield int(i), limit
        on, states = on[apart >= _SAME_SOLUTION], states[apart >= _SAME_SOLUTION]
        if not len(on):
            return


def _mean_roots(samples: ndarray) -> ndarray:
    """Return the limits of one set of roots, from their values round the circle.

    The roots themselves need not be analytic, but the polynomial that has them as its zeros is. It
    is averaged in the variable 1 / (x - centre), in which infinity is an ordinary point. Of several
    centres, the one is taken whose polynomial has the smallest negative powers of τ.
    """
    images = [1 / (samples - centre) for centre in _CENTRES]
    polynomials = [np.array([np.poly(row) for row in image]) for image in images]
    best = int(np.argmin([np.abs(np.fft.fft(p, axis=0)[-3:]).max() for p in polynomials]))
    mean = polynomials[best].mean(axis=0)
    found = np.roots(mean)
    # Rounding splits a multiple root widely, but leaves the centre of the pieces in place.
    for width in _CLUSTER_WIDTHS:
        close = np.abs(found[:, None] - found) < width
        merged = close @ found / close.sum(axis=1)
        if np.abs(np.poly(merged) - mean).max() < _SAME_POLYNOMIAL:
            found = merged
            break
    return np.where(np.abs(found) < _AT_INFINITY, np.inf, _CENTRES[best] + 1 / found)
