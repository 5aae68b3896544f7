"""The unlinked pairs with the best scores, found a few rows at a time."""

import numpy as np
import pandas as pd

from rbsbm.analysis.link_scorer import contributions, fitted_scorer
from rbsbm.analysis.link_terms import either_way, link_terms
from rbsbm.run import Run, per_fit

MOST_MISSING_LINKS = 1_000
# The search over the whole network scores about this many pairs, and so many at a time.
SEARCH_PAIRS = 30_000_000
SEARCH_PAIRS_AT_ONCE = 1_000_000
WALKS_A_NODE = 3


@per_fit
def likeliest_overall(run: Run) -> np.ndarray:
    n = run.network.n_nodes
    return likeliest(run, np.arange(n) if n * n <= SEARCH_PAIRS else _promising_rows(run, SEARCH_PAIRS // n))


def _promising_rows(run: Run, count: int) -> np.ndarray:
    """The nodes with the best missing link among a few drawn two steps away."""
    graph, rng = either_way(run), np.random.default_rng(0)
    degrees = np.diff(graph.indptr)
    starts = ends = np.repeat(np.flatnonzero(degrees), WALKS_A_NODE)
    for _ in range(2):
        ends = graph.indices[graph.indptr[ends] + rng.integers(degrees[ends])]
    unlinked = (starts != ends) & (graph[starts, ends] == 0)
    starts, ends = starts[unlinked], ends[unlinked]
    promise = np.full(len(degrees), -np.inf)
    np.maximum.at(promise, starts, contributions(run, starts, ends).sum(axis=1))
    return np.argsort(-promise, kind="stable")[:count]


def likeliest(run: Run, rows: np.ndarray) -> np.ndarray:
    """(2, p) the best unlinked pairs with an end in `rows`, best first, each in its likelier direction."""
    n, terms, weights = run.network.n_nodes, link_terms(run), fitted_scorer(run).weights
    found = []
    for part in np.array_split(rows, min(len(rows), 1 + len(rows) * n // SEARCH_PAIRS_AT_ONCE)):
        columns, linked = either_way(run)[part].nonzero()
        for incoming in (False, True) if run.network.directed else (False,):
            scores = np.zeros((n, len(part)))
            for term, weight in zip(terms.values(), weights, strict=True):
                scores += weight * term.of_rows(part, incoming)
            scores[linked, columns] = scores[part, np.arange(len(part))] = -np.inf
            # A pair can turn up once from each end.
            keep = min(scores.size, 2 * MOST_MISSING_LINKS)
            others, mine = np.unravel_index(np.argpartition(scores, -keep, axis=None)[-keep:], scores.shape)
            ends = (others, part[mine]) if incoming else (part[mine], others)
            found.append(pd.DataFrame({"source": ends[0], "target": ends[1], "score": scores[others, mine]}))
    best = pd.concat(found).query("score > -inf").sort_values("score", ascending=False, kind="stable")
    pairs = best[["source", "target"]].to_numpy()
    return pairs[~pd.DataFrame(np.sort(pairs, axis=1)).duplicated()][:MOST_MISSING_LINKS].T
