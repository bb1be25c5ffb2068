"""How a result shows itself in a notebook."""

from __future__ import annotations

from typing import Protocol


class _Printer(Protocol):
    """IPython's pretty printer, as far as it is used here."""

    def text(self, text: str, /) -> None: ...


class ShownAsReport:
    """A result that Jupyter and IPython show as the report of its command."""

    __slots__ = ()

    def _repr_html_(self) -> str:
        from .reports.notebook import as_html

        return as_html(self)

    def _repr_pretty_(self, printer: _Printer, cycle: bool) -> None:
        from .reports.notebook import as_text

        printer.text(as_text(self))
