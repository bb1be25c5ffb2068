"""The command `tsp example`, which prints the rate files that come with the package."""

from __future__ import annotations

import sys
from pathlib import Path

import click

from ..reading.keys import did_you_mean
from ..reading.rate_sets import RateSet
from ..reading.sources import Reader
from ..reports.terminal import Terminal

_PACKAGE = Path(__file__).parent.parent


def _examples() -> dict[str, Path]:
    """Return the files of configs/ by name. A wheel has a copy of that folder in the package."""
    folder = (
        _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"
    )
    return dict(sorted((path.stem, path) for path in folder.glob("*.yaml")))


@click.command("example")
@click.argument(
    "name",
    required=False,
    shell_complete=lambda _c, _p, start: [x for x in _examples() if x.startswith(start)],
)
def command(name: str | None) -> None:
    """Print an example of a rate file, or without a NAME list them.

    \b
    Examples:
      tsp example
      tsp example abc > abc.yaml
    """
    out, examples = Terminal(sys.stdout), _examples()
    if name is None:
        width = max(map(len, examples)) + 2
        for stem, path in examples.items():
            (model,) = Reader().read([str(path)])
            assert isinstance(model, RateSet)
            out.line(f"{stem:<{width}}{model.name}")
    elif found := examples.get(name.removeprefix("configs/").removesuffix(".yaml")):
        out.write(found.read_text(encoding="utf-8"))
    else:
        hint = did_you_mean(name, examples) or "; tsp example lists them"
        raise click.UsageError(f"There is no example {name[:60]!r}{hint}")
