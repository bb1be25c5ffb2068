"""Independent jobs on several cores.

Each job gets one core, and BLAS is held to one thread meanwhile. That is quicker than letting BLAS
use all cores on one job after another.
"""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import TypeVar

from threadpoolctl import threadpool_limits

from ..errors import LimitError
from .results import OnProgress

_Job = TypeVar("_Job")
_Result = TypeVar("_Result")

_MOST_WORKERS = 4  # the default, for jobs that each hold a few copies of a large matrix


def allowed_cores() -> int:
    """Return the number of cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _workers(jobs: int, most: int = _MOST_WORKERS) -> int:
    return max(1, min(allowed_cores(), most, jobs))


def in_threads(
    work: Callable[[_Job], _Result], jobs: Sequence[_Job], most_workers: int = _MOST_WORKERS
) -> Iterator[_Result]:
    """Yield `work(job)` for each job in order, computed in threads.

    This suits work that is short or releases the GIL. Jobs that need little memory can use every
    core, with `most_workers=allowed_cores()`.

    The standard pools do not serve here: Ctrl-C would wait for ThreadPoolExecutor's threads, and
    multiprocessing's ThreadPool needs semaphores and fixes the caller's start method.
    """
    futures: list[Future[_Result]] = [Future() for _ in jobs]
    waiting = deque(zip(jobs, futures, strict=True))

    def take_jobs() -> None:
        with suppress(IndexError):  # no job is left
            while True:
                job, future = waiting.popleft()
                try:
                    future.set_result(work(job))
                except Exception as problem:
                    future.set_exception(problem)

    with threadpool_limits(1):
        for _ in range(_workers(len(jobs), most_workers)):
            threading.Thread(target=take_jobs, daemon=True).start()
        try:
            yield from (future.result() for future in futures)
        finally:
            waiting.clear()


def in_processes(work: Callable[[_Job], _Result], jobs: Sequence[_Job]) -> Iterator[_Result]:
    """Yield `work(job)` for each job in order, computed in worker processes.

    This suits long work that holds the GIL, and so would keep other threads and Ctrl-C waiting.
    """
    others = multiprocessing.active_children()
    try:
        context = multiprocessing.get_context("spawn")
        pool = ProcessPoolExecutor(_workers(len(jobs)), context, initializer=_start_worker)
    except (OSError, NotImplementedError):  # some sandboxes have no semaphores
        yield from in_threads(work, jobs)
        return
    with pool:
        try:
            with _interrupts_ignored():
                futures = [pool.submit(_on_one_core, work, job) for job in jobs]
            yield from (future.result() for future in futures)
        except BrokenExecutor:
            raise LimitError("a worker was killed, probably for lack of memory") from None
        finally:
            for child in multiprocessing.active_children():
                if child not in others:
                    child.terminate()
            # Older pools wait for ever to finish sending a job to a dead worker (CPython gh-94777).
            if sys.version_info < (3, 11, 5):
                pool._call_queue._reader.close()  # type: ignore[attr-defined, unused-ignore]


def _start_worker() -> None:
    """Leave Ctrl-C to the parent, and end with the parent even if that is killed outright."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows it is not inherited

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _on_one_core(work: Callable[[_Job], _Result], job: _Job) -> _Result:
    with threadpool_limits(1):
        return work(job)


@contextmanager
def _interrupts_ignored() -> Iterator[None]:
    """Ignore Ctrl-C, so that workers started meanwhile inherit that and print no tracebacks."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, previous)


def collect(
    results: Iterable[_Result], jobs: Sequence[object], task: str, on_progress: OnProgress
) -> list[_Result]:
    """Collect the results of the jobs in a list, and report progress after each one."""
    done: list[_Result] = []
    on_progress(task, 0, len(jobs))
    for result in results:
        done.append(result)
        on_progress(task, len(done), len(jobs))
    return done
