"""What a user can expect of a rate set, and whether it is met."""

from __future__ import annotations

from collections.abc import Sequence
from typing import get_args

from .families import FAMILIES
from .results import Classification, Verdict

EXPECTATIONS = (*get_args(Verdict), *FAMILIES, "not-integrable", "any")
DEFAULT = ("integrable",)


def is_met(expected: Sequence[str], result: Classification) -> bool:
    """Whether any one expectation holds. A family counts under any vacuum, if the ends keep it."""
    may_count = result.boundary is None or result.verdict == "integrable"
    return (
        result.verdict in expected
        or "any" in expected
        or ("not-integrable" in expected and result.nonintegrable is True)
        or any(f in expected for x in result.labellings if may_count for f in x.families)
    )
