"""`tsp charge`."""

from __future__ import annotations

import sys

import click

from .. import limits
from ..budget import cpu_budget
from ..exact.values import free_symbols
from ..reading.overrides import Overrides
from ..reports.terminal import Terminal
from ..reports.verdicts.charge import charge_record, show_charge
from ..theory.charges.density import conserved_charge
from .one_rate_set import header_of, one_rate_set, one_rate_set_options, title_of
from .options import output_options, write_json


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
