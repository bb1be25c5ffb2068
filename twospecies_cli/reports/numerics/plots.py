"""The pictures that `--plot` draws, in a size of type that suits a slide."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from textwrap import shorten
from typing import TYPE_CHECKING
from warnings import catch_warnings, filterwarnings

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.style import context
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from ...errors import TspError
from ...lattice.results import SPECIES, Evolution, Gap, Species, Spectrum, Steady, local_exponent
from ...lattice.sectors import AnySector
from ..terminal import printable
from .tables import where

if TYPE_CHECKING:
    from ...bethe.comparison import Comparison

_BLUE, _ORANGE, _GREEN = "#0b5394", "#d55e00", "#009e73"  # told apart with any colour vision
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_UNEVEN = 30  # if the steps in time differ by more than this factor, the axis is logarithmic
_MOST_ROWS = 2000  # times in a space-time picture; more would not show


@contextmanager
def _figure(path: str, title: str, size: tuple[float, float] = (8, 5)) -> Iterator[Figure]:
    """A figure that is saved at the end, in the format that the file's name ends in."""
    style = {"font.size": 13, "axes.labelsize": 15, "axes.titlesize": 14, "svg.hashsalt": "tsp"}
    style |= {"axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False}
    # The defaults come first, so that no matplotlibrc can send a user's text through LaTeX.
    with context(["default", style]), catch_warnings():
        filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=size, layout="constrained")
        figure.suptitle(
            shorten(printable(title), 60, placeholder=" ..."), fontsize=17, parse_math=False
        )
        yield figure
        try:
            figure.savefig(path, dpi=160, metadata=_UNDATED.get(path[-3:].lower()))
        except OSError as problem:
            raise TspError(f"--plot: cannot write {path}: {problem.strerror}") from None


def _sector_title(sector: AnySector) -> str:
    geometry, *numbers = where(sector).split(", ")
    return ", ".join([geometry, *(f"${number}$" for number in numbers)])


def _present(sector: AnySector) -> list[Species]:
    return [species for species in SPECIES if sector.bounds[species][-1]] or ["A"]


def plot_spectrum(path: str, title: str, spectrum: Spectrum, bethe: Comparison | None) -> None:
    """The eigenvalues in the complex plane, with the Bethe energies as circles round them."""
    values = np.array([level.value for level in spectrum.levels])
    crowding = min(1, (60 / len(values)) ** 0.5)
    with _figure(path, title) as figure:
        axes = figure.add_subplot(title=_sector_title(spectrum.sector))
        axes.axhline(0, color="0.85", linewidth=0.8, zorder=0)
        size = max(2, 26 * crowding)
        axes.scatter(
            values.real, values.imag, size, _BLUE, linewidths=0, label="eigenvalues of $H$"
        )
        if bethe:
            energies = np.array([match.solution.energy for match in bethe.matches], complex)
            axes.scatter(
                energies.real,
                energies.imag,
                s=130 * crowding,
                facecolors="none",
                edgecolors=_ORANGE,
                linewidths=1.4,
                label=f"Bethe energies ({bethe.explained} of {bethe.distinct} levels)",
            )
            figure.legend(loc="outside lower center", ncols=2)
        # Without this, rounding errors would fill the height of a real spectrum.
        reach = max(0.1 * np.abs(values).max(), 1.12 * np.abs(values.imag).max()) or 1
        axes.set_ylim(-reach, reach)
        axes.set(xlabel=r"$\mathrm{Re}\,E$ (decay rate)", ylabel=r"$\mathrm{Im}\,E$")


