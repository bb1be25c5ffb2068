"""Which sector the numbers or the word of a request stand for, given what the ends conserve."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import TspError
from ..exact.kinds import Value
from ..theory.ends import changing_moves, conserved_states
from ..theory.model import Model
from ..theory.rates import PAIRS, STATES, reflect
from .sectors import LONGEST_RING, AnySector, OpenSector, Sector
from .words import sector_of


def choose_sector(
    model: Model[Value],
    length: int | None,
    n_a: int | None,
    n_b: int | None,
    word: str | None,
    longest: int = LONGEST_RING,
) -> AnySector:
    """A number that is None was not given. Raises a TspError if there is no such sector."""
    if word is not None:
        numbers = sector_of(word)
        given = zip((length, n_a, n_b), numbers, strict=True)
        if any(number is not None and number != own for number, own in given):
            raise TspError(f"the starting word has {numbers}; leave out the numbers that differ")
    elif length is None:
        if model.is_open:
            raise TspError("give the length of the chain with -L, or a word with --from")
        raise TspError("give the ring with -L, --n-a and --n-b, or a word with --from")
    else:
        numbers = Sector(length, n_a or 0, n_b or 0)

    if model.is_open and not 1 <= numbers.length <= LONGEST_RING:
        raise TspError(f"an open chain must have from 1 to {LONGEST_RING:,} sites")
    if not model.is_open and not 2 <= numbers.length <= longest:
        raise TspError(f"a ring must have from 2 to {longest:,} sites")
    if min(numbers.counts.values()) < 0:
        particles = f"{numbers.n_a} + {numbers.n_b} particles"
        raise TspError(f"{particles} do not fit on {numbers.length} sites")
    if model.ends is None:
        return numbers

    conserved = conserved_states(model.ends)
    for species, number in (("A", n_a), ("B", n_b)):
        if number is not None and species not in conserved:
            raise TspError(
                f"the ends change the number of {species}, so --n-{species.lower()} cannot fix it"
            )
    if conserved == "0" and word is None:
        raise TspError(
            "the ends conserve only N_A + N_B; pick a sector with a word, as in "
            f"--from A,0^{max(1, numbers.length - 1)}"
        )
    free = range(numbers.length + 1)
    bounds = {state: numbers.bounds[state] if state in conserved else free for state in STATES}
    fixed = (numbers.counts[species] if species in conserved else None for species in "AB")
    return OpenSector(numbers.length, bounds, *fixed)


def reachable_part(model: Model[Value], sector: AnySector, word: str) -> AnySector:
    """Without the numbers that the ends can never bring about, from this word on."""
    if model.ends is None or isinstance(sector, Sector):
        return sector
    moves, present = changing_moves(model.ends), set(word)
    for _ in STATES:
        present |= {move[1] for move in moves if move[0] in present}
    possible = "".join(move for move in moves if move[0] in present)
    removed, created = possible[::2], possible[1::2]
    bounds = {}
    for state in STATES:
        count = word.count(state)
        most = sector.length if state in created else count
        bounds[state] = range(0 if state in removed else count, most + 1)
    return sector._replace(bounds=bounds)


def lasting_part(model: Model[Value], sector: AnySector) -> AnySector:
    """Without a state that no end creates, if every site in that state is sure to leave."""
    if model.ends is None or isinstance(sector, Sector):
        return sector
    bulk, ends = model.bulk, model.ends
    created = [move[1] for move in changing_moves(ends)]
    ways_out = (bulk, ends.right), (reflect(bulk), ends.left)
    for state in STATES:
        if state not in created and any(_drains(state, *way) for way in ways_out):
            return sector._replace(bounds=sector.bounds | {state: range(1)})
    return sector


def _drains(state: str, bulk: Sequence[Value], end: Sequence[Value]) -> bool:
    """Whether the last site in this state can always get to the right end, and change there."""
    passes, becomes = (dict(zip(PAIRS, rates, strict=True)) for rates in (bulk, end))
    first, second = (other for other in STATES if other != state)

    def gets_past(other: str, third: str) -> bool:
        """It overtakes the other state, or waits until that has gone ahead and changed."""
        makes_way = passes[other + third] and becomes[other + third] and passes[state + third]
        return bool(passes[state + other] or makes_way)

    can_leave = becomes[state + first] or becomes[state + second]
    return bool(can_leave) and gets_past(first, second) and gets_past(second, first)
