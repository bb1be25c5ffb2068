"""A conserved charge of range 4 on an open chain, or the proof that there is none.

Away from the ends it must be a charge of the infinite chain: Q4, plus multiples of Q3 and of the
one-site charges. Cut off at an end, each of these fails to commute with H by a term on the last
four sites. A term on the last three can mend that, and needs no search: the longest part of what
is left fixes it one site at a time, as in step 1 of docs/nonintegrability.md. What is left then
must cancel at both ends for one choice of the multiples.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Generic

from ...compat import NamedTuple
from ...exact.elimination import Domain, Row, left_inverse, null_space
from ...exact.kinds import Scalar
from ..ends import SIDES, Ends, Side, end_generator
from ..hamiltonian import local_generator
from ..rates import Entry, reflect
from .operators import Operator, Place, collected
from .proof import grow_left
from .strings import (
    SITE_BASIS,
    Local,
    String,
    Strings,
    as_matrix,
    bond_of,
    conservation_laws,
    conserving_strings,
    in_strings,
    shortened,
    summed,
)

RANGE = 4


class OpenCharge(NamedTuple, Generic[Entry]):
    """The sum of `density` over all four neighbouring sites, and a term on three at each end."""

    density: dict[Place, Entry]
    left: dict[Place, Entry]
    right: dict[Place, Entry]


class Obstruction(NamedTuple):
    """That there is no charge. `sides` are the ends that allow none even alone."""

    sides: tuple[Side, ...]


def _combined(terms: Iterable[tuple[Scalar, Strings[Scalar]]]) -> Strings[Scalar]:
    return summed((string, x * w) for x, part in terms for string, w in part.items())


def _bulk_charges(rates: Sequence[Scalar], ring: Domain[Scalar]) -> list[Strings[Scalar]]:
    """Densities that span the charges of the infinite chain up to range 4. Only the last has that.

    Its longest part can only be [h, [h, h]], by step 2 of docs/nonintegrability.md.
    """
    h = collected(local_generator(rates).items())
    longest = {
        s: x for s, x in in_strings(grow_left(h, grow_left(h, h))).items() if len(s) == RANGE
    }
    one_site = [(unit,) for unit in SITE_BASIS if unit[:1] != unit[1:]]
    candidates = [*({s: ring.one} for s in (*one_site, *conserving_strings())), longest]
    last = len(candidates) - 1
    basis = null_space(conservation_laws(bond_of(rates), candidates), len(candidates), ring)
    fourth = min((x for x in basis if last in x and ring.is_nonzero(x[last])), key=len)
    others = [
        _sum_of_rows(fourth[last], x, -x[last], fourth) if last in x else x
        for x in basis
        if x is not fourth
    ]
    vectors = map(ring.primitive, [*others, fourth])
    return [_combined((weight, candidates[i]) for i, weight in x.items()) for x in vectors]


def _sum_of_rows(a: Scalar, first: Row[Scalar], b: Scalar, second: Row[Scalar]) -> Row[Scalar]:
    rows = {i: a * first.get(i, 0) + b * second.get(i, 0) for i in first.keys() | second.keys()}
    return {i: x for i, x in sorted(rows.items()) if x}


class _End(Generic[Scalar]):
    """A chain that starts at site 0 and goes on to the right. Strings here begin at that site."""

    def __init__(
        self, bulk: Sequence[Scalar], rates: Sequence[Scalar], ring: Domain[Scalar]
    ) -> None:
        self.h, self.ring = bond_of(bulk), ring
        self.reservoir = Local({place: -x for place, x in end_generator(rates).items()}, 1)
        grown = [self.h.commutator(0, (unit,)) for unit in SITE_BASIS[1:]]
        images = [{pair: x for pair, x in image if pair[1]} for image in grown]
        self.forms, self.scale = left_inverse(images, ring)

    def _change(self, operator: Strings[Scalar]) -> Iterator[tuple[String, Scalar]]:
        """[H, operator]. A constant is left out, since a commutator has no trace."""
        for string, weight in operator.items():
            first = next(site for site, unit in enumerate(string) if unit)
            terms = [] if first else self.reservoir.commutator(0, string)
            for site in range(max(first - 1, 0), len(string)):
                terms += self.h.commutator(site, string)
            yield from ((short, x * weight) for new, x in terms if (short := shortened(new)))

    def mended(self, density: Strings[Scalar]) -> tuple[Strings[Scalar], Strings[Scalar]]:
        """The end term for `scale`³ times a bulk charge, and what still does not commute."""
        # Beyond the first four sites everything cancels, as it does on the infinite chain.
        placed = {("",) * site + s: x for s, x in density.items() for site in range(RANGE + 1)}
        rest = summed(pair for pair in self._change(placed) if len(pair[0]) <= RANGE)
        term: Strings[Scalar] = {}
        for length in range(RANGE, 1, -1):
            piece = summed(
                ((*string[:-2], unit), -x * form[string[-2:]])
                for string, x in rest.items()
                for unit, form in zip(SITE_BASIS[1:], self.forms, strict=True)
                if len(string) == length and string[-2:] in form
            )
            term = _combined([(self.scale, term), (self.ring.one, piece)])
            rest = _combined([(self.scale, rest), (self.ring.one, summed(self._change(piece)))])
        return term, rest


def _mirrored(strings: Strings[Scalar]) -> Strings[Scalar]:
    return {string[::-1]: weight for string, weight in strings.items()}


def _with_the_last(rests: Sequence[Sequence[Strings[Scalar]]], ring: Domain[Scalar]) -> Row[Scalar]:
    """Multiples of the charges, not zero for the last, that leave nothing at each of these ends."""
    rows: defaultdict[tuple[int, String], Row[Scalar]] = defaultdict(dict)
    for end, by_charge in enumerate(rests):
        for unknown, rest in enumerate(by_charge):
            for string, weight in rest.items():
                rows[end, string][unknown] = weight
    last = len(rests[0]) - 1
    basis = null_space(rows.values(), last + 1, ring, least=1)  # H is always among them
    return next((x for x in basis if last in x and ring.is_nonzero(x[last])), {})


def find_open_charge(
    bulk: Sequence[Scalar], ends: Ends[Scalar], ring: Domain[Scalar]
) -> OpenCharge[Scalar] | Obstruction:
    """For a bulk that is integrable and not degenerate."""
    charges = _bulk_charges(bulk, ring)
    left, right = _End(bulk, ends.left, ring), _End(reflect(bulk), ends.right, ring)
    on_left = [left.mended(charge) for charge in charges]
    on_right = [right.mended(_mirrored(charge)) for charge in charges]
    rests = [[rest for _, rest in mended] for mended in (on_left, on_right)]
    multiples = _with_the_last(rests, ring)
    if not multiples:
        alone = zip(SIDES, rests, strict=True)
        return Obstruction(tuple(side for side, own in alone if not _with_the_last([own], ring)))

    left_scale, right_scale = (end.scale * end.scale * end.scale for end in (left, right))
    density = _combined((x * left_scale * right_scale, charges[i]) for i, x in multiples.items())
    left_term = _combined((x * right_scale, on_left[i][0]) for i, x in multiples.items())
    right_term = _combined((x * left_scale, on_right[i][0]) for i, x in multiples.items())
    last_three = _mirrored({s + ("",) * (3 - len(s)): x for s, x in right_term.items()})
    # The short strings of the density stand on the last three sites too.
    short = ((("",) * site + s, x) for s, x in density.items() for site in range(RANGE - len(s)))
    parts = (density, RANGE), (left_term, 3), (summed([*last_three.items(), *short]), 3)
    return _in_lowest_terms([as_matrix(*part, ring) for part in parts], ring)


def _in_lowest_terms(parts: list[Operator[Scalar]], ring: Domain[Scalar]) -> OpenCharge[Scalar]:
    in_a_row = dict(enumerate(entry for part in parts for entry in part.values()))
    entries = iter(ring.primitive(in_a_row).values())
    return OpenCharge(*({place: next(entries) for place in part} for part in parts))
