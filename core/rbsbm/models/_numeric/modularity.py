"""Louvain's local moves, which give the search its first small groups."""

import numpy as np

from rbsbm.compiling import compiled


@compiled
def move_nodes(
    weights: np.ndarray,
    indices: np.ndarray,
    indptr: np.ndarray,
    strengths: np.ndarray,
    labels: np.ndarray,
    queue: np.ndarray,
    price: float,
) -> None:
    """Move each node to the group with most of its weight, less `price` * both strengths, while any gains.

    The matrix is symmetric. `queue` is the order of the first visits; a move queues the neighbours again.
    """
    n = len(labels)
    totals, pull, met = np.zeros(n), np.zeros(n), np.empty(n, np.int32)
    waiting = np.ones(n, np.bool_)
    for node in range(n):
        totals[labels[node]] += strengths[node]
    head, count = 0, n
    while count:
        node, head, count = queue[head], (head + 1) % n, count - 1
        waiting[node], groups, own = False, 0, labels[node]
        for entry in range(indptr[node], indptr[node + 1]):
            if indices[entry] != node:
                group = labels[indices[entry]]
                if pull[group] == 0:
                    met[groups], groups = group, groups + 1
                pull[group] += weights[entry]
        totals[own] -= strengths[node]
        cost = price * strengths[node]
        best, most = own, pull[own] - cost * totals[own] + 1e-9 * strengths[node]
        for place in range(groups):
            group = met[place]
            if pull[group] - cost * totals[group] > most:
                best, most = group, pull[group] - cost * totals[group]
            pull[group] = 0
        totals[best] += strengths[node]
        if best != own:
            labels[node] = best
            for entry in range(indptr[node], indptr[node + 1]):
                other = indices[entry]
                if not waiting[other] and labels[other] != best:
                    queue[(head + count) % n], waiting[other], count = other, True, count + 1
