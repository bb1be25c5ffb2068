"""The text report of `tsp steady`."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from ...exact.rational import rational_text
from ...exact.values import rounded_text
from ...lattice.results import Simulation, Species, Steady, SteadyErrors
from ...lattice.sectors import countable_states
from ...markov.digits import count_text
from ...reading.rate_sets import RateSet
from .. import phrases
from ..pages.elements import Element, Headline, Note, Paragraph, Table
from .digits import MOST_DIGITS, with_error
from .selection import Selection
from .simulation import TOO_FEW_RUNS, errors_text, simulation_text
from .steady_records import Number, errors_of
from .subject import (
    left_out_species,
    model_lines,
    sector_and_start,
    sector_text,
    short_word,
    species_shown,
)

_SHORT_FRACTION = 18  # characters; longer fractions are listed one to a line
_LONGEST_START = 24  # characters of a word in the table of runs


def steady_page(result: Steady, rate_set: RateSet | None = None) -> list[Element]:
    """Return the text report, which gives the currents first."""
    simulation, selection = result.simulation, Selection(result, rate_set)
    page = [steady_headline(result), *model_lines(result, rate_set)]
    page += map(Paragraph, _simulated(result, simulation) if simulation else _solved(result))
    if simulation and simulation.settled is False:
        return [*page, *_each_run(simulation, species_shown(result))]
    page += _Tables(result, selection)
    notes = [*left_out_species(result), *selection.note()]
    if simulation:
        notes.append(Note(errors_text(simulation)))
    elif result.errors["probabilities"] and (result.correlations or any(result.observed.values())):
        notes.append(Note(f"Probabilities are good to {result.errors['probabilities']:.0e}."))
    return [*page, Paragraph(), *notes] if notes else page


def steady_headline(result: Steady) -> Headline:
    """Return the headline, which gives the currents unless the simulated runs disagree."""
    simulation, where = result.simulation, phrases.geometry(result.sector.is_open)
    if simulation and simulation.settled is False:
        headline = f"The runs do not agree, so no stationary state was found {where}"
        reason = simulation.disagreement
        return Headline(headline, "bad", [f"{phrases.capitalised(reason)}."] if reason else [])
    currents = []
    for species in species_shown(result):
        current = result.currents[species]
        text = _current_text(result, current, errors_of(result).currents[species])
        if isinstance(current, Fraction) and len(text) > _SHORT_FRACTION:
            text = f"≈ {rounded_text(current, MOST_DIGITS)}"
        currents.append(f"{species} {text}")
    answer = f"current{'s' if len(currents) > 1 else ''} {where}: {', '.join(currents)}"
    if simulation and simulation.settled is None:
        return Headline(f"Simulated {answer}", "caution", [TOO_FEW_RUNS])
    return Headline(f"Stationary {answer}")


def _solved(result: Steady) -> Iterator[str]:
    """Yield the lines that describe a state which was computed from H or from a formula."""
    states, count = countable_states(result.sector), result.stationary_states
    line = f"{_counted(states, 'configuration')}, {_counted(count, 'stationary state')}"
    if count != 1 and result.start:
        line += f"; this is what {short_word(result.start)} leads to"
    yield f"{sector_text(result.sector)}: {line}"

    balance = f"Detailed balance {'holds' if result.detailed_balance else 'does not hold'}."
    uniform = f"The state is {'uniform' if result.uniform else 'not uniform'}"
    if result.uniform is None:
        yield f"{balance} Whether the state is uniform cannot be decided."
    elif count == 1 and result.support == states:
        yield f"{balance} {uniform}."
    else:
        support = _counted(result.support, "configuration") if result.support else "configurations"
        yield f"{balance} {uniform} on the {support} that it reaches."
    if result.method in phrases.KIND_NAMES:
        kind = phrases.KIND_NAMES[result.method]
        yield f"H is out of reach, so this uses the exact stationary state: {kind}."


def _counted(count: int | None, noun: str) -> str:
    """Return a count, which may be astronomical, with its noun."""
    return f"{count_text(count)} {noun}{'' if count == 1 else 's'}"


def _simulated(result: Steady, simulation: Simulation[SteadyErrors]) -> Iterator[str]:
    """Yield the lines that describe a simulation."""
    yield sector_and_start(result)
    yield simulation_text(simulation)
    if simulation.settled:
        yield "The runs agree with each other, and no drift was found."
    if simulation.settled is not False:
        yield "Not computed: diffusion, detailed balance, and whether the state is uniform."


def _each_run(simulation: Simulation[SteadyErrors], species: Sequence[Species]) -> list[Element]:
    """Return what stands in place of the means when the runs disagree."""
    names = [*(f"current {z}" for z in species), *(f"density {z}" for z in species)]
    rows = [["run", "start", *names]]
    for number, run in enumerate(simulation.by_run or ()):
        values = [*(run.currents[z] for z in species), *(run.densities[z] for z in species)]
        start = short_word(run.start, _LONGEST_START)
        rows.append([str(number), start, *(f"{value:#.4g}" for value in values)])
    advice = (
        "A longer --time may let the runs agree. If it does not, the model may be coarsening, or "
        "stay in one of several states for a very long time. The means that --format json and csv "
        "give cannot be trusted to be stationary."
    )
    caption = "What each run measured; a density is the mean over all sites:"
    return [Table(rows, caption, flush_left=[1]), Paragraph(), Paragraph(advice)]


def _current_text(result: Steady, value: Number | None, error: float | None) -> str:
    """Return a current or a flux. One that is 0 only within its rounding error is 0 ± error."""
    if error and value == 0 and not result.simulation:
        return f"0 ± {error:.0e}"
    return _value_text(result, value, error)


def _value_text(result: Steady, value: Number | None, error: float | None = None) -> str:
    """Return a value. Only a simulated one shows its error; others are already rounded to it."""
    if value is None:
        return "not resolved"
    if result.simulation:
        return with_error(value, error)
    return rational_text(value) if isinstance(value, Fraction) else f"{value:.{MOST_DIGITS}g}"


def _table(caption: str, rows: list[list[str]]) -> Table:
    """Return the rows as a table, or with one number to a line if they hold long fractions."""
    (row_name, *column_names), *body = rows
    if all(len(cell) <= _SHORT_FRACTION or "/" not in cell for row in body for cell in row[1:]):
        return Table(rows, caption)
    if len(column_names) == 1:
        return Table(rows, caption, flush_left=[1])
    lines = [
        [f"{row_name} {label}, {name}:", cell]
        for label, *cells in body
        for name, cell in zip(column_names, cells, strict=True)
    ]
    return Table([["quantity", "value"], *lines], caption, flush_left=[0, 1])


class _Tables:
    """The tables of a stationary state. Iterating gives those that its method has values for."""

    def __init__(self, result: Steady, selection: Selection) -> None:
        self.result, self.selection = result, selection
        self.errors, self.species = errors_of(result), species_shown(result)

    def __iter__(self) -> Iterator[Table]:
        yield self._currents()
        if self.result.sector.is_open:
            yield from self._fluxes()
            yield self._profiles()
        if self.result.correlations:
            yield self._correlations(self.result.correlations)
        yield from self._probabilities()

    def _currents(self) -> Table:
        result = self.result
        rows = [["species", "current"]]
        rows += (
            [z, _current_text(result, result.currents[z], self.errors.currents[z])]
            for z in self.species
        )
        if result.sector.is_open:
            caption = "Net hops to the right over any one bond per unit time"
            variance = "their variance per time"
        else:
            caption = "Net hops to the right per bond and time"
            variance = "the variance per time of all hops"
        if result.method != "generator":
            return _table(f"{caption}:", rows)
        diffusion = ["diffusion", *(_value_text(result, result.diffusion[z]) for z in self.species)]
        rows = [[*row, cell] for row, cell in zip(rows, diffusion, strict=True)]
        return _table(f"{caption}, and {variance}:", rows)

    def _fluxes(self) -> Iterator[Table]:
        rows = []
        for side, moves in (self.result.fluxes or {}).items():
            for move, flux in moves.items():
                cell = _current_text(self.result, flux, self.errors.fluxes[side][move])
                rows.append([f"{side} {move.replace('->', ' → ')}", cell])
        if rows:
            caption = "How often each move of an end happens, per unit time:"
            yield _table(caption, [["move", "flux"], *rows])

    def _density(self, species: Species, site: int) -> str:
        assert self.result.densities
        value, error = self.result.densities[species][site], self.errors.densities[species][site]
        return _value_text(self.result, value, error)

    def _profiles(self) -> Table:
        sites = self.selection.sites(self.result.sector.length)
        rows = [[str(site), *(self._density(z, site) for z in self.species)] for site in sites]
        return _table("The density on each site:", [["site", *self.species], *rows])

    def _correlations(self, correlations: Mapping[str, Sequence[Number]]) -> Table:
        result = self.result
        pairs = [x + y for x in self.species for y in self.species]

        def cell(pair: str, r: int) -> str:
            return _value_text(result, correlations[pair][r], self.errors.correlations[pair][r])

        if result.method in phrases.KIND_NAMES:
            # Of the exact states only the uniform one gives correlations, the same for all r > 0.
            caption = "Correlations; XY is the probability of X on one site and Y on any other:"
            return _table(caption, [["pair", "probability"], *([x, cell(x, 1)] for x in pairs)])
        # A ring has no table of profiles, as they are flat unless it is frozen. If it is, they
        # get columns here.
        profiles = (result.densities or {}).values()
        is_uneven = not result.sector.is_open and any(min(x) != max(x) for x in profiles)
        uneven = self.species if is_uneven else []
        rows = [["r", *pairs, *(f"{z} at r" for z in uneven)]]
        for r in self.selection.distances(result.sector):
            rows.append(
                [str(r), *(cell(x, r) for x in pairs), *(self._density(z, r) for z in uneven)]
            )
        return _table("Correlations; XY is the probability of X on site 0 and Y on site r:", rows)

    def _probabilities(self) -> Iterator[Table]:
        result = self.result
        rows = [
            [pattern, _value_text(result, value, self.errors.observed[pattern])]
            for pattern, value in result.observed.items()
            if value is not None
        ]
        if rows:
            yield _table("Each pattern:", [["pattern", "probability"], *rows])
        if weights := result.weights:
            words = list(weights)
            listed = (words[index] for index in self.selection.evenly(len(words)))
            rows = [[word, _value_text(result, weights[word])] for word in listed]
            yield _table("Each configuration:", [["configuration", "probability"], *rows])
