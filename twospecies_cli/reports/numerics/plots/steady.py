"""The pictures of `steady`: the profiles of an open chain, and the correlations on a ring."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from ....errors import TspError
from ....lattice.results import Steady
from ..simulation import TOO_FEW_RUNS, simulation_text
from ..subject import sector_and_start, species_shown
from .frame import (
    BLUE,
    GREEN,
    MOST_MARKERS,
    ORANGE,
    Frame,
    drawn_indices,
    error_band,
    scale_from_zero,
    thinning_facts,
    whole_number_axis,
)

_STYLES = {
    "A": (BLUE, "o"),
    "B": (ORANGE, "s"),
    "AA": (BLUE, "o"),
    "BB": (ORANGE, "s"),
    "AB": (GREEN, "D"),
}
_WARNINGS = {  # for each value of `Simulation.settled`
    True: "",
    False: "The runs do not agree: these means cannot be trusted to be stationary.",
    None: TOO_FEW_RUNS,
}


def plot_profiles(frame: Frame, result: Steady) -> None:
    """Draw the densities along an open chain."""
    assert result.densities
    length = result.sector.length
    errors = result.simulation.errors if result.simulation else None
    sites = drawn_indices(length)
    with _axes(frame, result, "density", thinning_facts(len(sites), length, "sites")) as axes:
        for species in species_shown(result):
            own_errors = errors.densities[species] if errors else None
            line = _curve(axes, species, sites, result.densities[species], own_errors)
            line.set_label(species)
        whole_number_axis(axes, "site")


def plot_correlations(frame: Frame, result: Steady) -> None:
    """Draw the correlations against the distance r, to both sides of site 0.

    The distance 0 is left out, where a correlation is only a density or zero. On a ring the
    distance -r is the same as L - r, which is also how Python reads a negative index.
    """
    if result.correlations is None:
        raise TspError(
            "there is no plot: a ring this large gets correlations only by --method simulation"
        )
    errors = result.simulation.errors if result.simulation else None
    half = result.sector.length // 2
    right = 1 + drawn_indices(half)
    shown = set(species_shown(result))
    facts = thinning_facts(len(right), half, "distances each way")
    with _axes(frame, result, "correlation", facts) as axes:
        for pair in ("AA", "BB", "AB"):
            if not set(pair) <= shown:
                continue
            own_errors = errors.correlations[pair] if errors else None
            for distances in (-right[::-1], right):
                line = _curve(axes, pair, distances, result.correlations[pair], own_errors)
            line.set_label(rf"$\langle n^{pair[0]}_0\, n^{pair[1]}_r \rangle$")
        whole_number_axis(axes, "distance $r$")


def _curve(
    axes: Axes,
    name: str,
    points: np.ndarray,
    values: Sequence[float | Fraction],
    errors: Sequence[float] | None,
) -> Line2D:
    """Draw the values at these indices in the style of a species or pair, and return the curve."""
    colour, marker = _STYLES[name]
    heights = np.array([values[point] for point in points], float)
    (line,) = axes.plot(points, heights, color=colour)
    if len(values) <= MOST_MARKERS:
        line.set_marker(marker)
    if colour == ORANGE:  # the curve of B often lies on that of A, which must show through
        line.set(fillstyle="none", markersize=11, linestyle="--")
    if errors is not None:
        error_band(axes, points, heights, np.array([errors[point] for point in points]), colour)
    return line


@contextmanager
def _axes(frame: Frame, result: Steady, quantity: str, more_facts: list[str]) -> Iterator[Axes]:
    """Yield the axes for the curves of one quantity, and add their scale and legend afterwards."""
    simulation = result.simulation
    facts, warning = [sector_and_start(result)], ""
    if simulation:
        facts.append(simulation_text(simulation))
        facts += ["The bands show one standard error."] if simulation.errors else []
        warning = _WARNINGS[simulation.settled]
    subject = f"{'Simulated' if warning else 'Stationary'} {quantity}"
    with frame.figure(subject, facts + more_facts, warning) as figure:
        axes = figure.add_subplot(ylabel=quantity)
        yield axes
        scale_from_zero(axes)
        figure.legend(loc="outside lower center", ncols=3, fontsize=15)
