"""H as a matrix, on all the configurations of a sector."""

from __future__ import annotations

from collections.abc import Sequence

from scipy import sparse

from ..exact.kinds import Value
from ..markov.floats import as_float, as_floats
from ..markov.process import hop_matrix
from .configurations import words_of
from .geometry import Lattice
from .results import Generator
from .sectors import AnySector


def build_generator(rates: Sequence[Value], sector: AnySector) -> Generator:
    """H, with the configurations in alphabetical order."""
    as_floats(rates)  # refuses rates that floats cannot hold
    lattice = Lattice(rates, sector)
    words = words_of(lattice.codes, sector.length)
    hops, exits = hop_matrix(lattice.process.all_moves(), list(map(as_float, rates)), len(words))
    order = sorted(range(len(words)), key=words.__getitem__)
    matrix = (sparse.diags_array(exits) - hops).tocsr()
    return Generator(matrix[order][:, order], sorted(words))
