"""One rate set: starting up, symbolic rates and the charge."""

from pathlib import Path

from tests.support import document

from .measuring import TSP, heading, medians, prepare, python, row

RATIONAL = ["3 1 3 1 3 1", "7 0 3 0 5 0", "1 2 2 1 2 1"]
SYMBOLIC = [
    "1 q q 1 q 1",
    "r s t u v w",
    "x 0 0 y z 0",
    "sqrt(2) exp(1) sqrt(2) exp(1) sqrt(8)/2 exp(1)",
    "1 exp(-1) exp(-1) 1 sqrt(2) 1",
]
SYMBOLIC_ENDS = {
    "four symbols at each end": (
        "0->A: a, B->A: a, 0->B: c, A->B: x",
        "A->0: b, B->0: b, A->B: d, 0->B: y",
        "",
    ),
    "Askey-Wilson parameters": (
        "0->A: (1-q)/((1+a)*(1+c)), A->0: -(1-q)*a*c/((1+a)*(1+c))",
        "A->0: (1-q)/((1+b)*(1+d)), 0->A: -(1-q)*b*d/((1+b)*(1+d))",
        "--assume c=real --assume d=real",
    ),
}


def compare(title, folder, command, models, baseline, rounds):
    heading(*title, "ratio")
    path = Path(folder, "rates.yaml")
    for words in models:
        path.write_text(document(words))
        ours, base = medians([[*TSP, command, path], baseline(path)], rounds)
        row(f"`{words}`", f"{ours * 1000:.0f} ms", f"{base * 1000:.0f} ms", f"{ours / base:.2f}")


def main():
    imports = python("import click, yaml, rich.console, rich.table, rich.panel")
    with prepare() as folder:
        title = "rates", "`classify`", "importing click, yaml, rich"
        compare(title, folder, "classify", RATIONAL, lambda _: imports, 61)
        title = "rates", "`classify`", "importing sympy"
        compare(title, folder, "classify", SYMBOLIC, lambda _: python("import sympy"), 41)
        title = "rates", "`charge`", "`classify`"
        compare(title, folder, "charge", RATIONAL, lambda path: [*TSP, "classify", path], 21)
        heading("open chain with symbols", "`classify`", "importing sympy", "ratio")
        for name, (left, right, ranges) in SYMBOLIC_ENDS.items():
            command = [*TSP, "classify", "--rates", "1 q 1 q 1 q", "--left", left, "--right", right]
            ours, base = medians([[*command, *ranges.split()], python("import sympy")], 41)
            row(name, f"{ours * 1000:.0f} ms", f"{base * 1000:.0f} ms", f"{ours / base:.2f}")


if __name__ == "__main__":
    main()
