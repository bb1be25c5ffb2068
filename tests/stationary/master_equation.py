"""The stationary state of a short ring, solved exactly. It shares no code with the package."""

from fractions import Fraction

from flint import fmpq_mat

PAIRS = ("A0", "0A", "B0", "0B", "AB", "BA")


class Ring:
    """The words that integer rates reach from `start`, which must all reach one another."""

    def __init__(self, rates, start):
        self.g = dict(zip(PAIRS, rates, strict=True))
        words = [start]
        for word in words:
            words += {moved for _, moved in self.moves_from(word)}.difference(words)
        number = {word: i for i, word in enumerate(words)}
        balance, total = fmpq_mat(len(words), len(words)), fmpq_mat(len(words), 1)
        for word, i in number.items():
            for rate, moved in self.moves_from(word):
                balance[number[moved], i] += rate
                balance[i, i] -= rate
            balance[0, i] = 1  # one equation follows from the others; the norm takes its place
        total[0, 0] = 1
        solution = (Fraction(str(p)) for p in balance.solve(total).entries())
        self.probabilities = dict(zip(words, solution, strict=True))

    def moves_from(self, word):
        for site in range(len(word)):
            if rate := self.g.get(word[site - 1] + word[site]):
                moved = list(word)
                moved[site - 1], moved[site] = word[site], word[site - 1]
                yield rate, "".join(moved)

    def probability(self, pattern):
        """Return the probability that the word starts with the pattern. A dot is any state."""
        return sum(
            p
            for word, p in self.probabilities.items()
            if all(wanted in (".", z) for wanted, z in zip(pattern, word, strict=False))
        )

    def current(self, z):
        flows = {pair: rate * self.probability(pair) for pair, rate in self.g.items()}
        return sum(flow * ((pair[0] == z) - (pair[1] == z)) for pair, flow in flows.items())
