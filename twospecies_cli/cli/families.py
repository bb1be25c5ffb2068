"""The command `tsp families`, which lists the integrable families."""

from __future__ import annotations

import sys

import click

from ..reports.pages.text import show_page
from ..reports.terminal import Terminal
from ..reports.verdicts.families import families_page, family_records
from .options import output_options, write_json


@click.command("families")
@output_options("text", "json")
def command(form: str, color: str) -> None:
    """List the integrable families, with an example of each.

    \b
    Examples:
      tsp families
      tsp families --format json
    """
    if form == "json":
        write_json(family_records())
    else:
        show_page(Terminal(sys.stdout, color), families_page())
