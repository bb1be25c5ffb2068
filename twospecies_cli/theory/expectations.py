"""The values of `--expect` and of the key `expect`, and whether a verdict meets them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import get_args

from .families import FAMILIES
from .results import Classification, Verdict

EXPECTATIONS = (*get_args(Verdict), *FAMILIES, "not-integrable", "any")
DEFAULT = ("integrable",)


def is_met(expected: Sequence[str], result: Classification) -> bool:
    """Return whether at least one of the expectations is met.

    A family counts under any vacuum. On an open chain it counts only if the ends pass too.
    """
    families_count = result.boundary is None or result.verdict == "integrable"
    return (
        result.verdict in expected
        or "any" in expected
        or ("not-integrable" in expected and result.nonintegrable is True)
        or (families_count and any(f in expected for x in result.labellings for f in x.families))
    )
