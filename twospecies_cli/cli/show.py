"""`tsp show`."""

from __future__ import annotations

import sys

import click

from .. import limits
from ..budget import cpu_budget
from ..reports.pages.latex import latex_page
from ..reports.pages.text import show_elements
from ..reports.terminal import Terminal, printable
from ..theory.rates import STATES, State
from .one_rate_set import (
    Choice,
    header_of,
    one_rate_set,
    one_rate_set_options,
    printed_title,
    title_of,
)
from .options import output_options, preamble_option, write_json
from .repeats import LastWins

_WITH_VACUUM = ("algebra", "smatrix", "ybe", "bethe")
_AS_LABELLED = ("hamiltonian", "rmatrix", "kmatrix", "stationary")


@click.command("show")
@click.argument(
    "what",
    metavar="OBJECT",
    type=click.Choice([*_WITH_VACUUM, *_AS_LABELLED]),
)
@output_options("text", "latex", "json")
@click.option(
    "--vacuum",
    cls=LastWins,
    type=click.Choice(list(STATES), case_sensitive=False),
    metavar="[0|A|B]",
    help="Relabel this state as 0. By default it is the first that passes the test; "
    "hamiltonian, rmatrix, kmatrix and stationary need no vacuum, and stay as labelled.",
)
@click.option("--residuals", is_flag=True, help="For ybe, add the full residuals. JSON has them.")
@preamble_option
@one_rate_set_options
def command(
    what: str,
    choice: Choice,
    form: str,
    color: str,
    vacuum: State | None,
    residuals: bool,
    preamble: bool,
) -> None:
    """Show one step of the derivation for your rates.

    \b
    OBJECT is one of:
      hamiltonian  the 9 x 9 local generator h, and the matrices of open ends
      algebra      the dynamical matrix product ansatz, and a, b, c, d
      smatrix      Sigma and S, unitarity, anisotropy, difference form
      ybe          the Yang-Baxter equations, and what obstructs those that fail
      bethe        the Bethe equations and the energy on a ring
      rmatrix      the 9 x 9 R-matrix of an integrable bulk
      kmatrix      the K-matrices and the reflection of an integrable open chain
      stationary   the exact stationary state on a ring: its algebra or weight
    If the object does not exist for these rates, the report says why.

    \b
    Examples:
      tsp show smatrix rates.yaml
      tsp show ybe rates.yaml --set g_BA=x
      tsp show bethe rates.yaml --format latex > bethe.tex
    """
    with one_rate_set(choice, color) as rate_set:
        from ..reports.derivations.subjects import describe, subject_named
        from ..theory.derivation.renamed_model import RenamedModel

        subject = subject_named(what, with_residuals=residuals or form == "json")
        if hasattr(sys, "set_int_max_str_digits"):  # a limit that came with Python 3.10.7
            sys.set_int_max_str_digits(0)  # sympy prints whole numbers with str
        with cpu_budget(limits.DERIVING_SECONDS, "this derivation"):
            vacuum = vacuum or ("0" if what in _AS_LABELLED else None)
            renamed = RenamedModel.for_vacuum(rate_set.model, vacuum)
            page, record = describe(subject, renamed)
    out, title = Terminal(sys.stdout, color), f"{subject.title}: {title_of(rate_set)}"
    if form == "json":
        write_json(header_of(rate_set) | {"object": what} | record)
    elif form == "latex":
        out.write(latex_page(printed_title(subject.title, rate_set), page, preamble))
    else:
        out.show(out.text((printable(title), "bold"), path=rate_set.source))
        show_elements(out, page)
