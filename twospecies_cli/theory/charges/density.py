"""A conserved charge of range 3: a density q on three sites with [H, Σ q_i] = 0.

There are 78 unknowns: 66 strings of range 3, and 12 shorter ones that hold N_A, N_B and H.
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
    """The density of one charge of range exactly 3, or None if there is none."""
    strings = conserving_strings()
    equations = conservation_laws(bond_of(rates), [{string: ring.one} for string in strings])
    densities = [
        as_matrix({strings[i]: weight for i, weight in vector.items()}, _RANGE, ring)
        for vector in null_space(equations, len(strings), ring, _KNOWN_CHARGES)
        if any(len(strings[i]) == _RANGE and ring.is_nonzero(w) for i, w in vector.items())
    ]
    return min(densities, key=len, default=None)
