"""Hide some links, and draw as many pairs that have none."""

from dataclasses import dataclass

import numpy as np

from rbsbm.data.network import Network
from rbsbm.errors import InputError

FEWEST_LINKED_PAIRS = 10


@dataclass(frozen=True, eq=False)
class Split:
    training: Network
    sources: np.ndarray  # rows: the hidden links, then unlinked pairs
    targets: np.ndarray
    is_link: np.ndarray


def hide_links(network: Network, share: float, rng: np.random.Generator, at_most: int | None = None) -> Split:
    """Both directions of a pair are hidden together, or one would give the other away."""
    n, order = network.n_nodes, network.canonical_order
    rank = np.argsort(order)
    sources, targets, counts = network.edges()
    linked, pair_of_edge = np.unique(_pair_keys(rank[sources], rank[targets], n), return_inverse=True)
    n_unlinked = n * (n - 1) // 2 - len(linked)
    if len(linked) < FEWEST_LINKED_PAIRS or not n_unlinked:
        raise InputError(
            f"Link prediction learns from linked and unlinked pairs, and here {len(linked)} are linked and "
            f"{n_unlinked} are not. Use a network with more links and some unlinked pairs."
        )
    n_hidden = int(np.clip(round(share * len(linked)), 1, at_most or len(linked) - 1))
    hidden = np.isin(pair_of_edge, rng.choice(len(linked), n_hidden, replace=False))

    first, second = _unlinked_pairs(n, linked, min(int(hidden.sum()), n_unlinked), rng)
    return Split(
        network.with_edges(sources[~hidden], targets[~hidden], counts[~hidden]),
        np.concatenate([sources[hidden], order[first]]),
        np.concatenate([targets[hidden], order[second]]),
        np.repeat([True, False], [hidden.sum(), len(first)]),
    )


def _pair_keys(first: np.ndarray, second: np.ndarray, n: int) -> np.ndarray:
    return np.minimum(first, second) * n + np.maximum(first, second)


def _unlinked_pairs(n: int, linked: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """(2, count) drawn uniformly, with replacement."""
    pairs = np.empty((2, 0), dtype=np.int64)
    while pairs.shape[1] < count:
        first, second = drawn = rng.integers(n, size=(2, max(2 * count, 10_000)))
        pairs = np.hstack(
            [pairs, drawn[:, (first != second) & ~np.isin(_pair_keys(first, second, n), linked)]]
        )
    return pairs[:, :count]
