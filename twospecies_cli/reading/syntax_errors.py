"""Turning a YAML parser's complaint into the slip that most likely caused it."""

from __future__ import annotations

import re

from .. import limits
from ..errors import InputError
from .documents import Document
from .hints import Kind, hint_for

TOO_DEEP = f"nesting is deeper than the limit of {limits.NESTING} levels"

_CONTROL = "[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]"
_COMMENT_LINES = 50  # how far above the complaint a /* is looked for


def slip_in(text: str, line: int, *kinds: Kind) -> InputError | None:
    """Return the error for this line, if it has one of the common slips."""
    hint = hint_for(text, *kinds)
    return InputError(hint.message, line, hint.offset + 1) if hint else None


def explain(error: Exception, document: Document) -> InputError:
    """Return a located error for a document that is not valid YAML."""
    lines = document.text.split("\n")[:-1]
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        for row, text in enumerate(lines):
            if found := re.search(_CONTROL, text):
                message = f"the control character U+{ord(found[0]):04X} is not allowed in YAML"
                return InputError(message, document.line + row, found.start() + 1)
        return InputError("this is not valid YAML text", document.line)
    context = getattr(error, "context_mark", None) or mark
    # The parser often stumbles one line after the slip, and further after a comment.
    near = (mark.line, context.line, mark.line - 1)
    above = range(mark.line - _COMMENT_LINES, mark.line + 1)
    searches: list[tuple[Kind, int]] = [("notation", mark.line)]
    searches += [("comment", row) for row in above] + [("line", row) for row in near]
    for kind, row in searches:
        if 0 <= row < len(lines) and (slip := slip_in(lines[row], document.line + row, kind)):
            return slip
    problem = str(getattr(error, "problem", None))
    if "nesting depth" in problem:  # libyaml's scanner looks ahead, and may notice first
        return InputError(TOO_DEEP, document.line + mark.line, mark.column + 1)
    if mark.line >= len(lines) or "expected ':'" in problem:
        mark = context
    if "mapping values are not allowed" in problem:
        problem += "; check the indentation, or quote text that holds ': '"
    elif context is not mark and context.line != mark.line:
        problem += f" (in what starts on line {document.line + context.line})"
    row = min(mark.line, len(lines) - 1)
    return InputError(f"invalid YAML: {problem}", document.line + row, mark.column + 1)
