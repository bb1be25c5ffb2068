"""The report of `tsp gap`."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from ...lattice.results import Gap, inverse_gap, local_exponent
from ...lattice.sectors import AnySector
from ...markov.results import Level
from ..records import Json
from ..terminal import Terminal
from .tables import level_parts, real_part, sector_record, show_table, where

if TYPE_CHECKING:
    from rich.text import Text

_KEYS = ("gap", "frequency", "relaxation_time", "error", "method", "proved_slowest")
_NOT_PROVED = (
    "the slowest of the levels that were followed in the Bethe equations. That no other level is "
    "slower is not proved."
)


class Unreached(NamedTuple):
    """A sector for which there is no result."""

    sector: AnySector
    reason: str


def _ring_records(rings: Sequence[Gap | Unreached]) -> Iterator[Json]:
    found: list[Gap] = []
    for ring in rings:
        record = sector_record(ring.sector)
        if isinstance(ring, Gap):
            found.append(ring)
            energy = None if ring.energy is None else [ring.energy.real, ring.energy.imag]
            record |= {key: getattr(ring, key) for key in _KEYS}
            yield record | {"exponent": local_exponent(found), "energy": energy, "reason": None}
        else:
            yield record | dict.fromkeys((*_KEYS, "exponent", "energy")) | {"reason": ring.reason}


def gap_record(rings: Sequence[Gap | Unreached]) -> Json:
    """The rings are in order of length."""
    found = [ring for ring in rings if isinstance(ring, Gap)]
    return {"rings": list(_ring_records(rings)), "exponent": local_exponent(found)}


def gap_rows(rings: Sequence[Gap | Unreached]) -> Iterator[Sequence[object]]:
    """One ring a row."""
    columns = ("L", "n_a", "n_b", *_KEYS, "exponent", "reason")
    yield columns
    yield from ([record[key] for key in columns] for record in _ring_records(rings))


def _frequency(level: Level) -> str:
    return level_parts(level)[1].lstrip("-")


def _evidence(ring: Gap) -> str:
    if not ring.proved_slowest:
        return f"This is {_NOT_PROVED}"
    if ring.method == "bethe":
        return "From the Bethe equations. Diagonalising H finds no slower level."
    return "From diagonalising H."


def _show_one(out: Terminal, title: Text, ring: Gap) -> None:
    level = ring.level
    if level is None:
        out.show(out.text(("No gap: nothing moves", "bold green")), title, where(ring.sector))
        return
    headline = f"Gap {real_part(level)}, relaxation time {real_part(inverse_gap(level))}"
    frequency = _frequency(level)
    motion = f"has the angular frequency {frequency}" if ring.frequency else "does not oscillate"
    out.show(
        out.text((headline, "bold green")),
        title,
        out.text(f"{where(ring.sector)}: the slowest mode {motion}."),
        out.text(_evidence(ring)),
    )


def _exponent(rings: Sequence[Gap]) -> str:
    z = local_exponent(rings)
    return "" if z is None else f"{round(z, 4):g}"


def _short(number: float | None) -> str:
    return "none" if number is None else f"{number:.6g}"


def show_gaps(out: Terminal, title: Text, rings: Sequence[Gap]) -> None:
    """One ring in words, or several as a table under their dynamical exponent."""
    if len(rings) < 2:
        for ring in rings:
            _show_one(out, title, ring)
        return
    between = f"between L = {rings[-2].sector.length} and {rings[-1].sector.length}"
    z, geometry = _exponent(rings), "Open chains" if rings[0].sector.is_open else "Rings"
    headline = f"Dynamical exponent z = {z}" if z else "No dynamical exponent"
    out.show(out.text((f"{headline} {between}", "bold green")), title, geometry, "")
    rows = [["L", "N_A", "N_B", "gap", "frequency", "time", "z", "method"]]
    for count, ring in enumerate(rings, 1):
        numbers = map(_short, (ring.gap, ring.frequency, ring.relaxation_time))
        sizes = ("-" if n is None else str(n) for n in sector_record(ring.sector).values())
        method = ring.method + ("" if ring.proved_slowest else " *")
        rows.append([*sizes, *numbers, _exponent(rings[:count]), method])
    show_table(out, rows)
    out.show("", out.text("z is the local exponent in gap ~ L^(-z), from the row above."))
    if not all(ring.proved_slowest for ring in rings):
        out.show(out.text(f"* This is {_NOT_PROVED}"))
