"""The spectrum in the complex plane."""

from __future__ import annotations

from textwrap import shorten
from warnings import catch_warnings, filterwarnings

from matplotlib import rc_context
from matplotlib.figure import Figure

from ...bethe.comparison import Comparison
from ...errors import TspError
from ...ring.spectrum import Spectrum
from ..terminal import printable

_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_BLUE, _ORANGE = "#0b5394", "#d55e00"  # told apart with any colour vision, and in grey


def save_plot(path: str, title: str, spectrum: Spectrum, bethe: Comparison | None) -> None:
    """Write the plot in the format that the file's name ends in."""
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes = figure.add_subplot()
    values = [level.value for level in spectrum.levels]
    crowding = min(1, (60 / len(values)) ** 0.5)
    axes.axhline(0, color="0.85", linewidth=0.8, zorder=0)
    axes.scatter(
        [value.real for value in values],
        [value.imag for value in values],
        s=max(2, 26 * crowding),
        color=_BLUE,
        linewidths=0,
        label="eigenvalues of $H$",
    )
    if bethe:
        energies = [match.solution.energy for match in bethe.matches]
        axes.scatter(
            [energy.real for energy in energies],
            [energy.imag for energy in energies],
            s=130 * crowding,
            facecolors="none",
            edgecolors=_ORANGE,
            linewidths=1.4,
            label=f"Bethe energies ({bethe.explained} of {bethe.distinct} levels)",
        )
        figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=14)
    # Without this, rounding errors would fill the height of a real spectrum.
    reach = max(0.1 * max(map(abs, values)), *(1.12 * abs(value.imag) for value in values)) or 1
    axes.set_ylim(-reach, reach)
    length, n_a, n_b = spectrum.sector
    figure.suptitle(
        shorten(printable(title), 60, placeholder=" ..."), fontsize=17, parse_math=False
    )
    axes.set_title(f"$L = {length}$, $N_A = {n_a}$, $N_B = {n_b}$", fontsize=14)
    axes.set_xlabel(r"$\mathrm{Re}\,E$ (decay rate)", fontsize=15)
    axes.set_ylabel(r"$\mathrm{Im}\,E$", fontsize=15)
    axes.tick_params(labelsize=13)
    axes.spines[["top", "right"]].set_visible(False)
    try:
        with catch_warnings(), rc_context({"svg.hashsalt": "tsp"}):
            filterwarnings("ignore", "Glyph .* missing")
            figure.savefig(path, dpi=160, metadata=_UNDATED.get(path[-3:].lower()))
    except OSError as problem:
        raise TspError(f"--plot: cannot write {path}: {problem.strerror}") from None
