"""The report of `tsp spectrum`. An eigenvalue is given only to the places that can be trusted."""

from __future__ import annotations

from cmath import isinf
from collections import Counter
from itertools import groupby
from math import floor, log10
from typing import NamedTuple

from ...bethe.comparison import Comparison, Match
from ...ring.spectrum import Level, Spectrum
from ...theory.rates import STATES, renaming
from .. import phrases
from ..records import Json
from ..terminal import Terminal, printable

_MOST_DIGITS = 10  # in the text report


class BetheResult(NamedTuple):
    """What `--bethe` found, or why there are no equations."""

    comparison: Comparison | None
    reason: str | None = None
    form: str | None = None
    names: str = STATES


def _pair(number: complex) -> list[float] | None:
    return None if isinf(number) else [number.real, number.imag]


def _gap(spectrum: Spectrum) -> tuple[Level, Level] | None:
    """The gap and the relaxation time, each with its error, if the gap is resolved."""
    slowest = spectrum.slowest
    if slowest is None or slowest.value.real < 10 * slowest.error:
        return None
    gap = slowest.value.real
    return Level(gap, slowest.error, 0), Level(1 / gap, 1.2 * slowest.error / gap / gap, 0)


def spectrum_record(spectrum: Spectrum, bethe: BetheResult | None) -> Json:
    """The levels; and with `--bethe`, the Bethe states."""
    gap, time = (
        (level.rounded.real for level in found) if (found := _gap(spectrum)) else (None, None)
    )
    record: Json = {
        "L": spectrum.sector.length,
        "n_a": spectrum.sector.n_a,
        "n_b": spectrum.sector.n_b,
        "states": spectrum.sector.states,
        "stationary_states": spectrum.stationary_states,
        "gap": gap,
        "relaxation_time": time,
        "eigenvalues": [_pair(level.rounded) for level in spectrum.levels],
        "momenta": [level.momentum for level in spectrum.levels],
        "errors": [float(f"{level.error:.1e}") for level in spectrum.levels],
    }
    if bethe is None:
        return record
    comparison = bethe.comparison
    return record | {
        "bethe": list(map(_match_record, comparison.matches)) if comparison else [],
        "bethe_summary": {
            "form": bethe.form,
            "renaming": renaming(bethe.names),
            "levels": comparison and comparison.distinct,
            "explained": comparison.explained if comparison else 0,
            "spurious": comparison.spurious if comparison else 0,
            "reason": bethe.reason,
        },
    }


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


def _number(part: float, decimals: int, size: float) -> str:
    """To the trusted places, but to no more than _MOST_DIGITS digits of a number of this size."""
    magnitude = floor(log10(size)) if size else 0
    decimals = min(decimals, _MOST_DIGITS - 1 - magnitude)
    part = round(part, decimals) + 0.0
    if not part:
        return "0"
    if decimals >= 0 and magnitude > -5:
        return f"{part:.{decimals}f}"
    return f"{part:.{max(0, decimals + floor(log10(abs(part))))}e}"


def _parts(level: Level) -> tuple[str, str]:
    size = abs(level.value)
    return _number(level.value.real, level.decimals, size), _number(
        level.value.imag, level.decimals, size
    )


def _short(number: complex, digits: int) -> str:
    if isinf(number):
        return "∞"
    real, imag = (
        p if abs(p) > 10**-digits * abs(number) else 0 for p in (number.real, number.imag)
    )
    return f"{real:.{digits}g}" + (f"{imag:+.{digits}g}i" if imag else "")


def show_spectrum(
    out: Terminal, title: str, path: str, spectrum: Spectrum, bethe: BetheResult | None
) -> None:
    """Write the gap first, then the levels, then the Bethe states."""
    sector = spectrum.sector
    if gap := _gap(spectrum):
        headline = f"Gap {_parts(gap[0])[0]}, relaxation time {_parts(gap[1])[0]}"
    elif spectrum.slowest:
        headline = f"The gap is too small to resolve: below {11 * spectrum.slowest.error:.0e}"
    else:
        headline = "No gap: every state is stationary"
    stationary = phrases.counted(spectrum.stationary_states, "stationary state")
    out.show(
        out.text((headline, "bold green")),
        out.text((printable(title), "dim"), path=path),
        out.text(f"{sector}: {phrases.counted(sector.states, 'configuration')}, {stationary}"),
    )
    if bethe:
        out.show(out.text((_bethe_headline(bethe), "bold")))
    which = "Eigenvalues" if len(spectrum.levels) == sector.states else "The lowest eigenvalues"
    out.show("", out.text(f"{which} of H, with momentum 2πm/L:"))
    rows = [("Re E", "Im E", "m")]
    for parts, levels in groupby(spectrum.levels, _parts):
        counts = Counter(level.momentum for level in levels)
        momenta = (f"{m}" if n == 1 else f"{m} (×{n})" for m, n in sorted(counts.items()))
        rows.append((*parts, ", ".join(momenta)))
    width = max(len(cell) for row in rows for cell in row[:2]) + 2
    out.line("\n".join(f"{real:>{width}}{imag:>{width}}  {m}" for real, imag, m in rows))
    if bethe and bethe.comparison:
        _show_states(out, bethe.comparison, bethe.names)


def _bethe_headline(bethe: BetheResult) -> str:
    found = bethe.comparison
    if found is None:
        return f"No Bethe equations: {bethe.reason}"
    spurious = f"{found.spurious} match no eigenvalue" if found.spurious else "none is spurious"
    return f"Bethe states explain {found.explained} of {found.distinct} distinct levels; {spurious}"


def _show_states(out: Terminal, comparison: Comparison, names: str) -> None:
    relabelled = "" if names == STATES else f" {phrases.relabelled(names)}"
    out.show("", out.text(f"Solutions of the equations of tsp show bethe.{relabelled}"))
    for state, distance, agrees in comparison.matches:
        kind = state.kind
        if kind == "inherited":
            kind = f"from N_A = {state.sector.n_a}, N_B = {state.sector.n_b}"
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
