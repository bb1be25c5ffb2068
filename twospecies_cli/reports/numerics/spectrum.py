"""The report of `tsp spectrum`. An eigenvalue is given only to the places that can be trusted."""

from __future__ import annotations

from cmath import isinf
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from ...lattice.results import Spectrum, inverse_gap
from ...theory.rates import STATES, renaming
from .. import phrases
from ..records import Json
from ..terminal import Terminal
from .tables import level_parts, real_part, sector_record, where

if TYPE_CHECKING:
    from rich.text import Text

    from ...bethe.comparison import BetheResult, Match

_MOST_ROWS, _MOST_STATES = 24, 6  # without --all


def _pair(number: complex) -> list[float] | None:
    return None if isinf(number) else [number.real, number.imag]


def spectrum_record(spectrum: Spectrum, bethe: BetheResult | None) -> Json:
    """The levels; and with `--bethe`, the Bethe states."""
    record = sector_record(spectrum.sector) | {
        "states": spectrum.sector.states,
        "stationary_states": spectrum.stationary_states,
        "gap": spectrum.gap,
        "relaxation_time": spectrum.relaxation_time,
        "eigenvalues": list(map(_pair, spectrum.eigenvalues)),
        "momenta": spectrum.momenta,
        "errors": spectrum.errors,
        "unresolved": spectrum.unresolved,
    }
    if bethe is None:
        return record
    comparison = bethe.comparison
    record["bethe"] = list(map(_match_record, comparison.matches)) if comparison else []
    record["bethe_summary"] = {
        "form": bethe.form,
        "renaming": renaming(bethe.names),
        "levels": comparison.distinct if comparison else None,
        "explained": comparison.explained if comparison else 0,
        "spurious": comparison.spurious if comparison else 0,
        "reason": bethe.reason,
    }
    return record


def _match_record(match: Match) -> Json:
    state = match.solution
    return {
        "energy": _pair(state.energy),
        "roots": {letter: list(map(_pair, roots)) for letter, roots in state.roots.items()},
        "residual": state.residual,
        "distance": match.distance,
        "matched": match.agrees,
        "kind": state.kind,
        "n_a": state.sector.n_a,
        "n_b": state.sector.n_b,
    }


def spectrum_rows(spectrum: Spectrum) -> Iterator[Sequence[object]]:
    """One level a row."""
    yield "re", "im", "momentum", "error"
    momenta: Sequence[int | None] = spectrum.momenta or [None] * len(spectrum.levels)
    for value, m, error in zip(spectrum.eigenvalues, momenta, spectrum.errors, strict=True):
        yield value.real, value.imag, m, error


def _short(number: complex, digits: int) -> str:
    if isinf(number):
        return "∞"
    real, imag = (
        p if abs(p) > 10**-digits * abs(number) else 0 for p in (number.real, number.imag)
    )
    return f"{real:.{digits}g}" + (f"{imag:+.{digits}g}i" if imag else "")


def _headline(spectrum: Spectrum) -> str:
    slowest = spectrum.slowest
    if slowest:
        return f"Gap {real_part(slowest)}, relaxation time {real_part(inverse_gap(slowest))}"
    if spectrum.stationary_states == spectrum.sector.states:
        return "No gap: every state is stationary"
    return "The gap cannot be resolved in floating point"


def show_spectrum(
    out: Terminal,
    title: Text,
    spectrum: Spectrum,
    bethe: BetheResult | None,
    all_levels: bool,
    all_states: bool,
) -> None:
    """Write the gap first, then the levels, then the Bethe states."""
    sector = spectrum.sector
    stationary = phrases.counted(spectrum.stationary_states, "stationary state")
    out.show(
        out.text((_headline(spectrum), "bold green")),
        title,
        out.text(
            f"{where(sector)}: {phrases.counted(sector.states, 'configuration')}, {stationary}"
        ),
    )
    if spectrum.unresolved:
        lost = phrases.counted(spectrum.unresolved, "level")
        out.show(out.text(f"Left out, because rounding has taken every digit: {lost}."))
    if bethe:
        out.show(*map(out.text, _bethe_summary(bethe)))
    rows = []
    for parts, levels in groupby(spectrum.levels, level_parts):
        counts = Counter(level.momentum for level in levels)
        momenta = (f"{m}" if n == 1 else f"{m} (×{n})" for m, n in sorted(counts.items()))
        times = f"(×{counts[0]})" if counts[0] > 1 else ""
        rows.append((*parts, times if sector.is_open else ", ".join(momenta)))
    shown = [
        ("Re E", "Im E", "" if sector.is_open else "m"),
        *(rows if all_levels else rows[:_MOST_ROWS]),
    ]
    is_complete = len(spectrum.levels) == sector.states and len(shown) > len(rows)
    which = "Eigenvalues" if is_complete else "The lowest eigenvalues"
    out.show("", out.text(f"{which} of H{'' if sector.is_open else ', with momentum 2πm/L'}:"))
    width = max(len(cell) for row in shown for cell in row[:2]) + 2
    out.line("\n".join(f"{real:>{width}}{imag:>{width}}  {m}".rstrip() for real, imag, m in shown))
    _show_left_out(out, len(rows) + 1 - len(shown))
    if bethe and bethe.comparison:
        matches = bethe.comparison.matches
        spurious = [match for match in matches[_MOST_STATES:] if not match.agrees]
        chosen = matches if all_states else matches[:_MOST_STATES] + spurious
        _show_states(out, chosen, bethe.names)
        _show_left_out(out, len(matches) - len(chosen))


def _show_left_out(out: Terminal, count: int) -> None:
    if count:
        out.show(out.text((f"... and {count:,} more; --all lists them", "dim")), indent=2)


def _bethe_summary(bethe: BetheResult) -> list[str | tuple[str, str]]:
    found = bethe.comparison
    if found is None:
        return [(f"No Bethe equations: {bethe.reason}", "bold")]
    spurious = f"{found.spurious} match no eigenvalue" if found.spurious else "none is spurious"
    headline = f"Bethe states explain {found.explained} of {found.distinct} distinct levels"
    missed = (
        f"The numerical search for roots missed the other {found.distinct - found.explained}. "
        "That is a limit of the search, and no evidence against integrability."
    )
    return [(f"{headline}; {spurious}", "bold"), *[missed] * (found.explained < found.distinct)]


def _show_states(out: Terminal, matches: Sequence[Match], names: str) -> None:
    relabelled = "" if names == STATES else f" {phrases.relabelled(names)}"
    out.show("", out.text(f"Solutions of the equations of tsp show bethe.{relabelled}"))
    for state, distance, agrees in matches:
        inherited = f"from N_A = {state.sector.n_a}, N_B = {state.sector.n_b}"
        kind = inherited if state.kind == "inherited" else state.kind
        out.show(
            out.text(
                ("✓ ", "green") if agrees else ("✗ ", "red"),
                (f"E = {_short(state.energy, 8)}", "bold"),
                f"  residual {state.residual:.0e}, distance {distance:.0e}",
                ("" if kind == "regular" else f"; {kind}", "dim"),
            )
        )
        roots = (f"{k}: {', '.join(_short(r, 5) for r in v)}" for k, v in state.roots.items())
        out.show(*map(out.text, roots), indent=4)
