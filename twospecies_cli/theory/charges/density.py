"""A conserved charge of range 3: a density q on three sites with [H, Σ q_i] = 0.

The density is written as a combination of the 78 strings (see strings.py) that conserve N_A and
N_B: 66 of range 3, and 12 shorter ones. The commutator is linear in their weights, so the charges
are a null space. It always holds N_A, N_B and H, which are made of the shorter strings alone.
"""

from __future__ import annotations

from collections.abc import Sequence

from ...exact.elimination import Domain, null_space
from ...exact.kinds import Scalar
from .operators import Operator
from .strings import as_matrix, bond_of, conservation_laws, conserving_strings

_RANGE = 3
_KNOWN_CHARGES = 3  # N_A, N_B and H


def find_density(rates: Sequence[Scalar], ring: Domain[Scalar]) -> Operator[Scalar] | None:
    """Return the density of one charge of range exactly 3, or None if there is none."""
    strings = conserving_strings()
    equations = conservation_laws(bond_of(rates), [{string: ring.one} for string in strings])
    densities = [
        as_matrix({strings[i]: weight for i, weight in vector.items()}, _RANGE, ring)
        for vector in null_space(equations, len(strings), ring, _KNOWN_CHARGES)
        if any(len(strings[i]) == _RANGE and ring.is_nonzero(w) for i, w in vector.items())
    ]
    return min(densities, key=len, default=None)
