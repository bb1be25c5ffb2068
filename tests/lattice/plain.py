"""H as a plain dense matrix. It shares no code with the package's."""

import numpy as np
from sympy.utilities.iterables import multiset_permutations

from twospecies_cli.theory.rates import PAIRS


def words_of(length, n_a, n_b):
    letters = "A" * n_a + "B" * n_b + "0" * (length - n_a - n_b)
    return sorted(map("".join, multiset_permutations(letters)))


def moves_from(word, words):
    """Each move as its rate, its result and the pair that exchanges."""
    g = dict(zip(PAIRS, map(int, words.split()), strict=True))
    for site in range(len(word)):
        moved, pair = list(word), word[site - 1] + word[site]
        moved[site - 1], moved[site] = word[site], word[site - 1]
        if g.get(pair):
            yield g[pair], "".join(moved), pair


def plain_h(words, *sector):
    """H with integer entries, and the matrix that shifts every particle one site to the right."""
    index = {word: i for i, word in enumerate(words_of(*sector))}
    h, shift = np.zeros((2, len(index), len(index)), int)
    for word, i in index.items():
        shift[index[word[-1:] + word[:-1]], i] = 1
        for rate, moved, _ in moves_from(word, words):
            h[i, i] += rate
            h[index[moved], i] -= rate
    return h, shift


def shows(pattern, configurations):
    """For each configuration, whether it starts with the pattern."""
    return np.array(
        [all(p in (".", z) for p, z in zip(pattern, word, strict=False)) for word in configurations]
    )


def random_rates(random):
    return " ".join(str(random.choice([0, 1, 2, 3, 7, 20])) for _ in PAIRS)
