"""A progress bar on standard error, for long runs on a terminal."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING

from .terminal import Terminal

if TYPE_CHECKING:
    from rich.progress import Progress as Bar

DELAY = 1.0  # seconds


class Progress:
    """A bar that appears once a run has taken DELAY seconds, and leaves nothing behind.

    A thread of its own draws it, so `update` costs the computation almost nothing.
    """

    def __init__(self, err: Terminal, enabled: bool = True) -> None:
        self.err = err
        self.enabled = enabled and err.stream.isatty()
        self.state: tuple[str, int, int | None] = ("", 0, None)
        self.bar: Bar | None = None
        self.lock = threading.Lock()
        self.done = threading.Event()

    def __enter__(self) -> Progress:
        if self.enabled:
            threading.Thread(target=self._draw, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self.done.set()
        with self.lock:
            self.clear()

    def update(self, task: str, done: int, total: int | None = None) -> None:
        """Say how far the run has come."""
        self.state = task, done, total

    def clear(self) -> None:
        """Take the bar off the screen to make way for other text. The caller must hold `lock`."""
        if self.bar:
            self.bar.stop()
            self.bar = None

    def _draw(self) -> None:
        """Redraw the bar ten times a second until the run is done."""
        pause = DELAY
        while not self.done.wait(pause):
            pause = 0.1
            with self.lock:
                task, done, total = self.state
                if self.done.is_set() or not task:
                    continue
                self.bar = self.bar or self._new_bar()
                count = f"{done:,}" if total is None else f"{done:,}/{total:,}"
                self.bar.update(
                    self.bar.task_ids[0],
                    description=f"{task} {count}",
                    completed=done,
                    total=total,
                    refresh=True,
                )

    def _new_bar(self) -> Bar:
        from rich import progress
        from rich.console import Console

        bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            *([progress.BarColumn()] if self.err.unicode else []),
            console=Console(file=self.err.stream, no_color=not self.err.color),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        bar.add_task("", total=None)
        bar.start()
        return bar
