"""`tsp charge`."""

from __future__ import annotations

import sys

import click

from .. import limits
from ..budget import cpu_budget
from ..reading.overrides import Overrides
from ..reports.charge import charge_record, show_charge
from ..reports.terminal import Terminal
from ..theory.charge import conserved_charge
from ..theory.numbers import free_symbols
from .options import output_options, write_json
from .single import header_of, one_rate_set, one_rate_set_options, title_of


@click.command("charge")
@output_options("text", "json")
@one_rate_set_options
def command(
    file: str | None, form: str, color: str, name: str | None, key: str | None, overrides: Overrides
) -> None:
    """Check the verdict a second way, by a conserved charge.

    Decides by exact linear algebra whether some density on three sites, summed over the chain,
    commutes with H, and prints it. Nothing of the Yang-Baxter test is used. The exit code is 0
    for either answer.

    \b
    Examples:
      tsp charge rates.yaml
      tsp charge rates.yaml --format json
    """
    with (
        one_rate_set(file, name, key, overrides, color) as rate_set,
        cpu_budget(limits.DERIVING_SECONDS, "the search for a charge"),
    ):
        density = conserved_charge(rate_set.rates)
    if form == "json":
        write_json(header_of(rate_set) | charge_record(density))
    else:
        symbols = list(map(str, free_symbols(rate_set.rates)))
        show_charge(
            Terminal(sys.stdout, color), title_of(rate_set), rate_set.source, density, symbols
        )
