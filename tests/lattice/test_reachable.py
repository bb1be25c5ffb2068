"""The parts of an open chain's sector that are left out, against a search of all configurations."""

from random import Random

from scipy.sparse.csgraph import breadth_first_order, connected_components

from twospecies_cli.api import checked_model
from twospecies_cli.lattice.reachable import lasting_part, reachable_part
from twospecies_cli.lattice.requests import make_request

from ..open_chains.plain import PAIRS, moves, plain_h, words
from ..support import rates

WORDS = words(4)


def is_within(word, sector):
    return all(word.count(state) in bound for state, bound in sector.bounds.items())


def test_nothing_that_can_occur_is_left_out():
    random, drained = Random(4), 0
    for _ in range(600):
        bulk = " ".join(random.choice(["0", "3/2"]) for _ in PAIRS)
        ends = [
            " ".join(f"{x}=2" for x in random.sample(PAIRS, random.randint(1, 2))) for _ in "lr"
        ]
        model = checked_model(rates(bulk), *map(moves, ends))
        start = random.choice(["0000", "AAAA", "BB00", "A0BA"])
        whole = make_request(model, start=start).sector
        leads_to = plain_h(WORDS, bulk, *ends).T < 0
        reached = breadth_first_order(leads_to, WORDS.index(start), return_predecessors=False)
        part = reachable_part(model, whole, start)
        assert all(is_within(WORDS[i], part) for i in reached), (bulk, ends, start)

        if (lasting := lasting_part(model, whole)).bounds != whole.bounds:
            _, class_of = connected_components(leads_to, connection="strong")
            is_left = set(class_of[(leads_to & (class_of[:, None] != class_of)).any(axis=1)])
            recurrent = [word for word, c in zip(WORDS, class_of, strict=True) if c not in is_left]
            assert all(is_within(x, lasting) for x in recurrent if is_within(x, whole)), (
                bulk,
                ends,
            )
            drained += 1
    assert drained > 50


def test_a_state_that_can_pass_neither_of_the_others_does_not_drain():
    model = checked_model(rates("2 3 0 0 0 0"), {}, moves("A0=1 0A=5 B0=2"))
    assert is_within("B000", lasting_part(model, make_request(model, 4).sector))
