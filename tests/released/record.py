"""Records what a release answers, for test_released.py to hold later code against.

In a checkout of the release, with this file copied in: python record.py > VERSION.json
"""

import json
import subprocess
import sys
from pathlib import Path

PROGRAM = [sys.executable, "-m", "twospecies_cli"]
NAMES = ("g_A0", "g_0A", "g_B0", "g_0B", "g_AB", "g_BA")


def model(words):
    return "".join(f"{name}: {word}\n" for name, word in zip(NAMES, words.split(), strict=True))


def runs():
    configs = [path.read_text(encoding="utf-8") for path in sorted(Path("configs").glob("*.yaml"))]
    others = ["s t u v w x", "x 0 0 y z 0", "2 1 exp(q) 1 2 1", "2 1 2 1 q 3-q", "1 no 1 1 1 1"]
    others += ["6 sqrt(2) 3 sqrt(8) sqrt(8) 3", "1 1/3 1 0.333 1 0.3333"]
    for text in [*configs, *map(model, others)]:
        yield "classify", text
    yield "classify --tolerance 1e-3 --expect b", model("1 1/3 1 0.333 1 0.3333")
    yield "classify --key a.b --set q=2", "a: {b: {A0: q, 0B: 3, AB: 5, default: 0}}"
    yield "families", ""
    for words in ("3 1 3 1 3 1", "1 0 0 1 3 0", "6 1 3 2 2 3", "3 0 0 3 2 1", "g h g h 0 0"):
        yield "charge", model(words)
        for what in ("hamiltonian", "algebra", "smatrix", "ybe", "bethe"):
            yield f"show {what}", model(words)
    yield "spectrum -L 4 --n-a 1 --n-b 1 --bethe", model("7 0 3 0 5 0")
    yield "spectrum -L 5 --n-a 2 --n-b 1 --lowest 3", model("1 2 2 1 2 1")
    if "steady" in subprocess.check_output([*PROGRAM, "--help"], text=True):
        yield from runs_since_0_2()


def runs_since_0_2():
    field = "exp(E/2) exp(-E/2) exp(-E/2) exp(E/2) g*exp(E) g*exp(-E)"
    yield "classify --assume E=real", model(field)
    yield "classify --assume x=real", model("abs(x) 1 abs(x) 1 q 1")
    yield "classify --assume E=real", model("1 1 1 1 min(1,exp(E)) 1")
    for words in ("1+a 1-a 1+b 1-b 1+c 1-c", "p q r s s r", "6 1 3 2 2 3.001", "q^3 1 q+1 1 q+1 1"):
        yield "classify", model(words)
    yield "charge", model("1 q q 1 q 1")
    yield "show smatrix --vacuum 0", model("1 0 0 1 3 0")
    for words in ("3 0 0 3 2 1", "1 2 2 1 2 1", "2 1 2 1 0 0", "1 0 0 2 0 0"):
        yield "steady -L 5 --n-a 2 --n-b 2 --observe A.B", model(words)
        yield "steady --from ABA0B0 --exact --weights", model(words)
        yield "evolve --from AAB00 --time 0:1:0.5 --time 1e6 --observe AB", model(words)
        yield "gap -L 6 --n-a 2 --n-b 2", model(words)
    for words in ("3 1 3 1 3 1", "7 0 3 0 5 0", "1 2 2 1 2 1"):
        yield "gap -L 40 -L 60 --density-a 3/10 --density-b 1/5", model(words)


def record(command, text):
    program = [*PROGRAM, *command.split(), "--format", "json"]
    done = subprocess.run(program, input=text, capture_output=True, encoding="utf-8")
    return {
        "command": command,
        "input": text,
        "code": done.returncode,
        "output": json.loads(done.stdout),
    }


if __name__ == "__main__":
    print("[\n" + ",\n".join(json.dumps(record(*run)) for run in runs()) + "\n]")
