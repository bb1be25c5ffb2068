"""A limit on the processor time that one piece of symbolic work may take.

sympy cannot be asked to stop, so a timer signal interrupts it at short intervals, adds up the time
used, and raises an exception in the middle of the work once the limit is passed.
"""

from __future__ import annotations

import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType

from .errors import LimitError

_TICK = 0.01  # seconds between two looks at what the work is doing
_ADVICE = "simplify the expressions or give some symbols a value"


class _OutOfTime(BaseException):
    """The time is used up. This is no Exception, so that no handler in sympy can swallow it."""


def _import_depth(frame: FrameType | None) -> int:
    """Return how many of the calls that led to this frame belong to Python's import system."""
    depth = 0
    while frame is not None:
        depth += frame.f_code.co_filename.startswith("<frozen importlib")
        frame = frame.f_back
    return depth


class _Meter:
    """A count of the processor time that is left. Time spent in an import is not counted.

    How long an import takes depends on the installation, and one that is interrupted leaves a
    broken module behind.
    """

    def __init__(self, seconds: float) -> None:
        self.left = seconds
        self.has_run_out = False
        self.last_tick = time.thread_time()
        self.outer_imports = _import_depth(sys._getframe())

    def tick(self, _signal: int, frame: FrameType | None) -> None:
        """Handle the timer's signal: subtract the time since the last one, and stop at zero."""
        now = time.thread_time()
        spent, self.last_tick = now - self.last_tick, now
        if _import_depth(frame) > self.outer_imports:
            return
        self.left -= spent
        if self.left < 0:
            self.left = 10 * _TICK  # time to unwind, before it is raised again
            self.has_run_out = True
            raise _OutOfTime


@contextmanager
def _metered(seconds: float) -> Iterator[None]:
    """Run the block under a _Meter, if a timer is available and not in use already."""
    if (
        not hasattr(signal, "setitimer")
        or threading.current_thread() is not threading.main_thread()
        or signal.getitimer(signal.ITIMER_PROF)[1]
    ):
        yield
        return
    meter = _Meter(seconds)
    previous = signal.signal(signal.SIGPROF, meter.tick)
    try:
        signal.setitimer(signal.ITIMER_PROF, _TICK, _TICK)
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)
        # A bare `except:` in mpmath can swallow the interruption, and spoil what comes after it.
        if meter.has_run_out:
            raise _OutOfTime


@contextmanager
def cpu_budget(seconds: float, task: str) -> Iterator[None]:
    """Raise LimitError once the block has used `seconds` of processor time.

    Processor time, unlike the clock, does not run out because the machine is busy. The timer
    needs a Unix main thread; elsewhere, and inside another budget, the block just runs.
    """
    try:
        with _metered(seconds):
            yield
    except _OutOfTime:
        problem = f"takes more work than the limit ({seconds:g} s of processor time)"
    except RecursionError:
        problem = "leads to an expression that is nested too deeply for Python"
    except OverflowError:
        problem = "leads to a number that is too large to handle"
    except MemoryError:
        problem = "needs more memory than there is"
    else:
        return
    raise LimitError(f"{task} {problem}; {_ADVICE}") from None
