"""`steady` and `gap` on long rings, beside the lowest levels of a ring of 15 sites."""

from .measuring import TSP, heading, prepare, row, run

RINGS = [
    ("(a)", "3 1 3 1 3 1", "-L 1000000000 --density-a 3/10 --density-b 1/5"),
    ("single file", "5 1 2 3 0 0", "--from A^300,B^200,0^500"),
    ("AHR", "3 0 0 5 2 1", "-L 1000 --n-a 300 --n-b 200"),
    ("AHR, few holes", "3 0 0 5 2 1", "-L 1000 --n-a 470 --n-b 467"),
    ("AHR, separating", "1 0 0 1 1 2", "-L 1000 --n-a 400 --n-b 400"),
    ("AHR", "3 0 0 5 2 1", "-L 40 --n-a 16 --n-b 17 --exact"),
    ("second class", "5 2 2 5 4 1", "-L 200 --n-a 67 --n-b 67"),
    ("second class", "5 2 2 5 4 1", "-L 400 --n-a 133 --n-b 133"),
]
SECTOR = "-L 1000 --n-a 300 --n-b 200"
MODELS = {
    "(a)": "2 1 2 1 2 1",
    "(b), nearly symmetric": "1 .999 1 .999 .999 1",
    "(c), lopsided": "1000 1 1 1000 1000 1",
    "tracer": "2 1 2 1 0 0",
    "tracer, symmetric": "1 1 1 1 0 0",
    "case II": "3 0 0 2 5 0",
    "5-vertex, lopsided": "1001 0 1 0 1000 0",
    "three-rate": "7 0 3 0 5 0",
    "no overtaking": "2 0 1 0 0 0",
}


def main():
    with prepare():
        spectrum = "spectrum -L 15 --n-a 5 --n-b 5 --lowest 10"
        base = run([*TSP, *spectrum.split(), "--rates", "3 1 3 1 3 1"], codes=[0])
        print(f"{spectrum}: {base.seconds:.0f} s, {base.mebibytes:.0f} MiB")

        def cost(*arguments):
            done = run([*TSP, *arguments], codes=[0])
            share = done.seconds / base.seconds
            return f"{done.seconds:.1f} s", f"{share:.2f}", f"{done.mebibytes:.0f} MiB"

        heading("model", "rates", "ring", "`steady`", "share", "peak memory")
        for name, rates, ring in RINGS:
            row(name, f"`{rates}`", f"`{ring}`", *cost("steady", *ring.split(), "--rates", rates))
        heading("model", "rates", "`gap`", "share", "peak memory")
        for name, rates in MODELS.items():
            row(name, f"`{rates}`", *cost("gap", *SECTOR.split(), "--rates", rates))


if __name__ == "__main__":
    main()
