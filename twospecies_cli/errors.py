"""The errors and warnings that `tsp` reports to its user."""

from __future__ import annotations

import os
from typing import NamedTuple


class TspError(Exception):
    """The base of every error that is the input's fault or a stated limit, and not a bug."""


class UndecidableError(TspError):
    """A question that the answer depends on could be neither proved nor refuted."""


class LimitError(TspError):
    """The input needs more work or memory than `tsp` allows."""


class InputError(TspError, ValueError):
    """The input is bad at this place. Lines and columns count from 1."""

    def __init__(self, message: str, line: int = 1, column: int = 1, source: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.line = line
        self.column = column
        self.source = source
        self.excerpt = ""
        """The text of the offending line, when there is one."""

    def __str__(self) -> str:
        if not self.source:
            return self.message
        return f"{self.source}:{self.line}:{self.column}: {self.message}"


class InputWarning(NamedTuple):
    """Input that was read or left out in a way that the user may not have meant."""

    message: str
    line: int = 1
    column: int = 1
    source: str = ""

    def __str__(self) -> str:
        return f"{self.source}:{self.line}:{self.column}: warning: {self.message}"


def internal_error(problem: Exception) -> str:
    """Return the message for a bug. With TSP_DEBUG set, raise the exception again instead."""
    if os.environ.get("TSP_DEBUG"):
        raise problem
    return (
        f"internal error ({type(problem).__name__}: {str(problem)[:200]}); "
        "this is a bug in tsp, and TSP_DEBUG=1 shows where"
    )


def located(problem: Exception, line: int, column: int = 1, source: str = "") -> InputError:
    """Return any exception as an InputError at this place, unless it has a place of its own."""
    if isinstance(problem, InputError):
        return problem
    message = str(problem) if isinstance(problem, TspError) else internal_error(problem)
    return InputError(message, line, column, source)


class ArgumentError(TspError, TypeError):
    """An argument of a Python function is of the wrong kind."""
