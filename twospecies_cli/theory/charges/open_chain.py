"""A conserved charge of range 4 on an open chain, or the proof that there is none.

Far from the ends it must be a charge of the infinite chain: Q4, plus multiples of Q3, of H and of
the one-site charges. These are called the bulk charges here. The search has three steps.

1. Find the bulk charges.
2. Cut off at an end, a bulk charge commutes with H except for a residual on the last four sites.
   Add an end term on the last three sites, to cancel as much of the residual as possible. That term
   needs no search, since the longest part of the residual determines it one site at a time.
3. Look for a combination of the bulk charges that includes Q4, and whose remaining residuals cancel
   at both ends. This is a small linear system. If it has no solution, there is no charge.

Operators are sums of strings; see strings.py. The right end is treated as the left end of the
mirror image of the chain.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Generic

from ...compat import NamedTuple
from ...exact.elimination import Domain, Row, equations_of, left_inverse, null_space
from ...exact.kinds import Scalar
from ...exact.matrices import collected, combination
from ..ends import SIDES, Side, end_generator
from ..hamiltonian import local_generator
from ..model import Model
from ..rates import Entry, reflect
from .operators import Operator, Place
from .proof import grow_left
from .strings import (
    SITE_BASIS,
    String,
    Strings,
    TermOfH,
    as_matrix,
    bond_of,
    conservation_laws,
    conserving_strings,
    in_strings,
    shortened,
)

RANGE = 4


class OpenCharge(NamedTuple, Generic[Entry]):
    """A charge: the sum of `density` over all four neighbouring sites, plus the two end terms."""

    density: dict[Place, Entry]
    left: dict[Place, Entry]
    """The term on the first three sites."""
    right: dict[Place, Entry]
    """The term on the last three sites."""


class Obstruction(NamedTuple):
    """The finding that there is no charge of range 4."""

    sides: tuple[Side, ...]
    """The ends that allow none even alone. If this is empty, they allow different charges."""


def _bulk_charges(rates: Sequence[Scalar], ring: Domain[Scalar]) -> list[Strings[Scalar]]:
    """Return a basis of the bulk charges, as densities. Only the last one, Q4, has range 4."""
    # By step 2 of docs/nonintegrability.md, the part of range 4 can only be [h, [h, h]].
    h = collected(local_generator(rates).items())
    nested = in_strings(grow_left(h, grow_left(h, h)))
    longest = {string: x for string, x in nested.items() if len(string) == RANGE}
    # At some rates, one-site operators that change the state are charges too.
    changing = [(unit,) for unit in SITE_BASIS if unit[:1] != unit[1:]]
    candidates = [*({s: ring.one} for s in (*changing, *conserving_strings())), longest]
    last = len(candidates) - 1
    basis = null_space(conservation_laws(bond_of(rates), candidates), len(candidates), ring)
    # Take the simplest solution of range 4 as Q4, and remove that range from all the others.
    q4 = min((x for x in basis if last in x and ring.is_nonzero(x[last])), key=len)
    shorter = [
        combination([(q4[last], x), (-x[last], q4)]) if last in x else x
        for x in basis
        if x is not q4
    ]
    vectors = map(ring.primitive, [*(dict(sorted(x.items())) for x in shorter), q4])
    return [combination((weight, candidates[i]) for i, weight in x.items()) for x in vectors]


class _AtEnd(NamedTuple, Generic[Scalar]):
    """The end term of a bulk charge, and the commutator of the two together with H."""

    term: Strings[Scalar]
    residual: Strings[Scalar]


class _HalfChain(Generic[Scalar]):
    """A chain that starts at site 0 and goes on to the right. Every string begins at that site."""

    def __init__(
        self, bulk: Sequence[Scalar], rates: Sequence[Scalar], ring: Domain[Scalar]
    ) -> None:
        self.h, self.ring = bond_of(bulk), ring
        self.reservoir = TermOfH({place: -x for place, x in end_generator(rates).items()}, 1)
        # A string that ends in X grows by one site, through [h, X ⊗ 1]. That map is injective, by
        # condition 1 of docs/nonintegrability.md. These forms invert it: applied to the last two
        # sites of the grown string, they give `scale` times the components of X.
        grown = [self.h.commutator(0, (unit,)) for unit in SITE_BASIS[1:]]
        images = [{pair: x for pair, x in image if pair[1]} for image in grown]
        self.forms, self.scale = left_inverse(images, ring)

    def _commutator(self, operator: Strings[Scalar]) -> Iterator[tuple[String, Scalar]]:
        """Yield the terms of [H, operator], except the multiple of the identity.

        A commutator has no trace, so that multiple is zero whenever all other terms are.
        """
        for string, weight in operator.items():
            first = next(site for site, unit in enumerate(string) if unit)
            terms = [] if first else self.reservoir.commutator(0, string)
            for site in range(max(first - 1, 0), len(string)):
                terms += self.h.commutator(site, string)
            yield from ((short, x * weight) for new, x in terms if (short := shortened(new)))

    def completed(self, density: Strings[Scalar]) -> _AtEnd[Scalar]:
        """Do step 2: return the end term and the residual for `scale`³ times this bulk charge."""
        # Beyond the first four sites everything cancels, as it does on the infinite chain.
        placed = {("",) * site + s: x for s, x in density.items() for site in range(RANGE + 1)}
        residual = collected(pair for pair in self._commutator(placed) if len(pair[0]) <= RANGE)
        term: Strings[Scalar] = {}
        for length in range(RANGE, 1, -1):
            # Only a piece that is one site shorter can cancel the strings of this length, by
            # growing into them. The forms give the only candidate.
            piece = collected(
                ((*string[:-2], unit), -x * form[string[-2:]])
                for string, x in residual.items()
                for unit, form in zip(SITE_BASIS[1:], self.forms, strict=True)
                if len(string) == length and string[-2:] in form
            )
            # The piece is `scale` times too large. Multiply all else by that, and do not divide.
            change = collected(self._commutator(piece))
            term = combination([(self.scale, term), (1, piece)])
            residual = combination([(self.scale, residual), (1, change)])
        return _AtEnd(term, residual)


def _mirrored(strings: Strings[Scalar]) -> Strings[Scalar]:
    return {string[::-1]: weight for string, weight in strings.items()}


def _commuting_combination(
    ends: Sequence[Sequence[_AtEnd[Scalar]]], ring: Domain[Scalar]
) -> Row[Scalar]:
    """Return the coefficients of a combination of bulk charges that commutes with H at these ends.

    The combination includes Q4, which is the last charge. If there is none, the result is empty.
    """
    rows = [row for end in ends for row in equations_of(charge.residual for charge in end)]
    last = len(ends[0]) - 1
    basis = null_space(rows, last + 1, ring, least=1)  # H itself is always a solution
    return next((x for x in basis if last in x and ring.is_nonzero(x[last])), {})


def find_open_charge(
    model: Model[Scalar], ring: Domain[Scalar]
) -> OpenCharge[Scalar] | Obstruction:
    """Look for the charge of range 4 of a chain whose bulk is integrable and not degenerate."""
    charges = _bulk_charges(model.bulk, ring)
    left = _HalfChain(model.bulk, model.ends_by_side["left"], ring)
    right = _HalfChain(reflect(model.bulk), model.ends_by_side["right"], ring)
    on_left = [left.completed(charge) for charge in charges]
    on_right = [right.completed(_mirrored(charge)) for charge in charges]
    weights = _commuting_combination([on_left, on_right], ring).items()
    if not weights:
        alone = zip(SIDES, (on_left, on_right), strict=True)
        failing = (side for side, end in alone if not _commuting_combination([end], ring))
        return Obstruction(tuple(failing))

    # Each end term carries the cube of its own scale. Bring all three parts to the same factor.
    left_scale, right_scale = (end.scale * end.scale * end.scale for end in (left, right))
    density = combination((x * left_scale * right_scale, charges[i]) for i, x in weights)
    left_term = combination((x * right_scale, on_left[i].term) for i, x in weights)
    right_term = combination((x * left_scale, on_right[i].term) for i, x in weights)
    last_three = _mirrored({s + ("",) * (3 - len(s)): x for s, x in right_term.items()})
    # The density is summed over windows of four sites, with each string at the window's start. A
    # shorter string also fits further right than the last window, so the right end term takes that.
    short = ((("",) * site + s, x) for s, x in density.items() for site in range(RANGE - len(s)))
    parts = (density, RANGE), (left_term, 3), (collected([*last_three.items(), *short]), 3)
    return _in_lowest_terms([as_matrix(*part, ring) for part in parts], ring)


def _in_lowest_terms(parts: list[Operator[Scalar]], ring: Domain[Scalar]) -> OpenCharge[Scalar]:
    """Return the three parts of a charge, divided by the common factor of all their entries."""
    in_a_row = dict(enumerate(entry for part in parts for entry in part.values()))
    entries = iter(ring.primitive(in_a_row).values())
    return OpenCharge(*({place: next(entries) for place in part} for part in parts))
