"""An open chain as plain matrices. It shares no code with the package's."""

from fractions import Fraction
from itertools import product

import numpy as np

PAIRS = ("A0", "0A", "B0", "0B", "AB", "BA")


def moves(text):
    """{"0->A": "1", "B->A": "1/2"} from "0A=1 BA=1/2"."""
    return {f"{word[0]}->{word[1]}": word[3:] for word in text.split()}


def document(bulk, left, right, more=""):
    lines = [f"{pair}: {rate}" for pair, rate in zip(PAIRS, bulk.split(), strict=True)]
    for side, text in (("left", left), ("right", right)):
        listed = ", ".join(f'{move}: "{rate}"' for move, rate in moves(text).items())
        lines.append(f"{side}: {{{listed}}}")
    return "\n".join([*lines, more])


def words(length):
    return list(map("".join, product("0AB", repeat=length)))


def moves_from(word, bulk, left, right):
    """Each move as its rate, its result, and its place: a bond, or "left" or "right"."""
    g = dict(zip(PAIRS, map(Fraction, bulk.split()), strict=True))
    for site in range(len(word) - 1):
        if rate := g.get(word[site : site + 2]):
            yield rate, word[:site] + word[site + 1] + word[site] + word[site + 2 :], site
    for move, rate in moves(left).items():
        if word[0] == move[0]:
            yield Fraction(rate), move[-1] + word[1:], "left"
    for move, rate in moves(right).items():
        if word[-1] == move[0]:
            yield Fraction(rate), word[:-1] + move[-1], "right"


def plain_h(configurations, *model):
    index = {word: i for i, word in enumerate(configurations)}
    h = np.zeros((len(index), len(index)))
    for word, i in index.items():
        for rate, moved, _ in moves_from(word, *model):
            h[i, i] += rate
            h[index[moved], i] -= rate
    return h
