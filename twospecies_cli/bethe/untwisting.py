"""From a generic twist to none, where some solutions end on coinciding roots, poles or infinity.

The energy and the symmetric functions of the roots stay analytic there, in a root of the twist.
So their limits are their means round a small circle of twists, on which all is regular.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..ring.orbits import Array
from .numeric_equations import NumericEquations
from .tracking import polish, track
from .twisted import fingerprints

# The radius of each circle to try, and the most laps round it. A wide circle may hold other
# branch points; on a narrow one, roots that end on a pole are too close to it for doubles.
_CIRCLES = ((0.6, 1), (0.3, 1), (0.1, 2), (0.02, 4), (0.004, 4))
_POINTS = 40
_CENTRES = np.array([-0.9 + 0.4j, 0.2 + 1.4j, 0.1 - 0.4j, -0.3 - 1.7j, 2.1 + 1.9j, -2.6 - 0.3j])


class Ending(NamedTuple):
    """Where one solution ends up without the twist."""

    roots: Array
    energy: complex
    residual: float
    regular: bool


def regular_endings(system: NumericEquations, guesses: Array) -> Iterator[tuple[int, Ending]]:
    """The guesses that polish into regular solutions with no twist, by row."""
    roots, mismatch = polish(system, guesses, 0, steps=5)
    clear = (np.abs(system.factors(roots)).min(axis=1) > 1e-7) & (np.abs(roots).max(axis=1) < 1e5)
    for i in np.flatnonzero((mismatch < 1e-10) & clear & (system.separation(roots) > 1e-4)):
        row = roots[i : i + 1]
        if system.stiffness(row, 0)[0] > 1e-5:
            yield int(i), Ending(row[0], complex(system.energy(row)[0]), float(mismatch[i]), True)


def untwist(system: NumericEquations, roots: Array, twist: Array, scale: float) -> list[Ending]:
    """The endings of these solutions, as far as they can be found. `scale` is the largest rate."""
    regular = dict(regular_endings(system, track(system, roots, twist, 0)))
    endings = list(regular.values())
    roots = np.delete(roots, list(regular), axis=0)
    previous = 1.0
    for radius, laps in _CIRCLES:
        if not len(roots):
            break
        roots = track(system, roots, previous * twist, radius * twist)
        limits = dict(_limits(system, roots, radius * twist, laps, scale))
        endings += limits.values()
        roots, previous = np.delete(roots, list(limits), axis=0), radius
    return endings


def _limits(
    system: NumericEquations, start: Array, twist: Array, laps: int, scale: float
) -> Iterator[tuple[int, Ending]]:
    """Go round until each solution is itself again, and take the mean where it is the limit."""
    circle = twist * np.exp(2j * np.pi * np.arange(_POINTS + 1) / _POINTS)[:, None]
    on, roots = np.arange(len(start)), start
    samples = np.zeros((laps * _POINTS, *start.shape), complex)
    worst = np.zeros(len(start))
    for step in range(len(samples)):
        here, there = circle[step % _POINTS], circle[step % _POINTS + 1]
        roots, mismatch = polish(system, track(system, roots, here, there), there, steps=1)
        samples[step, on], worst[on] = roots, np.maximum(worst[on], mismatch)
        if (step + 1) % _POINTS:
            continue
        gap = np.abs(fingerprints(system, roots) - fingerprints(system, start[on])).max(axis=1)
        for i in on[gap < 1e-7]:
            path = samples[: step + 1, i]
            modes = np.fft.fft(system.energy(path)) / len(path)
            # A negative power of the twist betrays another branch point inside the circle.
            if np.abs(modes[-3:]).max() < 1e-10 * scale:
                limit = np.concatenate([_mean_roots(path[:, s]) for s in system.sets.values()])
                yield int(i), Ending(limit, complex(modes[0]), float(worst[i]), False)
        on, roots = on[gap >= 1e-7], roots[gap >= 1e-7]
        if not len(on):
            return


def _mean_roots(samples: Array) -> Array:
    """The roots of the mean polynomial, in a coordinate in which infinity is an ordinary point."""
    images = [1 / (samples - centre) for centre in _CENTRES]
    polynomials = [np.array([np.poly(row) for row in image]) for image in images]
    best = int(np.argmin([np.abs(np.fft.fft(p, axis=0)[-3:]).max() for p in polynomials]))
    mean = polynomials[best].mean(axis=0)
    found = np.roots(mean)
    # Rounding splits a multiple root widely, but leaves the centre of the pieces in place.
    for width in (0.1, 0.03, 0.01, 1e-3, 1e-4):
        close = np.abs(found[:, None] - found) < width
        merged = close @ found / close.sum(axis=1)
        if np.abs(np.poly(merged) - mean).max() < 1e-8:
            found = merged
            break
    return np.where(np.abs(found) < 1e-7, np.inf, _CENTRES[best] + 1 / found)
