"""What the solvers report. Importing this loads no numerical library."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from ..errors import TspError
from .digits import count_text, decimals, rounded

OnProgress: TypeAlias = Callable[[str, int, int | None], None]
"""Is told of a task, how much of it is done, and how much there is if that is known."""


def no_progress(task: str, done: int, total: int | None) -> None:
    """Report nothing."""


class Level(NamedTuple):
    """An eigenvalue of H. Only a stationary state has no error.

    With a symmetry of order L, the eigenvector has the momentum 2π·momentum/L.
    """

    value: complex
    error: float
    momentum: int

    @property
    def decimals(self) -> int:
        """How many decimal places can be trusted."""
        return decimals(self.error) if self.error else 0

    @property
    def rounded(self) -> complex:
        """The value to those places."""
        return complex(rounded(self.value.real, self.error), rounded(self.value.imag, self.error))

    @property
    def is_resolved(self) -> bool:
        """Whether at least one digit of the real part is known."""
        return 10 * self.error <= self.value.real


class SeveralStationaryStates(TspError):
    """Which of them the process reaches depends on where it starts."""

    def __init__(self, count: int | None) -> None:
        super().__init__(count)
        self.count = count

    def __str__(self) -> str:
        count = count_text(self.count)
        return f"there are {count} stationary states; give a configuration to start from"
