"""The grid {0..4}^6 as one stream of documents, and ten times as much."""

from itertools import product
from pathlib import Path

from tests.support import document

from .measuring import TSP, heading, medians, prepare, python, row, run

READ = "import sys, yaml\nfor _ in yaml.load_all(open(sys.argv[1], 'rb'), yaml.CSafeLoader): pass"


def write_grid(path, copies):
    """Each copy has other values, so that no result can be remembered from an earlier one."""
    with open(path, "w") as stream:
        for copy in range(copies):
            for point in product((0, *range(copy + 1, copy + 5)), repeat=6):
                stream.write("---\n" + document(" ".join(map(str, point))))


def piped(path, command):
    """The command with pipes on both sides."""
    return ["sh", "-c", 'cat "$0" | "$@" | cat', path, *command]


def main():
    heading(
        "rate sets", "from", "`classify --format jsonl`", "`yaml.load_all`", "ratio", "peak memory"
    )
    with prepare() as folder:
        path = Path(folder, "grid.yaml")
        command = [*TSP, "classify", "--format", "jsonl"]
        for copies, source, rounds in ((1, "a file", 7), (1, "a pipe", 7), (10, "a file", 1)):
            write_grid(path, copies)
            commands = [*command, path], python(READ, path)
            if source == "a pipe":
                commands = piped(path, command), piped(path, python(READ, "/dev/stdin"))
            ours, base = medians(commands, rounds)
            times = f"{ours:.2f} s", f"{base:.2f} s", f"{ours / base:.2f}"
            row(f"{copies * 5**6:,}", source, *times, f"{run(commands[0]).mebibytes:.0f} MiB")


if __name__ == "__main__":
    main()
