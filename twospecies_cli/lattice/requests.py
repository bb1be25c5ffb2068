"""Checks on what is asked of a ring. They need no numerical library, so a refusal is immediate."""

from __future__ import annotations

from collections.abc import Sequence
from importlib.util import find_spec

from ..errors import LimitError, TspError
from ..exact.kinds import Value
from ..exact.values import free_symbols
from ..markov.sizes import EXACT_STATES
from . import sectors
from .sectors import Sector
from .words import read_pattern, sector_of

_PACKAGES = {"flint": "python-flint"}


def require_extra(*more: str) -> None:
    """Refuse to go on without the numerical libraries."""
    modules = ("numpy", "scipy", "threadpoolctl", *more)
    if missing := [_PACKAGES.get(name, name) for name in modules if find_spec(name) is None]:
        raise TspError(
            f"this needs {', '.join(missing)}, from the extra twospecies-cli[spectra]; "
            'in a clone of the project, run: pip install ".[spectra]"'
        )


def require_numbers(rates: Sequence[Value]) -> None:
    """Refuse free symbols."""
    if symbols := free_symbols(rates):
        names = ", ".join(map(str, symbols))
        raise TspError(f"a ring needs numbers; give {names} a value with --set")


def require_sector(sector: Sector, longest: int = sectors.LONGEST_RING) -> None:
    """Refuse a sector that does not exist."""
    if not 2 <= sector.length <= longest:
        raise TspError(f"a ring must have from 2 to {longest:,} sites")
    if min(sector.counts.values()) < 0:
        raise TspError(f"{sector.n_a} + {sector.n_b} particles do not fit on {sector.length} sites")


def size_of(sector: Sector) -> str:
    """The start of a refusal."""
    states = sector.states
    count = f"{states:,}" if states < 10**15 else f"about 10^{len(str(states)) - 1}"
    return f"the sector {sector} has {count} states"


def require_buildable(sector: Sector, advice: str = "") -> None:
    """Refuse a sector whose H is too large to build."""
    require_sector(sector)
    if sector.states > sector.most_states:
        raise LimitError(
            f"{size_of(sector)}, and the limit is {sector.most_states:,}; "
            f"try a shorter ring or fewer particles{advice}"
        )


def check_spectrum(sector: Sector, lowest: int | None, bethe: bool = False) -> None:
    """Refuse what `spectrum` cannot do, and say what to try."""
    require_buildable(sector, ", or tsp gap for the slowest level of an integrable model")
    if lowest is not None and not 1 <= lowest <= sectors.MOST_LOWEST:
        raise TspError(f"the number of lowest levels must be from 1 to {sectors.MOST_LOWEST}")
    if bethe and (sector.states > sectors.BETHE_STATES or sector.length > sectors.BETHE_RING):
        raise LimitError(
            f"{size_of(sector)}; --bethe takes at most {sectors.BETHE_STATES} states and "
            f"{sectors.BETHE_RING} sites, so try a smaller sector or leave it out"
        )
    if not lowest and not sector.suits_dense:
        raise LimitError(f"{size_of(sector)}, too many for the whole spectrum; try --lowest 10")
    require_extra()


def check_steady(
    length: int | None, n_a: int | None, n_b: int | None, start: str | None, exact: bool
) -> Sector:
    """The sector that the numbers or the starting word give, if `steady` can do it."""
    if start is not None:
        sector = sector_of(start)
        given = zip((length, n_a, n_b), sector, strict=True)
        if any(number is not None and number != own for number, own in given):
            raise TspError(f"the starting word has {sector}; leave out the numbers that differ")
    elif length is None:
        raise TspError("give the ring with -L, --n-a and --n-b, or a word with --from")
    else:
        sector = Sector(length, n_a or 0, n_b or 0)
    require_buildable(sector)
    if exact and start is None and sector.states > EXACT_STATES * sector.length:
        raise LimitError(
            f"{size_of(sector)}, and --exact takes about {EXACT_STATES * sector.length:,}; "
            "try a smaller sector, or leave it out"
        )
    require_extra("flint")
    return sector


def check_evolve(start: str, times: Sequence[float], patterns: int) -> None:
    """Refuse what `evolve` cannot do."""
    require_buildable(sector_of(start))
    if not len(times) or not all(0 <= time <= sectors.LATEST_TIME for time in times):
        raise TspError(f"give one or more times from 0 to {sectors.LATEST_TIME:g}")
    if len(times) * (2 * len(start) + patterns) > sectors.MOST_VALUES:
        raise LimitError(
            f"the result would have more than {sectors.MOST_VALUES:,} numbers; ask for fewer times"
        )
    require_extra()


def read_patterns(typed: Sequence[str], length: int) -> dict[str, str]:
    """Each pattern as it was typed, and written out."""
    return {
        text: read_pattern(text, length) for text in ([typed] if isinstance(typed, str) else typed)
    }
