"""The formats of `tsp classify` that CI systems read."""

from __future__ import annotations

import os
from typing import IO

from ...checking import COMMAND_LINE, Outcome, Tally
from ...errors import InputError, InputWarning
from .. import phrases
from ..terminal import Terminal, printable
from . import wording
from .reporters import Reporter


def _utf8(path: str) -> str:
    """Return the path as its bytes read in UTF-8, whatever the locale has made of them."""
    return os.fsencode(path).decode("utf-8", "surrogateescape")


class GithubReporter(Reporter):
    """Writes GitHub Actions annotations: errors, warnings, unread keys and missed expectations.

    The log shows only the message of an annotation, so the message repeats the file and the line.
    """

    def __init__(self, out: Terminal, quiet: bool = False, beside_stderr: bool = False) -> None:
        super().__init__(out, quiet, beside_stderr)
        if hasattr(out.stream, "reconfigure"):
            out.stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    def add(self, outcome: Outcome, more_follows: bool) -> None:
        for warning in outcome.warnings:
            is_own = warning.source == outcome.source
            self._annotate("warning", warning, outcome.name if is_own else None)
        if unread := wording.unread_note(outcome):
            note = InputWarning(unread, outcome.line, 1, outcome.source)
            self._annotate("notice", note, outcome.name)
        if not outcome.ok:
            missed = InputError(wording.one_line(outcome), outcome.line, 1, outcome.source)
            self._annotate("error", outcome.error or missed, outcome.name)

    def _annotate(self, level: str, finding: InputError | InputWarning, name: str | None) -> None:
        properties = {"title": f"tsp: {name}" if name else "tsp"}
        message = finding.message
        if finding.source != COMMAND_LINE:
            from pathlib import PurePath  # slow to import, and no other format needs it

            # GitHub finds bad.yaml in the repository, and not ./bad.yaml.
            source = PurePath(_utf8(finding.source)).as_posix()
            place = {"file": source, "line": str(finding.line), "col": str(finding.column)}
            properties = place | properties
            message = f"{phrases.place(source, finding.line, name)}: {message}"
        listed = ",".join(f"{key}={_escape(value, ':,')}" for key, value in properties.items())
        self.out.write(f"::{level} {listed}::{_escape(message, '')}\n")


def _escape(text: str, also: str) -> str:
    """Return the text with GitHub's %XX escapes for line breaks, for % and for these signs."""
    for character in f"%\r\n{also}":
        text = text.replace(character, f"%{ord(character):02X}")
    return printable(text)


class JunitReporter(Reporter):
    """Writes JUnit XML. Its first lines hold the counts, so the cases wait in a temporary file."""

    def __init__(self, out: Terminal, quiet: bool = False, beside_stderr: bool = False) -> None:
        from tempfile import SpooledTemporaryFile

        super().__init__(out, quiet, beside_stderr)
        self.cases: IO[str] = SpooledTemporaryFile(1 << 20, "w+", encoding="ascii")  # noqa: SIM115
        self.names: set[str] = set()

    def _unique_name(self, outcome: Outcome, source: str) -> str:
        """Return a name that no earlier case has, since CI systems merge cases that share one.

        A repeated name gets its file and its position #n added, which `--name` accepts.
        """
        plain = name = printable(outcome.name or f"{source}:{outcome.line}")
        if name in self.names:
            name = f"{plain} ({source} #{outcome.position})"
        while name in self.names:  # the same file was given twice
            name += f" (case {self.count})"
        self.names.add(name)
        return name

    def add(self, outcome: Outcome, more_follows: bool) -> None:
        from xml.etree import ElementTree as xml

        self.count += 1
        source = printable(_utf8(outcome.source))
        name = self._unique_name(outcome, source)
        case = xml.Element(
            "testcase", classname=source, name=name, file=source, line=str(outcome.line)
        )
        words = printable(str(outcome.error or wording.one_line(outcome)))
        if outcome.ok:
            xml.SubElement(case, "system-out").text = words
        else:
            kind = "error" if outcome.error else "failure"
            xml.SubElement(case, kind, message=words).text = words
        lines = [printable(str(warning)) for warning in outcome.warnings]
        if unread := wording.unread_note(outcome):
            lines.append(f"{source}:{outcome.line}: note: {unread}")
        if lines:
            xml.SubElement(case, "system-err").text = "\n".join(lines)
        self.cases.write(f"    {xml.tostring(case, 'us-ascii').decode()}\n")

    def finish(self, tally: Tally) -> None:
        counts = f'tests="{self.count}" failures="{tally.missed}" errors="{tally.errors}"'
        self.out.write(
            f'<?xml version="1.0" encoding="UTF-8"?>\n<testsuites {counts}>\n'
            f'  <testsuite name="tsp classify" {counts}>\n'
        )
        with self.cases as cases:
            cases.seek(0)
            while text := cases.read(1 << 16):
                self.out.write(text)
        self.out.write("  </testsuite>\n</testsuites>\n")
