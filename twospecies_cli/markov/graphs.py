"""What follows from the graph of moves alone, whatever their rates.

States that can all reach each other form a communicating class. A class is closed if no move leaves
it. Each closed class holds exactly one stationary state, and all other states are transient.
"""

from __future__ import annotations

import numpy as np
from numpy import ndarray
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order, connected_components

from .process import Moves


def _graph(source: ndarray, target: ndarray, size: int) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(source), bool), (source, target)), shape=(size, size))


def find_classes(moves: Moves, size: int) -> tuple[ndarray, ndarray]:
    """Return the communicating class of each state, and for each class whether it is closed."""
    graph = _graph(moves.source, moves.target, size)
    count, class_of = connected_components(graph, connection="strong")
    is_closed = np.ones(count, bool)
    if count > 1:
        is_leaving = class_of[moves.source] != class_of[moves.target]
        is_closed[class_of[moves.source[is_leaving]]] = False
    return class_of, is_closed


def reached_from(start: int, moves: Moves, size: int) -> ndarray:
    """Return the states that can be reached from the start, in rising order."""
    return np.sort(breadth_first_order(_graph(moves.source, moves.target, size), start)[0])


def sums_along_tree(moves: Moves, steps: ndarray, roots: ndarray, size: int) -> ndarray:
    """Return for each state the sum of `steps` along a spanning tree, from the root of its class.

    The moves must stay within their classes, and `steps` has a row for each move. With these sums
    S, the number S[source] + step - S[target] is the sum round the fundamental cycle of that move.
    Every loop of the graph is a combination of the fundamental cycles.
    """
    above = np.full(len(roots), size, moves.source.dtype)  # an extra state that leads to all roots
    source, target = np.append(moves.source, above), np.append(moves.target, roots)
    _, parent = breadth_first_order(_graph(source, target, size + 1), size)
    parent[size] = size
    in_tree = np.flatnonzero(parent[moves.target] == moves.source)
    sums = np.zeros((size + 1, *steps.shape[1:]), np.int32)
    sums[moves.target[in_tree]] = steps[in_tree]
    # Each round doubles the length of the path that a sum covers, until all paths reach a root.
    while (parent != size).any():
        sums, parent = sums + sums[parent], parent[parent]
    return sums[:size]


def layers_from(start: int, hops: sparse.csr_array) -> tuple[ndarray, list[int]]:
    """Return the states sorted by distance from the start, and the index where each distance
    begins.

    The chain must be irreducible. hops[j, i] is not zero if a move leads from i to j.
    """
    order, parent = breadth_first_order(hops.T.tocsr(), start)
    # In breadth-first order the parents come in order too. So a layer ends at the first state
    # whose parent lies in that same layer.
    place_of_parent = np.argsort(order)[parent[order[1:]]]
    starts = [0, 1]
    while starts[-1] < len(order):
        starts.append(1 + int(np.searchsorted(place_of_parent, starts[-1])))
    return order, starts
