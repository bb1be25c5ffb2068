"""Past a limit the refusal is a located error. benchmarks/limits.py shows what it costs."""

import signal
import sys
import threading
import time
from hashlib import sha256

import pytest

from twospecies_cli import RateSet, TspError, limits
from twospecies_cli.budget import cpu_budget

from ..support import document, read
from .oversized import OVERSIZED

timer = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a Unix timer")


@pytest.mark.parametrize("name", OVERSIZED)
def test_refused_and_the_next_document_is_read(name, monkeypatch):
    monkeypatch.setattr(limits, "READING_SECONDS", 60)
    words, text = OVERSIZED[name]
    refused, after = read(text() + "\n---\n" + document("1 1 1 1 1 1"))
    assert words in refused.error.message
    assert isinstance(after, RateSet)


@timer
def test_endless_work_is_stopped():
    with pytest.raises(TspError, match=r"limit \(0.01 s of"), cpu_budget(0.01, "this"):
        while True:
            pass
    assert signal.getitimer(signal.ITIMER_PROF) == (0, 0)


@timer
def test_an_import_is_neither_counted_nor_interrupted(tmp_path, monkeypatch):
    (tmp_path / "slow_to_load.py").write_text(
        "from time import thread_time as now\nend = now() + 0.4\nwhile now() < end: pass\ndone = 1"
    )
    monkeypatch.syspath_prepend(tmp_path)
    with cpu_budget(0.1, "this"):
        import slow_to_load

        end = time.thread_time() + 0.03
        while time.thread_time() < end:
            pass
    assert sys.modules.pop("slow_to_load").done == slow_to_load.done == 1


@timer
def test_other_threads_do_not_count():
    spent = []

    def work():
        while time.thread_time() < 0.4:
            sha256(bytes(10**6))
        spent.append(time.thread_time())

    with cpu_budget(0.1, "this"):
        thread = threading.Thread(target=work)
        thread.start()
        while thread.is_alive():
            time.sleep(0.02)
    assert spent[0] > 0.1


@pytest.mark.parametrize(
    ("problem", "cause"), [(RecursionError, "nested too deeply"), (OverflowError, "too large")]
)
def test_other_failures_are_not_called_too_much_work(problem, cause):
    with pytest.raises(TspError, match=cause), cpu_budget(10, "this"):
        raise problem
