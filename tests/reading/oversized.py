"""Documents that are past a limit of the reader, for the tests and for the benchmark."""


def rate(text, **parameters):
    listed = "".join(f"  {name}: {value}\n" for name, value in parameters.items())
    return f"g_A0: {text}\ndefault: 0\nparameters:\n{listed}"


def chain(first, step, count):
    steps = {f"p{i + 1}": step.format(f"p{i}", i) for i in range(count)}
    return rate(f"p{count}", p0=first, **steps)


def aliases(step):
    lines = (f"k{i + 1}: &k{i + 1} {step.format(', '.join([f'*k{i}'] * 9))}\n" for i in range(30))
    return "k0: &k0 {x: 1}\n" + "".join(lines)


NESTED, NODES = "deeper than the limit of 64", "limit of 500,000 keys and values"
EXPONENT, DIGITS = "larger than the limit of 1000", "more digits than the limit of 400"

# For each, the words that name its limit, and how to make it.
OVERSIZED = {
    "long line": ("limit of 8,000,000 characters", lambda: "name: " + "x" * 9_000_000),
    "many nodes": (NODES, lambda: "[" + "1," * 600_000 + "]"),
    "nested lists": (NESTED, lambda: "[" * 100_000 + "]" * 100_000),
    "nested mappings": (NESTED, lambda: "{a: " * 100_000 + "}" * 100_000),
    "nested block lists": (NESTED, lambda: "- " * 100_000 + "1"),
    "alias expansion": (NODES, lambda: aliases("[{}]")),
    "merge expansion": (NODES, lambda: aliases("{{<<: [{}]}}")),
    "long expression": ("limit of 2000 characters", lambda: rate("1+" * 5_000 + "1")),
    "many expressions": ("limit of 50000 characters", lambda: chain("1", "{0}" + "*1" * 900, 30)),
    "nested brackets": (NESTED, lambda: rate("(" * 900 + "1" + ")" * 900)),
    "many signs": (NESTED, lambda: rate("+" * 1_900 + "1")),
    "many digits": (DIGITS, lambda: rate("1" * 1_000)),
    "exponent of ten": (EXPONENT, lambda: rate("1e999999999")),
    "tower of powers": (EXPONENT, lambda: rate("9**9**9")),
    "tower of exponentials": (EXPONENT, lambda: rate("exp(exp(exp(exp(9))))")),
    "repeated squaring": (DIGITS, lambda: chain("3", "{0}*{0}", 25)),
    "long chain of names": (NESTED, lambda: chain("1", "{0}", 1_000)),
    "symbolic degree": ("degree is higher than the limit of 64", lambda: rate("(1 + q)^900")),
    "symbolic size": ("more parts than the limit of 2000", lambda: chain("q", "x*{0} + y*{0}", 14)),
    "many symbols": ("symbols than the limit of 24", lambda: rate("+".join(MANY_NAMES))),
}
MANY_NAMES = [f"s{i}" for i in range(40)]
