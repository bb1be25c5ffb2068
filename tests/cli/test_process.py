"""What only a real process shows: pipes, signals, terminals and imports."""

import json
import os
import shlex
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from subprocess import PIPE

import pytest

from ..support import PROGRAM, document, process

GOOD = document("3 1 3 1 3 1")
unix = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")


@contextmanager
def running(*arguments, stdin=PIPE, stderr=PIPE):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONUNBUFFERED"}
    with subprocess.Popen(
        [*PROGRAM, *map(str, arguments)],
        stdin=stdin,
        stdout=PIPE,
        stderr=stderr,
        encoding="utf-8",
        env=environment | {"TERM": "xterm"},
        # A test run in the background would hand down an ignored SIGINT.
        preexec_fn=lambda: (signal.signal(signal.SIGINT, signal.SIG_DFL), signal.alarm(120)),
    ) as child:
        try:
            yield child
        finally:
            child.kill()


def send(child):
    child.stdin.write(GOOD + "---\n")
    child.stdin.flush()


@unix
def test_results_stream_and_an_interrupt_is_130():
    with running("classify", "--format", "jsonl") as child:
        for line in (1, 8):
            send(child)
            assert json.loads(child.stdout.readline())["line"] == line
        child.send_signal(signal.SIGINT)
        assert (child.wait(), child.stderr.read()) == (130, "")


@unix
@pytest.mark.parametrize("form", ["text", "concise", "json", "jsonl", "junit"])
def test_closed_pipe_is_141_and_silent(form, tmp_path):
    path = tmp_path / "many.yaml"
    path.write_text("---\n".join([GOOD] * 5000))
    with running("classify", path, "--format", form) as child:
        child.stdout.readline()
        child.stdout.close()
        assert (child.wait(), child.stderr.read()) == (141, "")


@unix
@pytest.mark.parametrize("command", ["families", "--help", "charge", "show hamiltonian"])
def test_every_command_ends_quietly_on_a_closed_pipe(command):
    reading, writing = os.pipe()
    os.close(reading)
    result = subprocess.run(
        [*PROGRAM, *command.split()], input=GOOD.encode(), stdout=writing, stderr=PIPE
    )
    os.close(writing)
    assert (result.returncode, result.stderr) == (141, b"")


@unix
def test_progress_appears_on_a_terminal():
    screen, terminal = os.openpty()
    with running("classify", "--format", "jsonl", stderr=terminal) as child:
        os.close(terminal)
        send(child)
        shown = b""
        while b"Classifying rate sets 1" not in shown:
            shown += os.read(screen, 4096)
        assert json.loads(child.communicate()[0])["ok"]
    os.close(screen)


@unix
def test_does_not_wait_on_a_terminal():
    screen, terminal = os.openpty()
    with running("classify", stdin=terminal) as child:
        assert child.wait() == 2
        assert "Give a rate file" in child.stderr.read()
    os.close(screen)
    os.close(terminal)


def without(modules, *arguments, stdin=GOOD):
    """Run the command where these modules cannot be imported."""
    program = (
        f"import sys; sys.modules.update(dict.fromkeys({modules.split()}));"
        "from twospecies_cli.cli import main; main()"
    )
    command = [sys.executable, "-c", program, *arguments]
    return subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8")


@pytest.mark.parametrize(
    "command", ["classify", "classify --tolerance 1/10", "charge", "charge --format latex"]
)
@pytest.mark.parametrize("words", ["3 1 3 1 3 1", "1 2 2 1 2 1", "0.1 0 0 2/10 0.3001 0"])
def test_rational_rates_need_no_sympy(command, words):
    text = document(words, expect="any")
    result = without("sympy numpy scipy matplotlib", *command.split(), stdin=text)
    assert (result.returncode, result.stderr) == (0, "")


def test_without_the_extra():
    missing = "numpy scipy matplotlib"
    assert without(missing, "classify", stdin=document("g h g h g h")).returncode == 0
    result = without(missing, "spectrum", "-L", "4")
    assert (result.returncode, 'pip install ".[spectra]"' in result.stderr) == (2, True)


def test_shell_completion():
    environment = os.environ | {
        "_TSP_COMPLETE": "bash_complete",
        "COMP_WORDS": "tsp classify --expect t",
        "COMP_CWORD": "3",
    }
    program = "from twospecies_cli.cli import main; main(prog_name='tsp')"
    words = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert words.split() == ["plain,tracer", "plain,three-rate"]


@unix
@pytest.mark.parametrize(("closed", "code"), [(">&-", 2), ("2>&-", 0), ("<&- -", 2)])
def test_closed_stream_is_never_a_missed_expectation(closed, code):
    command = f"{shlex.join(PROGRAM)} classify {closed}"
    result = subprocess.run(["sh", "-c", command], input=GOOD, capture_output=True, text=True)
    assert (result.returncode, "Traceback" in result.stderr) == (code, False)


@unix
def test_sigterm_ends_the_workers_and_restores_the_cursor():
    screen, terminal = os.openpty()
    with running("spectrum", "-L", 12, "--n-a", 4, "--n-b", 3, stderr=terminal) as child:
        os.close(terminal)
        child.stdin.write(GOOD)
        child.stdin.close()
        shown = b""
        while shown.count(b"Diagonalising") < 5:
            shown += os.read(screen, 4096)
        child.terminate()
        assert child.stdout.read() == ""  # the pipe ends only once no worker holds it
        assert child.wait() == 143
        with suppress(OSError):
            while more := os.read(screen, 4096):
                shown += more
    os.close(screen)
    assert shown.rfind(b"\x1b[?25h") > shown.rfind(b"\x1b[?25l") >= 0


@pytest.mark.slow
def test_first_run_without_bytecode(tmp_path):
    cold = os.environ | {"PYTHONPYCACHEPREFIX": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    text = "---\n".join([document("1 q q 1 q 1"), document("2 1 exp(q) 1 2 1")])
    result = process("classify", "--expect", "conditional", stdin=text, env=cold)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.slow
def test_output_does_not_depend_on_the_hash_seed():
    models = ["q^2+1 1 3*q 1 3*q 1", "s t u v w x", "p 0 q^2 0 p*q 3-p-q"]
    text = "---\n".join(map(document, models))
    environments = (os.environ | {"PYTHONHASHSEED": str(seed)} for seed in range(4))
    outputs = {
        process("classify", "--format", "json", stdin=text, env=e).stdout for e in environments
    }
    assert len(outputs) == 1 and "sqrt(5)" in outputs.pop()


@unix
def test_also_never_overwrites_standard_input(tmp_path):
    (path := tmp_path / "mine").write_text(GOOD)
    os.link(path, tmp_path / "link")
    for target in (path, tmp_path / "link"):
        with (
            path.open() as stdin,
            running("classify", f"--also=text={target}", stdin=stdin) as child,
        ):
            assert (child.wait(), "would overwrite" in child.stderr.read()) == (2, True)
    assert path.read_text() == GOOD


@unix
@pytest.mark.parametrize("command", ["text", "concise", "github", "charge", "show hamiltonian"])
def test_paths_are_never_transliterated(command, folder):
    folder("Schütz-α.yaml", document("1 2 2 1 2 1"))
    is_format = command in ("text", "concise", "github")
    arguments = ["classify", "--format", command] if is_format else command.split()
    assert "Schütz-α.yaml" in process(*arguments, "Schütz-α.yaml", env={"LC_ALL": "C"}).stdout
