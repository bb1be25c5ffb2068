"""Single file: T and B cannot pass each other, and the sites in the state M are the holes.

The particles keep their order round the ring, and each order has a stationary state of its own.
Let particle i hop to the right at the rate p_i and to the left at q_i. The gaps between the
particles are then a zero-range process: a gap of n holes ahead of particle i has the weight z_iⁿ,
where for some constant c

    p_i z_i - q_i z_(i-1) = c.

If Z(n) is the sum of the weights with n holes in all, every particle moves at the velocity
c Z(N_M - 1) / Z(N_M).
"""

from __future__ import annotations

from collections.abc import Sequence
from math import comb, gcd

from ...exact.kinds import Arithmetic, Value
from ...theory.rates import PAIRS
from ..sectors import Sector, countable_states
from .numbers import AsNumber, Number


def count_stationary_states(rates: Sequence[Arithmetic], sector: Sector) -> int | None:
    """Return the number of stationary states, or None if it has too many digits to write out.

    There are several if two of the states on the ring cannot pass each other. With all three states
    on the ring, this count assumes that the model does not jam, as a degenerate model or a cycle of
    three one-way moves would. No model with an exact stationary state jams.
    """
    g, counts = dict(zip(PAIRS, rates, strict=True)), sector.counts
    for x, y in ("A0", "B0", "AB"):
        if counts[x] and counts[y] and not (g[x + y] or g[y + x]):
            is_frozen = counts[x] + counts[y] == sector.length
            return countable_states(sector) if is_frozen else count_orders(counts[x], counts[y])
    return 1


def count_orders(tops: int, bottoms: int) -> int | None:
    """Return the number of cyclic orders of the T's and B's; None if it is too long to write."""
    total, common = tops + bottoms, gcd(tops, bottoms)
    if countable_states(Sector(total, tops, 0)) is None:
        return None
    # By Burnside's lemma this is the mean number of words that a rotation leaves as they are. Such
    # a word repeats one piece n times, and only the turns by a multiple of total/common have any.
    repeats = (common // gcd(common, turn) for turn in range(common))
    return sum(comb(total // n, tops // n) for n in repeats) // total


def velocity(hops: Sequence[tuple[Value, Value]], holes: int, number: AsNumber[Number]) -> Number:
    """Return the velocity that all particles share. `hops` is p_i and q_i, from left to right."""
    # The particles drift to the right if ∏ p > ∏ q. That difference is taken exactly.
    all_right = all_left = 0 * hops[0][0] + 1
    for p, q in set(hops):
        times = hops.count((p, q))
        all_right, all_left = all_right * p**times, all_left * q**times
    drift = number(all_right - all_left)
    if drift < 0:  # take the mirror image, in which the particles come in the reverse order
        return -velocity([(q, p) for p, q in reversed(hops)], holes, number)
    if not drift:
        return drift
    as_numbers = {pair: (number(pair[0]), number(pair[1])) for pair in set(hops)}
    rates = [as_numbers[pair] for pair in hops]

    # One lap of z_i = (c + q_i z_(i-1)) / p_i turns z into c S + z ∏ q / ∏ p, for some sum S. With
    # this c, the z that comes back to itself is S, which is what a lap from 0 gives for c = 1.
    c = drift / number(all_right)
    z = 0 * c
    for right, left in rates:
        z = (1 + left * z) / right

    # sums[n] is Z(n) for the gaps so far. A further gap multiplies Σ Z(n) yⁿ by 1 / (1 - z y).
    sums = [0 * z + 1] + [0 * z] * holes
    for right, left in rates:
        z = (c + left * z) / right
        for n in range(holes):
            sums[n + 1] += z * sums[n]
    return c * sums[holes - 1] / sums[holes]
