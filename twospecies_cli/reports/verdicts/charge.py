"""The report of `tsp charge`."""

from __future__ import annotations

from fractions import Fraction

from ...exact.kinds import Value
from ...exact.values import exact_text
from ..records import Json
from ..terminal import Terminal, printable

Density = dict[tuple[str, str], Value]


def _source(value: Value) -> str:
    if isinstance(value, Fraction):
        return exact_text(value)
    from ..formulas import as_source

    return as_source(value)


def charge_record(density: Density | None) -> Json:
    """Whether there is a charge, and the nonzero entries of its density."""
    return {
        "exists": density is not None,
        "density": density
        and [
            {"row": row, "column": column, "value": _source(value)}
            for (row, column), value in density.items()
        ],
    }


def show_charge(
    out: Terminal, title: str, path: str, density: Density | None, symbols: list[str]
) -> None:
    """Write the answer, and the density if there is one."""
    every = f" for all {', '.join(symbols)}" if symbols else ""
    if density is None:
        out.show(
            out.text((f"No conserved charge of range 3 exists{every}.", "bold red")),
            out.text((printable(title), "dim"), path=path),
            out.text(
                "By exact linear algebra, no three-site density beyond 1, N_A, N_B and H commutes "
                "with H on the infinite chain. Charges of longer range are not ruled out."
            ),
        )
        return
    out.show(
        out.text((f"A conserved charge of range 3 exists{every}.", "bold green")),
        out.text((printable(title), "dim"), path=path),
        out.text(
            "Q, the sum of the three-site density q over all sites, commutes with H and is no "
            "combination of 1, N_A, N_B and H. The nonzero entries of q are:"
        ),
    )
    cells = [
        out.spell(f"<{row}|q|{column}> = {exact_text(v)}") for (row, column), v in density.items()
    ]
    width = max(map(len, cells)) + 3
    across = max(1, out.console.width // width)
    rows = (cells[i : i + across] for i in range(0, len(cells), across))
    out.show(
        *(out.text("".join(cell.ljust(width) for cell in row).rstrip()) for row in rows), indent=2
    )
