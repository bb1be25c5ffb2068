"""The table of integrable families. It names models; whether the YBE holds is never read here."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations
from typing import Literal, NamedTuple, TypeAlias

from ..exact.kinds import Arithmetic, Scalar
from .rates import NAMES, WITH_VACUUM, State, relabel

FamilyId: TypeAlias = Literal["a", "b", "c", "tracer", "five-vertex", "case-ii", "three-rate"]


class Plane(NamedTuple):
    """A linear space of rates. The numbers are positions in the rate tuple."""

    zeros: tuple[int, ...]
    groups: tuple[tuple[int, ...], ...]
    """One group of equal rates for each free parameter."""
    total: int | None
    """The rate that is the sum of the two parameters, if there is one."""
    equal_pairs: tuple[tuple[int, int], ...]
    """Each two rates of one group."""

    @classmethod
    def of(cls, pattern: Sequence[str]) -> Plane:
        """From six words, each 0, a letter or a sum of letters."""
        places = {word: tuple(i for i, w in enumerate(pattern) if w == word) for word in pattern}
        groups = tuple(where for word, where in places.items() if word.isalpha())
        total = next((i for i, word in enumerate(pattern) if "+" in word), None)
        pairs = tuple(pair for group in groups for pair in combinations(group, 2))
        return cls(places.get("0", ()), groups, total, pairs)

    def excess(self, g: Sequence[Scalar]) -> Scalar:
        """For a plane with a sum rule, by how much the rate `total` is more than the sum."""
        assert self.total is not None
        first, second = (g[group[0]] for group in self.groups)
        return g[self.total] - first - second

    def holds(self, g: Sequence[Arithmetic]) -> bool:
        """Whether rates that have the plane's zeros are on it."""
        for i, j in self.equal_pairs:
            if g[i] != g[j]:
                return False
        return self.total is None or not self.excess(g)

    def equations(self, g: Sequence[Scalar]) -> list[Scalar]:
        """The expressions that vanish exactly on this plane."""
        found = [g[i] for i in self.zeros]
        found += [g[i] - g[group[0]] for group in self.groups for i in group[1:]]
        if self.total is not None:
            found.append(self.excess(g))
        return found


class Family(NamedTuple):
    """A named family: the union of the planes that its patterns describe."""

    id: FamilyId
    title: str
    description: str
    patterns: tuple[str, ...]
    example: tuple[int, ...]
    in_paper: bool = True
    positive: bool = False
    """Whether every parameter must be above zero."""

    def definitions(self) -> list[str]:
        """Each plane as equations between rates."""
        return [_definition(pattern.split()) for pattern in self.patterns]


def _definition(pattern: list[str]) -> str:
    plane = Plane.of(pattern)
    parts = [[*(NAMES[i] for i in g), pattern[g[0]]] for g in plane.groups if len(g) > 1]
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
def _candidates(moving: tuple[bool, ...]) -> list[tuple[FamilyId, Plane]]:
    """The planes that rates with this pattern of zeros can lie on."""
    return [
        (family.id, plane)
        for family in FAMILIES.values()
        for plane in (Plane.of(pattern.split()) for pattern in family.patterns)
        if not any(moving[i] for i in plane.zeros)
        and all(moving[i] == moving[group[0]] for group in plane.groups for i in group)
        and not (family.positive and sum(moving) + len(plane.zeros) < len(moving))
        and any(moving[:2])
        and any(moving[2:4])
    ]


def families_of(g: Sequence[Scalar]) -> tuple[FamilyId, ...]:
    """The ids of the families that the rates match as labelled. Excluded rates match none.

    >>> families_of((1, 0, 1, 0, 1, 0))
    ('a', 'three-rate')
    """
    found: tuple[FamilyId, ...] = ()
    for name, plane in _candidates(tuple(map(bool, g))):
        if plane.holds(g) and name not in found:
            found += (name,)
    return found


def first_match(g: Sequence[Scalar]) -> tuple[FamilyId, State] | None:
    """The first family that matches and its vacuum, trying the given labelling first."""
    for vacuum, naming in WITH_VACUUM.items():
        if found := families_of(relabel(g, naming)):
            return found[0], vacuum
    return None


@cache
def all_planes() -> tuple[Plane, ...]:
    """Every family under every vacuum, each plane once."""
    return tuple(
        dict.fromkeys(
            Plane.of(relabel(pattern.split(), naming))
            for naming in WITH_VACUUM.values()
            for family in FAMILIES.values()
            for pattern in family.patterns
        )
    )
