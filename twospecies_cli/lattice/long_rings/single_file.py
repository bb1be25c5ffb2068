"""T and B keep their order, and the gaps between them are a zero-range process."""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, gcd

from ...exact.kinds import Value
from ..sectors import Sector, countable_states
from .numbers import AsNumber, Number


def count_orders(tops: int, bottoms: int) -> int | None:
    """In how many ways they can follow each other round a ring; None if too many to write out."""
    total, common = tops + bottoms, gcd(tops, bottoms)
    if countable_states(Sector(total, tops, 0)) is None:
        return None
    # Burnside's lemma: the mean number of arrangements that a rotation leaves as they are.
    repeats = (common // gcd(common, turn) for turn in range(common))
    return sum(comb(total // n, tops // n) for n in repeats) // total


def velocity(hops: Sequence[tuple[Value, Value]], holes: int, number: AsNumber[Number]) -> Number:
    """Of every particle. `hops` has the rates p and q of each, to the right and to the left."""
    right = left = 0 * hops[0][0] + 1
    for p, q in set(hops):
        right, left = right * p ** hops.count((p, q)), left * q ** hops.count((p, q))
    if (drive := number(right - left)) < 0:
        return -velocity([(q, p) for p, q in reversed(hops)], holes, number)
    if not drive:
        return drive
    drive /= number(right)
    as_numbers = {pair: (number(pair[0]), number(pair[1])) for pair in set(hops)}
    rates = [as_numbers[pair] for pair in hops]

    # Solve p_i z_i - q_i z_(i-1) = drive round the ring. One lap from 0 gives the last z.
    z = 0 * drive
    for forth, back in rates:
        z = (1 + back * z) / forth
    sums = [0 * z + 1] + [0 * z] * holes  # the weights of n holes in the gaps so far
    for forth, back in rates:
        z = (drive + back * z) / forth
        for n in range(holes):
            sums[n + 1] += z * sums[n]
    return drive * sums[holes - 1] / sums[holes]