def plot_correlations(path: str, title: str, result: Steady) -> None:
    """The correlations against distance, to both sides of site 0."""
    if result.correlations is None:
        raise TspError("there is no plot: a ring this large gets no correlations")
    sector = result.sector
    sides = np.arange(-(sector.length // 2), 0), np.arange(1, sector.length // 2 + 1)
    with _figure(path, title) as figure:
        axes = figure.add_subplot(title=_sector_title(sector))
        for pair, colour, marker in (("AA", _BLUE, "o"), ("BB", _ORANGE, "s"), ("AB", _GREEN, "D")):
            values = np.array(result.correlations[pair], float)
            if pair == "AA" or set(pair) <= set(_present(sector)):
                label = rf"$\langle n^{pair[0]}_0\, n^{pair[1]}_r \rangle$"
                for side, name in zip(sides, (label, None), strict=True):
                    (line,) = axes.plot(side, values[side], color=colour, marker=marker, label=name)
                    if pair == "BB":  # it often lies on AA, which must show through
                        line.set(fillstyle="none", markersize=11, linestyle="--")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        axes.set(xlabel="distance $r$", ylabel="stationary correlation")
        figure.legend(loc="outside lower center", ncols=3, fontsize=15)


def plot_profiles(path: str, title: str, result: Steady) -> None:
    """The stationary densities along an open chain."""
    assert result.densities
    with _figure(path, title) as figure:
        axes = figure.add_subplot(title=_sector_title(result.sector))
        for species, colour, marker in zip(SPECIES, (_BLUE, _ORANGE), "os", strict=True):
            if species in _present(result.sector):
                profile = np.array(result.densities[species], float)
                axes.plot(profile, color=colour, marker=marker, label=species)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        axes.set(xlabel="site", ylabel="stationary density")
        figure.legend(loc="outside lower center", ncols=2, fontsize=15)


def _time_axis(axes: Axes, times: np.ndarray) -> np.ndarray:
    """Give the axis a scale on which every time shows, and return the edges of their rows."""
    steps = np.diff(times)
    middles = times[:-1] + steps / 2
    if steps.max() > _UNEVEN * steps.min() and times[-1] > _UNEVEN * times[times > 0][0]:
        roots = np.sqrt(times)
        middles = np.where(times[:-1] > 0, roots[:-1] * roots[1:], middles)
        if times[0] > 0:
            axes.set_yscale("log")
        else:
            decades = np.log10(times[-1]) - np.log10(times[1])
            axes.set_yscale("symlog", linthresh=times[1], linscale=max(1, decades / len(steps)))
    axes.set_ylim(times[0], times[-1])
    return np.concatenate([times[:1], middles, times[-1:]])


def plot_space_time(path: str, title: str, result: Evolution) -> None:
    """The density of each species over sites and times; for a single time, its profile."""
    sector = result.sector
    times, rows = np.unique(result.times, return_index=True)
    stride = -(-len(times) // _MOST_ROWS)
    times, rows = times[::stride], rows[::stride]
    present = _present(sector)
    sites = np.arange(sector.length)
    with _figure(path, title, (3 + 3.5 * len(present), 5)) as figure:
        figure.supxlabel(_sector_title(sector), fontsize=13)
        for axes, z in zip(
            figure.subplots(1, len(present), sharey=True, squeeze=False)[0], present, strict=True
        ):
            density = result.densities[z][rows]
            axes.set(title=f"density of {z}", xlabel="site")
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
            if len(times) == 1:
                axes.bar(sites, density[0], color=_BLUE if z == "A" else _ORANGE)
                axes.set_ylabel(f"at $t = {times[0]:g}$")
            else:
                edges = _time_axis(axes, times)
                colours = "Blues" if z == "A" else "Oranges"
                mesh = axes.pcolormesh(
                    np.arange(sector.length + 1) - 0.5,
                    edges,
                    density,
                    cmap=colours,
                    vmin=0,
                    rasterized=True,
                )
                figure.colorbar(mesh, ax=axes)
                axes.set_ylabel("time $t$")
            axes.label_outer()


def plot_gaps(path: str, title: str, series: Mapping[str, Sequence[Gap]]) -> None:
    """The gap against the length, on logarithmic axes, for up to three named models."""
    if not any(ring.gap for rings in series.values() for ring in rings):
        raise TspError("--plot: there is no gap to draw")
    with _figure(path, title) as figure:
        axes = figure.add_subplot(xscale="log", yscale="log")
        styles = zip((_BLUE, _ORANGE, _GREEN), "osD", strict=True)
        for (name, every), (colour, marker) in zip(series.items(), styles, strict=False):
            rings = [ring for ring in every if ring.gap]
            z = local_exponent(rings)
            label = ", ".join(filter(None, [name, None if z is None else f"$z = {z:.2f}$"]))
            gaps = np.array([ring.gap for ring in rings])
            lengths = [ring.sector.length for ring in rings]
            axes.plot(lengths, gaps, color=colour, marker=marker, label=label)
            axes.set_title("Open chains" if every[0].sector.is_open else "Rings")
        low, high = axes.get_xlim()
        steps = (1, 2, 5) if high > 5 * low else None
        axes.xaxis.set_major_locator(LogLocator(subs=steps) if steps else MaxNLocator(integer=True))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.set(xlabel="sites $L$", ylabel=r"gap, $\mathrm{Re}\,E$")
        if axes.get_legend_handles_labels()[1]:
            axes.legend(fontsize=14)


def draw(
    path: str,
    title: str,
    result: Spectrum | Steady | Evolution | list[Gap],
    bethe: Comparison | None = None,
) -> None:
    """Save the picture that goes with a result."""
    if isinstance(result, Spectrum):
        plot_spectrum(path, title, result, bethe)
    elif isinstance(result, Steady):
        (plot_profiles if result.sector.is_open else plot_correlations)(path, title, result)
    elif isinstance(result, Evolution):
        plot_space_time(path, title, result)
    else:
        plot_gaps(path, title, {"": result})
