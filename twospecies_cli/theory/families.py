"""The table of integrable families.

A family is given by patterns: six words for g_A0, g_0A, g_B0, g_0B, g_AB and g_BA, such as
"g h g h 0 0" or "p 0 0 q p+q 0". Each letter is a free parameter, so a pattern describes a linear
subspace of the rates, which is called a plane here.

The table only names models. Whether the Yang-Baxter equation holds is never read from it.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import Literal, NamedTuple, TypeAlias

from ..exact.kinds import Scalar
from .rates import NAMES, WITH_VACUUM, State, relabel

FamilyId: TypeAlias = Literal["a", "b", "c", "tracer", "five-vertex", "case-ii", "three-rate"]


class Plane(NamedTuple):
    """The rates that one pattern describes. Each number is a position among the six rates."""

    zeros: tuple[int, ...]
    """The rates that are zero."""
    groups: tuple[tuple[int, ...], ...]
    """For each free parameter, the rates that equal it."""
    total: int | None
    """The rate that is the sum of the two parameters, if the plane has such a sum rule."""
    equal_pairs: tuple[tuple[int, int], ...]
    """Every pair of rates that are in the same group."""

    def excess(self, g: Sequence[Scalar]) -> Scalar:
        """Return by how much the rate `total` exceeds the sum that it should equal."""
        assert self.total is not None
        first, second = (g[group[0]] for group in self.groups)
        return g[self.total] - first - second

    def equations(self, g: Sequence[Scalar]) -> list[Scalar]:
        """Return expressions in the rates that all vanish exactly on this plane."""
        found = [g[i] for i in self.zeros]
        found += [g[i] - g[group[0]] for group in self.groups for i in group[1:]]
        if self.total is not None:
            found.append(self.excess(g))
        return found


@cache
def plane_of(pattern: str) -> Plane:
    """Return the plane that a pattern describes.

    >>> plane_of("p 0 0 q p+q 0")
    Plane(zeros=(1, 2, 5), groups=((0,), (3,)), total=4, equal_pairs=())
    """
    positions: dict[str, tuple[int, ...]] = {}
    for i, word in enumerate(pattern.split()):
        positions[word] = (*positions.get(word, ()), i)
    groups = tuple(where for word, where in positions.items() if word.isalpha())
    total = next((where[0] for word, where in positions.items() if "+" in word), None)
    pairs = tuple(pair for group in groups for pair in combinations(group, 2))
    return Plane(positions.get("0", ()), groups, total, pairs)


class Family(NamedTuple):
    """A named family, which is the union of the planes that its patterns describe."""

    id: FamilyId
    title: str
    description: str
    patterns: tuple[str, ...]
    example: tuple[int, ...]
    in_paper: bool = True
    positive: bool = False
    """Whether every parameter must be above zero."""

    def definitions(self) -> list[str]:
        """Return each pattern written out as equations between the rates."""
        return list(map(_definition, self.patterns))


def _definition(pattern: str) -> str:
    """Write a pattern out as equations.

    >>> _definition("g h g h 0 0")
    'g_A0 = g_B0 = g, g_0A = g_0B = h, g_AB = g_BA = 0'
    """
    plane, words = plane_of(pattern), pattern.split()
    parts = [[*(NAMES[i] for i in g), words[g[0]]] for g in plane.groups if len(g) > 1]
    if plane.zeros:
        parts.append([*(NAMES[i] for i in plane.zeros), "0"])
    if plane.total is not None:
        parts.append([NAMES[plane.total], " + ".join(NAMES[g[0]] for g in plane.groups)])
    return ", ".join(" = ".join(part) for part in parts)


FAMILIES: dict[FamilyId, Family] = {
    family.id: family
    for family in (
        Family(
            "a", "family (a)", "multi-species ASEP with the ranking A > B > 0",
            ("g h g h g h",), (3, 1, 3, 1, 3, 1),
        ),
        Family(
            "b", "family (b)", "multi-species ASEP with the ranking B > A > 0",
            ("g h g h h g",), (3, 1, 3, 1, 1, 3),
        ),
        Family(
            "c", "family (c)", "multi-species ASEP with the ranking A > 0 > B",
            ("g h h g g h",), (3, 1, 1, 3, 3, 1),
        ),
        Family(
            "tracer", "tracer diffusion", "A and B hop alike and never pass each other",
            ("g h g h 0 0",), (2, 1, 2, 1, 0, 0),
        ),
        Family(
            "five-vertex", "the 5-vertex model",
            "one-way hopping; the faster species overtakes at the difference of the rates",
            ("0 p 0 p+q q 0", "p+q 0 p 0 q 0", "0 p+q 0 p 0 q", "p 0 p+q 0 0 q"),
            (0, 2, 0, 5, 3, 0), positive=True,
        ),
        Family(
            "case-ii", "case II",
            "A and B hop in opposite directions and pass at the sum of their rates",
            ("p 0 0 q p+q 0", "0 p q 0 0 p+q"), (2, 0, 0, 3, 5, 0),
        ),
        Family(
            "three-rate", "the three-rate family",
            "one-way hopping and one-way overtaking, at any three rates",
            ("p 0 q 0 r 0", "p 0 q 0 0 r", "0 p 0 q r 0", "0 p 0 q 0 r"),
            (7, 0, 3, 0, 5, 0), in_paper=False,
        ),
    )
}  # fmt: skip


@cache
def _planes_with_zeros(*is_zero: bool) -> list[tuple[FamilyId, Plane]]:
    """Return the planes that rates can lie on if just these of the six are zero."""
    if all(is_zero[:2]) or all(is_zero[2:4]):  # the paper excludes a species that never hops
        return []
    zeros = {i for i in range(6) if is_zero[i]}
    return [
        (family.id, plane)
        for family in FAMILIES.values()
        for plane in map(plane_of, family.patterns)
        if zeros.issuperset(plane.zeros)
        and all(is_zero[i] == is_zero[j] for i, j in plane.equal_pairs)
        and not (family.positive and zeros.difference(plane.zeros))
    ]


def families_of(g: Sequence[Scalar]) -> tuple[FamilyId, ...]:
    """Return the families that the rates match as they are labelled. Excluded rates match none.

    >>> families_of((1, 0, 1, 0, 1, 0))
    ('a', 'three-rate')
    """
    g_A0, g_0A, g_B0, g_0B, g_AB, g_BA = g
    planes = _planes_with_zeros(not g_A0, not g_0A, not g_B0, not g_0B, not g_AB, not g_BA)
    found: tuple[FamilyId, ...] = ()
    for family, plane in planes:
        for i, j in plane.equal_pairs:
            if g[i] != g[j]:
                break
        else:
            if family not in found and (plane.total is None or not plane.excess(g)):
                found += (family,)
    return found


def first_match(g: Sequence[Scalar]) -> tuple[FamilyId, State] | None:
    """Return the first family that matches and its vacuum, trying 0, then A, then B."""
    for vacuum, naming in WITH_VACUUM.items():
        if found := families_of(relabel(g, naming)):
            return found[0], vacuum
    return None


@cache
def all_planes() -> tuple[Plane, ...]:
    """Return the planes of every family under every vacuum, each of them once."""
    return tuple(
        dict.fromkeys(
            plane_of(" ".join(relabel(pattern.split(), naming)))
            for naming in WITH_VACUUM.values()
            for family in FAMILIES.values()
            for pattern in family.patterns
        )
    )
