"""Expanding the paths on a command line, and keeping reports from overwriting rate files."""

from __future__ import annotations

import os
import stat
import sys

from ..errors import TspError
from ..reading.directories import looks_like_rate_file, search

ON_WINDOWS = os.name == "nt"


def expanded(path: str) -> list[str]:
    """Return the paths that ~, variables and wildcards stand for. On Windows no shell does this."""
    if not ON_WINDOWS or os.path.exists(path):
        return [path]
    from glob import glob

    path = os.path.expandvars(os.path.expanduser(path))
    return sorted(glob(path, recursive=True)) or [path]


def _status(path: str) -> os.stat_result | None:
    try:
        return os.stat(sys.stdin.fileno() if path == "-" else path)
    except (OSError, ValueError, AttributeError):
        return None


def is_on_disk(path: str) -> bool:
    """Return whether this is a file or a directory, and so never keeps its reader waiting."""
    status = _status(path)
    return status is not None and (stat.S_ISREG(status.st_mode) or stat.S_ISDIR(status.st_mode))


def _identity(path: str) -> object:
    """Return a value that all names of one file share, hard links included.

    A device or a pipe cannot be overwritten, so its value equals no other.
    """
    status = _status(path)
    if status is None:
        return os.path.realpath(path)
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else object()


def reject_overwriting(
    outputs: list[str], paths: tuple[str, ...], include: tuple[str, ...]
) -> None:
    """Refuse files for `--also` that hold rates, or that two reports would share."""
    if not outputs:
        return
    inputs = [file for path in paths for file in (path, *search(path, include).files)]
    taken = set(map(_identity, inputs))
    for path in outputs:
        if _identity(path) in taken:
            raise TspError(f"--also would overwrite {path}, which this run reads or writes")
        if looks_like_rate_file(path):  # it may be on its way in through a pipe
            raise TspError(f"--also would overwrite {path}, which seems to be a rate file")
        taken.add(_identity(path))
