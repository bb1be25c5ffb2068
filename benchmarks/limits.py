"""What a refusal costs, with the address space capped at 1 GiB."""

from pathlib import Path

from tests.reading.oversized import OVERSIZED
from tests.support import document

from .measuring import TSP, heading, medians, prepare, row, run

MORE = {
    "200 MB line": lambda: "name: " + "x" * 200_000_000,
    "symbolic work": lambda: document(
        " ".join(f"({a}^5*{b}^3+{c}^7+{a}*{c}-{b})^2" for a, b, c in ("xyz", "yzw", "zwx") * 2)[:-2]
    ),
}


def main():
    heading("input", "time", "ratio to a clean file", "peak memory", "message")
    with prepare() as folder:
        path = Path(folder, "rates.yaml")
        command = [*TSP, "classify", path]
        path.write_text(document("3 1 3 1 3 1"))
        (base,) = medians([command], 11)
        for name, text in ({name: text for name, (_, text) in OVERSIZED.items()} | MORE).items():
            path.write_text(text())
            done = run(command, memory_cap=2**30, codes=[2])
            message = done.errors.splitlines()[0].split(": ", 1)[1]
            cells = (
                f"{done.seconds:.2f} s",
                f"{done.seconds / base:.1f}",
                f"{done.mebibytes:.0f} MiB",
            )
            row(name, *cells, message)


if __name__ == "__main__":
    main()
