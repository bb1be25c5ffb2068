"""The values that `--set` gives."""

from __future__ import annotations

from unicodedata import normalize

from ..errors import TspError
from .expressions import is_name
from .keys import rate_named


class Overrides:
    """The text of each value, and which of them some rate set has had a use for."""

    def __init__(self) -> None:
        self.values: dict[str, str] = {}
        self.used: set[str] = set()

    def add(self, assignment: str) -> None:
        """Take NAME=VALUE, where the name is a parameter, a free symbol or a rate."""
        name, equals, text = (part.strip() for part in assignment.partition("="))
        if not equals or not text or not (is_name(name) or rate_named(name)):
            raise TspError(f"{assignment!r} is not of the form NAME=VALUE, such as q=0.3")
        self.values[rate_named(name) or normalize("NFKC", name)] = text

    def unused(self) -> str | None:
        """The complaint about names that no rate set has had, which are probably typos."""
        names = [name for name in self.values if name not in self.used]
        if not names:
            return None
        return f"--set: no rate set has a parameter or symbol named {', '.join(names)}"
