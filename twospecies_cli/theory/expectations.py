"""What a user can expect of a rate set, and whether it is met."""

from __future__ import annotations

from collections.abc import Sequence
from typing import get_args

from .families import FAMILIES
from .results import Classification, Verdict

EXPECTATIONS = (*get_args(Verdict), *FAMILIES, "not-integrable", "any")
DEFAULT = ("integrable",)


def is_met(expected: Sequence[str], result: Classification) -> bool:
    """Whether any one expectation holds. A family counts under any vacuum."""
    return (
        result.verdict in expected
        or "any" in expected
        or ("not-integrable" in expected and result.nonintegrable is True)
        or any(f in expected for labelling in result.labellings for f in labelling.families)
    )
