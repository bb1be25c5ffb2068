"""Checks on what is asked of a lattice. They need no numerical library, and refuse at once."""

from __future__ import annotations

from collections.abc import Sequence
from importlib.util import find_spec

from ..errors import LimitError, TspError
from ..exact.kinds import Value
from ..exact.values import free_symbols
from ..markov.digits import count_text
from ..markov.sizes import EXACT_STATES, suits_dense
from ..theory.model import Model
from . import sectors
from .choosing import choose_sector, lasting_part, reachable_part
from .sectors import AnySector, countable_states, most_states, symmetries
from .words import read_pattern

_PACKAGES = {"flint": "python-flint"}


def require_extra(*more: str) -> None:
    """Refuse to go on without the numerical libraries."""
    modules = ("numpy", "scipy", "threadpoolctl", *more)
    if missing := [_PACKAGES.get(name, name) for name in modules if find_spec(name) is None]:
        raise TspError(
            f"this needs {', '.join(missing)}, from the extra twospecies-cli[spectra]; "
            'in a clone of the project, run: pip install ".[spectra]"'
        )


def numeric_model(model: Model[Value]) -> Model[Value]:
    """Return the model, or refuse it if it has free symbols."""
    if symbols := free_symbols(model.rates):
        names = ", ".join(map(str, symbols))
        raise TspError(f"a numerical result needs numbers; give {names} a value with --set")
    return model


def size_of(sector: AnySector) -> str:
    """The start of a refusal."""
    return f"the sector {sector} has {count_text(countable_states(sector))} states"


def smaller(sector: AnySector) -> str:
    """What to try in place of a sector that is too large."""
    return "a shorter chain" if sector.is_open else "a shorter ring or fewer particles"


def require_buildable(sector: AnySector, advice: str = "") -> None:
    """Refuse a sector whose H is too large to build."""
    if sector.length > sectors.LONGEST_RING:
        raise LimitError(
            f"H is built for at most {sectors.LONGEST_RING:,} sites; try a shorter ring"
        )
    if sector.states > most_states(sector):
        raise LimitError(
            f"{size_of(sector)}, and the limit is {most_states(sector):,}; "
            f"try {smaller(sector)}{advice}"
        )


def check_spectrum(sector: AnySector, lowest: int | None, bethe: bool = False) -> None:
    """Refuse what `spectrum` cannot do, and say what to try."""
    advice = "" if sector.is_open else ", or tsp gap for the slowest level of an integrable model"
    require_buildable(sector, advice)
    if lowest is not None and not 1 <= lowest <= sectors.MOST_LOWEST:
        raise TspError(f"the number of lowest levels must be from 1 to {sectors.MOST_LOWEST}")
    is_large = sector.states > sectors.BETHE_STATES or sector.length > sectors.BETHE_RING
    if bethe and is_large and not sector.is_open:
        raise LimitError(
            f"{size_of(sector)}; --bethe takes at most {sectors.BETHE_STATES} states and "
            f"{sectors.BETHE_RING} sites, so try a smaller sector or leave it out"
        )
    if not lowest and not suits_dense(sector.states, symmetries(sector)):
        raise LimitError(f"{size_of(sector)}, too many for the whole spectrum; try --lowest 10")
    require_extra()


def check_steady(
    model: Model[Value], sector: AnySector, start: str | None, exact: bool
) -> AnySector:
    """The sector, or enough of it to hold the stationary state, if `steady` can do it."""
    if sector.is_open and sector.states > (EXACT_STATES if exact else sectors.WHOLE_SECTOR):
        sector = (
            lasting_part(model, sector) if start is None else reachable_part(model, sector, start)
        )
    require_buildable(sector)
    most = EXACT_STATES * symmetries(sector)
    if exact and start is None and sector.states > most:
        raise LimitError(
            f"{size_of(sector)}, and --exact takes about {most:,}; "
            "try a smaller sector, or leave it out"
        )
    require_extra("flint")
    return sector


def check_evolve(model: Model[Value], start: str, times: Sequence[float], patterns: int) -> None:
    """Refuse what `evolve` cannot do."""
    require_buildable(reachable_part(model, choose_sector(model, None, None, None, start), start))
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
