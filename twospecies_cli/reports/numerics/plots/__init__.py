"""The pictures that `--plot` draws. Importing this package loads matplotlib."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ....lattice.results import Evolution, Gap, Spectrum, Steady
from ....reading.rate_sets import RateSet
from ..gap import Unreached, reached
from .evolution import plot_evolution
from .frame import Frame
from .levels import plot_gaps, plot_spectrum
from .steady import plot_correlations, plot_profiles

if TYPE_CHECKING:
    from ....bethe.comparison import BetheResult


def draw(
    path: str,
    rate_set: RateSet,
    result: Steady | Evolution | Spectrum | Sequence[Gap | Unreached],
    bethe: BetheResult | None = None,
) -> None:
    """Save the picture of a result, in the format that the file's name ends in."""
    frame = Frame(path, rate_set)
    match result:
        case Spectrum():
            plot_spectrum(frame, result, bethe.comparison if bethe else None)
        case Steady() if result.sector.is_open:
            plot_profiles(frame, result)
        case Steady():
            plot_correlations(frame, result)
        case Evolution():
            plot_evolution(frame, result)
        case _:
            plot_gaps(frame, reached(result))
