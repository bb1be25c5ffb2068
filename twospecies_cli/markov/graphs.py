"""What follows from the moves alone, whatever their rates: classes of states, and loops."""

from __future__ import annotations

import numpy as np
from numpy import ndarray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from .process import Moves


def _graph(source: ndarray, target: ndarray, size: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(source), bool), (source, target)), shape=(size, size))


def find_classes(moves: Moves, size: int) -> tuple[ndarray, ndarray]:
    """Classes of states that all lead to each other: each state's class, and which are closed.

    No move leaves a closed class, so each holds one stationary state.
    """
    graph = _graph(moves.source, moves.target, size)
    count, class_of = connected_components(graph, connection="strong")
    is_closed = np.ones(count, bool)
    if count > 1:
        is_leaving = class_of[moves.source] != class_of[moves.target]
        is_closed[class_of[moves.source[is_leaving]]] = False
    return class_of, is_closed


def reached_from(start: int, moves: Moves, size: int) -> ndarray:
    """The states that some sequence of moves leads to, in rising order."""
    return np.sort(breadth_first_order(_graph(moves.source, moves.target, size), start)[0])


def sums_along_tree(moves: Moves, steps: ndarray, roots: ndarray, size: int) -> ndarray:
    """For each state, the sum of `steps` on one shortest way to it from the root of its class.

    The moves must stay within classes, and `steps` has a row for each. With these sums S, the
    number S[source] + step - S[target] is the sum round a loop through that move. Every loop is
    a combination of those.
    """
    above = np.full(len(roots), size, moves.source.dtype)  # an extra state that leads to all roots
    source, target = np.append(moves.source, above), np.append(moves.target, roots)
    _, parent = breadth_first_order(_graph(source, target, size + 1), size)
    parent[size] = size
    in_tree = np.flatnonzero(parent[moves.target] == moves.source)
    sums = np.zeros((size + 1, *steps.shape[1:]), np.int32)
    sums[moves.target[in_tree]] = steps[in_tree]
    # Each round doubles the stretch of the way that a sum covers, until all reach the top.
    while (parent != size).any():
        sums, parent = sums + sums[parent], parent[parent]
    return sums[:size]


def layers_from(start: int, hops: sparse.csr_array) -> tuple[ndarray, list[int]]:
    """The states of one class by their distance from the start, and where each distance begins.

    hops[j, i] is not zero if a move leads from i to j.
    """
    order, parent = breadth_first_order(hops.T.tocsr(), start)
    place_of_parent = np.argsort(order)[parent[order[1:]]]  # which never falls
    starts = [0, 1]
    while starts[-1] < len(order):
        starts.append(1 + int(np.searchsorted(place_of_parent, starts[-1])))
    return order, starts
